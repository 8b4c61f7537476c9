let first = (1 + )
let second = 2
let third (x : int) = if x > 0 1 else 2
type colour = Red | | Green
