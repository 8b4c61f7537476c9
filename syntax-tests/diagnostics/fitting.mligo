// run: compile-contract $file --split constants.json --split-limit 10 --diagnostics short
// run: compile-contract $file --short-errors $file --diagnostics short
// run: compile-contract $file --short-errors errors.json -O0 --diagnostics short
// run: compile-contract $file --split same.json -o same.json --diagnostics short
// run: michelson optimise _support/least.tz --diagnostics short
// run: measure-contract $file -m Distant -Oz --disable-michelson-typechecking --diagnostics short
[@entry] let main (n : int) (_ : int) : operation list * int = if n < 0 then failwith "NEGATIVE" else [], n

module Distant = struct
  let call (n : int) : int = if n > 0 then n else (Tezos.constant "expruQN5r2umbZVHy6WynYM8f71F8zS4AERz9bugF8UkPBEqrHLuU8" : int -> int) n
  [@inline] let mix (x : int) : int = «12:(x * x - ¶) * »x
  [@entry] let main (n : int) (s : int) : operation list * int = [], call (mix (mix n - mix s))
end
