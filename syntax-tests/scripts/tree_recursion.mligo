// script:
let rec paths (n : int) : int = if n < 2 then 1 else paths (n - 1) + paths (n - 2)
[@entry] let count (n : int) (_ : int) : operation list * int = [], paths n
