(* Pairs. *)

let curry = curry
let uncurry = uncurry
let get1 = fst
let get2 = snd

(** The pair with its parts the other way round. *)
let swap (type a b) ((x, y) : a * b) : b * a = y, x
