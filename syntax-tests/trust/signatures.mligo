// interface: -m Ordered
// interface: -m Hiding
// run: check $file --diagnostics short
type result = operation list * int
module Three = struct
  [@entry] let first (n : int) (_ : int) : result = [], n
  [@entry] let second (n : nat) (_ : int) : result = [], int n
  [@entry] let third () (s : int) : result = [], s
end
module Ordered : sig
  [@entry] val third : unit -> int -> result
  [@entry] val first : int -> int -> result
  [@entry] val second : nat -> int -> result
end = Three
module Hiding : sig
  [@entry] val first : int -> int -> result
  val third : unit -> int -> result
end = Three
