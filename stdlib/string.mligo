let length (value : string) : nat = [%external ("SIZE", value)]
let size = length
let concat (first : string) (second : string) : string = [%external ("CONCAT", first, second)]
let concats (parts : string list) : string = [%external ("CONCAT", parts)]

(** Fails with "SLICE" if the range is not inside the value. *)
let sub (start : nat) (length : nat) (value : string) : string =
  [%external ("SLICE", start, length, value)]

let slice = sub
