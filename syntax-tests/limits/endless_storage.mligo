// run: compile-storage $file 'spin 0'
// run: compile-storage $file 'dive 0'
// run: compile-storage $file 'square 2'
let rec spin (n : int) : int = spin (n + 1)
let rec dive (n : int) : int = 1 + dive (n + 1)
let rec square (n : int) : int = square (n * n)
[@entry] let main () (count : int) : operation list * int = [], count
