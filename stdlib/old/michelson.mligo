(** `None` if the number is negative. *)
let is_nat = is_nat
