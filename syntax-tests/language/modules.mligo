// eval: Metres.double (Metres.make 2) |> Metres.value
// eval: Extended.triple 2, Alias.double 5, Imported.greeting
// eval: module Local = struct let x = 4 end in Local.x
// eval: included
#import "_support/greeting.jsligo" "Imported"
#define LOUD
#include "_support/included.mligo"

module type LENGTH = sig
  type t
  val make : int -> t
  val double : t -> t
  val value : t -> int
end

module Metres : LENGTH = struct
  type t = int
  let make (n : int) : t = n
  let double (n : t) : t = 2 * n
  let value (n : t) : int = n
end

module Base = struct let double (n : int) = 2 * n end
module Extended = struct include Base let triple (n : int) = double n + n end
module Alias = Extended
