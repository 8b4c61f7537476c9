let curry = curry
let uncurry = uncurry
let get1 = fst
let get2 = snd
let swap (type a b) ((x, y) : a * b) : b * a = y, x
