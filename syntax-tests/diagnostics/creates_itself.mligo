// run: compile-contract $file -m Factory --diagnostics short
module Child = struct [@entry] let main () (total : int) : operation list * int = [], total end
let make () = Tezos.create_contract (contract_of Child) None 0tez 1
let () = ignore (make ())
module Factory = struct [@entry] let main () () = [(make ()).0], () end
