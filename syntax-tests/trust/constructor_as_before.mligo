// Where LIGO's choice of a type is ill-typed, the latest type is tried.
// eval: size
module M = struct
  type first = Go of string | Stop
  type second = Go of int | Halt
end
let order = Go 4
let size = match order with Go n -> n | Halt -> 0
