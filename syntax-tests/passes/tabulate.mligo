// run: print graph $file --after share
// run: print graph $file --after tabulate

[@entry]
let main (p : string) (s : int) : operation list * int =
  [], (if p = "one" then 1 else if p = "two" then 2 else if p = "six" then 6 else s)
