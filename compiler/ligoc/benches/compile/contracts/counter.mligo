(* The least that a contract can be: it measures start-up. *)

[@entry] let add (step : int) (total : int) : operation list * int = [], total + step
[@entry] let reset () (_ : int) : operation list * int = [], 0
