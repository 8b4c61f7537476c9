// run: print graph $file --after stack
// run: print graph $file --after peephole
[@entry]
let main (p : int) (s : int) : operation list * int =
  let difference = [%michelson ({| { SWAP; SWAP; DUP; DROP; SUB } |} p s : int)] in
  [], difference
