// run: print graph $file --after inline
// run: print graph $file -O0 --after outline

[@entry]
let main (p : int) (s : int) : operation list * int =
  [], p + s

[@view]
let doubled () (s : int) : int = s * 2
