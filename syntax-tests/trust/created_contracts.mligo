// The code of a created contract copies a definition only if computing that reads nothing from the chain.
// run: compile-contract $file -m Partial --diagnostics short
// run: compile-contract $file -m Closure --diagnostics short
// run: compile-contract $file -m InRecord --diagnostics short
// run: compile-contract $file -m Called --diagnostics short
// run: compile-contract $file -m Deferred --diagnostics short
type made = operation list * unit
let above (least : tez) () : unit = assert (Tezos.get_amount () >= least)
let guarded (check : unit -> unit) (n : int) (_ : int) : operation list * int = let () = check () in [], n
let made ((operation, _) : operation * address) : made = [operation], ()

module Partial = struct
  [@entry] let make () () : made = made (Tezos.create_contract (guarded (above (Tezos.get_balance ()))) None 0tez 0)
end

module Closure = struct
  [@entry] let make () () : made =
    let check = let start = Tezos.get_now () in fun () -> assert (Tezos.get_now () > start) in
    made (Tezos.create_contract (guarded check) None 0tez 0)
end

module InRecord = struct
  [@entry] let make () () : made =
    let rules = { check = above (Tezos.get_amount ()); spare = 1 } in
    made (Tezos.create_contract (guarded rules.check) None 0tez 0)
end

module Called = struct
  let since () = let level = Tezos.get_level () in fun () -> assert (Tezos.get_level () > level)
  [@entry] let make () () : made = made (Tezos.create_contract (guarded (since ())) None 0tez 0)
end

module Deferred = struct
  [@entry] let make () () : made = made (Tezos.create_contract (guarded (above 2tez)) None 0tez 0)
end
