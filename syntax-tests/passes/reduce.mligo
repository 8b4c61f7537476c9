// run: print graph $file --after outline
// run: print graph $file --after reduce
[@entry]
let main (p : int) (s : int * int option) : operation list * (int * int option) =
  [], (s.0 + 1, (match s.1 with None -> None | Some x -> Some (x * 2 - p)))
