// run: compile-contract $file -m Computed_name
// run: compile-contract $file -m Factory
// run: compile-contract $file -m Capture
// run: compile-contract $file -m Testing
// run: compile-contract $file -m Hand_written
module Computed_name = struct
  [@entry] let main (tag : string) () : operation list * unit = [Tezos.emit tag 1], ()
end

module Factory = struct
  [@entry] let main (step : int) () : operation list * unit =
    let origination, _ = Tezos.create_contract (fun () (count : int) -> [], count + step) None 0tez 0 in
    [origination], ()
end

module Capture = struct
  type storage = (int, int) big_map * (int -> bool)
  [@entry] let main () ((ledger, _) : storage) : operation list * storage =
    [], (ledger, (fun (key : int) -> Big_map.mem key ledger))
end

module Testing = struct
  [@entry] let main () (_ : address) : operation list * address = [], Test.nth_bootstrap_account 0
end

module Hand_written = struct
  [@entry] let main (x : int) (_ : nat) : operation list * nat = [], [%Michelson ({| { SIZE } |} : int -> nat)] x
end
