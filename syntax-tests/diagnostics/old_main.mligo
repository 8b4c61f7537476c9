// run: compile-contract $file
let main (step, count : int * int) : operation list * int = [], count + step
