// run: print graph $file --after convert
// run: print graph $file --after simplify
[@entry]
let main (p : int option) (s : int) : operation list * int =
  match p with
  | None -> failwith "absent"
  | Some n -> [], s - n
