// run: print graph $file --after simplify
// run: print graph $file --after fuse
[@entry]
let main (p : int list) (s : int) : operation list * int =
  [], List.fold (fun ((sum, x) : int * int) -> sum + x) (List.map (fun (x : int) -> x * x) p) s
