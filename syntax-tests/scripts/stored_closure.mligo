// script:
[@entry] let compose (factor, offset : int * int) (old : int -> int) : operation list * (int -> int) =
  [], (fun (x : int) -> old x * factor + offset)
