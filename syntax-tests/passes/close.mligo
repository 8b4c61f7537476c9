// run: print graph $file --after reduce
// run: print graph $file --after close
[@entry]
let main (p : int) (s : int -> int) : operation list * (int -> int) =
  [], (fun (x : int) -> x * p)
