// run: print graph $file --after simplify
// run: print graph $file --after fuse
[@entry]
let main (p : int) (s : int) : operation list * int =
  let () = if p < 0 then failwith "range" in
  let () = if p > s then failwith "range" in
  [], p
