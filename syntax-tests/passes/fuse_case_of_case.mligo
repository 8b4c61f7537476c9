// run: print graph $file --after simplify
// run: print graph $file --after fuse
[@entry]
let main (p : int) (s : int) : operation list * int =
  let found = if p > 0 then Some (p * s) else None in
  [], (match found with Some x -> x + s | None -> s)
