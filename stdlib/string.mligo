(* Strings, which hold printable ASCII and line breaks. *)

(** How many characters there are. *)
let length (value : string) : nat = [%external ("SIZE", value)]
let size = length

(** The first string, and then the second. *)
let concat (first : string) (second : string) : string = [%external ("CONCAT", first, second)]

(** All the parts, in order. *)
let concats (parts : string list) : string = [%external ("CONCAT", parts)]

(** Fails with "SLICE" if the range is not inside the value. *)
let sub (start : nat) (length : nat) (value : string) : string =
  [%external ("SLICE", start, length, value)]

let slice = sub
