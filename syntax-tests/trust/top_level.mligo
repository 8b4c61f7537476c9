// call: 1 0
// call: 1 0 --amount 6
// call: 1 0 --amount 3
// run: compile-contract $file --diagnostics short
#import "_guard.mligo" "Guard"
let () = Test.log "only in tests"
let _ = assert (Tezos.get_level () = 99n)
let free = assert (Tezos.get_amount () <> 3tez)
let safe () = assert (Tezos.get_amount () <> 4tez)
[@entry] let put (n : int) (_ : int) : operation list * int = let () = if n = 2 then free else safe () in [], n
[@view] let peek () (s : int) : int = s
