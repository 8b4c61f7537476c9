// run: print core $file
// run: print typed $file
// run: print ir $file
module type STEP = sig type t val next : t -> t end
module Count : STEP = struct type t = int let by = 2 let next (n : t) : t = n + by end
module Twice = struct include Count let next (n : t) = next (next n) end
let unused = 1 / 0
let () = assert (Tezos.get_amount () = 0tez) // ligoc: allow changed-result
[@entry] let bump () (s : int) : operation list * int = [], Twice.next s
[@view] let peek () (s : int) : int = Count.next s
