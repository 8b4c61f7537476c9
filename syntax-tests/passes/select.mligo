// run: print graph $file --after close
// run: print graph $file --after select
type store = { a : string; b : int; c : bytes; d : int; e : address }

[@entry]
let main (p : int) (s : store) : operation list * store =
  [], { s with d = s.b + p }
