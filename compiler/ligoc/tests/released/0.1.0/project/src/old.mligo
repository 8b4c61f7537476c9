type storage = { zeta : int; alpha : nat; mid : string; beta : bool }
type action = Up of int | Down of int | Rename of string

let run (action, s : action * storage) : operation list * storage =
  ([] : operation list),
  (match action with
   | Up n -> { s with zeta = s.zeta + n }
   | Down n -> { s with zeta = s.zeta - n }
   | Rename mid -> { s with mid = mid })

let total ((), s : unit * storage) : int = s.zeta + s.alpha
