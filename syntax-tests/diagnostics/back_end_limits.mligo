// run: measure-contract $file -m Doubling --diagnostics short
// run: measure-contract $file -m Crowded --diagnostics short
module Doubling = struct
  [@inline] let f0 (x : int) : int = x * x + 1
  «40:[@inline] let f¶ (x : int) : int = f§ (f§ x) »
  [@entry] let main (x : int) (_ : int) : operation list * int = [], f40 x
end

module Crowded = struct
  [@entry] let main (p : int) (s : int) : operation list * int =
    «1100:let v¶ = p * ¶ + s in »
    [], («1100:v¶ + »0) * («1100:v¶ - »0)
end
