(* Operations on the bits of numbers and bytes. *)

(** The bits that both have. *)
[@overloaded and] let @and (type a b result) (x : a) (y : b) : result = [%external ("AND", x, y)]

(** The bits that either has. *)
[@overloaded or] let @or (type a b result) (x : a) (y : b) : result = [%external ("OR", x, y)]

(** The bits that exactly one has. *)
[@overloaded or] let xor (type a b result) (x : a) (y : b) : result = [%external ("XOR", x, y)]

(** Moves the bits up. On a `nat` it fails for more than 256 places. *)
[@overloaded shift] let shift_left (type a b result) (x : a) (bits : b) : result = [%external ("LSL", x, bits)]

(** Moves the bits down, and drops the lowest. *)
[@overloaded shift] let shift_right (type a b result) (x : a) (bits : b) : result = [%external ("LSR", x, bits)]
