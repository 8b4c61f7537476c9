module type Scale = sig val factor : int end
module Empty : Scale = struct end
module Wrong : Scale = struct let factor = "two" end

(* A missing type is reported once, and not again for each item that names it. *)
module type Counted = sig type count val start : count val next : count -> count end
module Untyped : Counted = struct let start = 0 let next (n : int) : int = n + 1 end
