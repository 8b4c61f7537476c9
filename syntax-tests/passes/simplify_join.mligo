// run: print graph $file --after convert
// run: print graph $file --after simplify
[@entry]
let main (p : bool) (s : int * string) : operation list * (int * string) =
  let (count, label) = s in
  [], (if p then (count + 2, label) else (count * 3, label))
