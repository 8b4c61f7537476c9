// Unoptimised, so that the figures stay as they are when the optimiser changes.
// run: size $file -O0
// run: size $file --format json -O0
// run: compile-contract $file --michelson-comments location -O0
module Maths = struct
  let cube (x : int) : int = x * x * x
end
[@entry] let grow (p : int) (s : int) : operation list * int = [], Maths.cube p + s
[@entry] let refuse () (_ : int) : operation list * int = failwith "a message of some length"
[@entry] let keep () (s : int) : operation list * int = [], s
[@view] let peek () (s : int) : int = s
