// run: print graph $file --after convert
// run: print graph $file --after simplify
[@entry]
let main (p : int) (s : int) : operation list * int =
  let limit = 6 * 7 in
  [], (if limit > 40 then p * s + p * s else 0)
