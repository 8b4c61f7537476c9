(* Sequences of bytes, and values as bytes. *)

(** How many bytes there are. *)
let length (value : bytes) : nat = [%external ("SIZE", value)]
let size = length

(** The first bytes, and then the second. *)
let concat (first : bytes) (second : bytes) : bytes = [%external ("CONCAT", first, second)]

(** All the parts, in order. *)
let concats (parts : bytes list) : bytes = [%external ("CONCAT", parts)]

(** Fails with "SLICE" if the range is not inside the value. *)
let sub (start : nat) (length : nat) (value : bytes) : bytes =
  [%external ("SLICE", start, length, value)]

let slice = sub

(** A value in the binary form that Tezos signs and hashes. *)
let pack (type a) (value : a) : bytes = [%external ("PACK", value)]

(** `None` unless the bytes are a packed value of the type asked for. *)
let unpack (type a) (packed : bytes) : a option = [%external ("UNPACK", packed)]
