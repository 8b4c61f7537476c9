let mut total = 0
