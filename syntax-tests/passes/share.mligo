// run: print graph $file --after fuse
// run: print graph $file --after share
type store = { label : string; total : int; limit : int }

[@no_inline]
let deposit (n : int) (s : store) : store = { s with total = s.total + n }

[@entry]
let main (p : int * int) (s : store) : operation list * store =
  [], deposit p.0 (deposit p.1 s)
