// run: print graph $file --after convert
// run: print graph $file --after fuse
[@entry]
let main (p : int list) (s : int * string) : operation list * (int * string) =
  [], List.fold (fun (((sum, label), item) : (int * string) * int) -> (sum + item, label)) p s
