// run: measure-contract $file -e raise --views total
// run: measure-contract $file -e rise
[@entry] let raise (n : int) (total : int) : operation list * int = [], total + n
[@entry] let clear () (_ : int) : operation list * int = [], 0
let total () (total : int) : int = total
