let triple (n : int) = 3 * n
