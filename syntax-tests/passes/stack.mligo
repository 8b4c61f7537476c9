// run: print graph $file --after select
// run: print graph $file --after stack
[@entry]
let main (p : int * int) (s : int) : operation list * int =
  [], (if p.0 > s then p.0 - p.1 else s * p.1)
