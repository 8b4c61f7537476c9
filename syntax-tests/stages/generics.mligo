// run: print core $file
// run: print typed $file
// run: print ir $file
type 'a pair = { left : 'a; right : 'a }
let swap (type a) (p : a pair) : a pair = { left = p.right; right = p.left }
let first (x, _) = x
[@entry] let turn (n : nat pair) (s : string pair) : operation list * string pair =
  [], (if first ((swap n).left, ()) > 0n then swap s else s)
