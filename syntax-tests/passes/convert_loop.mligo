// run: print ir $file
// run: print graph $file --after convert
[@entry]
let main (p : int list) (s : int) : operation list * int =
  let mut total = s in
  let () = for item in p do total := total + item done in
  [], total
