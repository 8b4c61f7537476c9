// run: print graph $file --after simplify
// run: print graph $file --after fuse
let rec sum (items : int list) (total : int) : int =
  match items with [] -> total | item :: rest -> sum rest (total + item)

[@entry]
let main (p : int list) (s : int) : operation list * int =
  [], sum p s
