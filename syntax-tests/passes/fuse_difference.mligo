// run: print graph $file --after simplify
// run: print graph $file --after fuse
[@entry]
let main (p : nat) (s : nat) : operation list * nat =
  if s < p then failwith "short" else [], abs (s - p)
