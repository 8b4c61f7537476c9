let percent = 2n
