// eval: subtract (5, 3)
// eval: ([%michelson ({| { MUL } |} (6 : int) (7 : int) : int)])
// eval: [%bytes "hi"], {|a "verbatim" string|}
// run: compile-expression cameligo subtract --init-file $file
let subtract : int * int -> int = [%Michelson ({| { UNPAIR ; SUB } |} : int * int -> int)]
