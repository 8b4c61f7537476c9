// run: compile storage $file '{ names = Map.empty; last = None }'
// run: compile-storage $file 'start "a"' --michelson-format json
// run: compile-parameter $file 'Name (1n, "a")' --michelson-format hex
// run: compile parameter $file 'Clear ()' --protocol paris --skip-analytics
// run: compile expression cameligo 'start "a"' --init-file $file --display-format json
// run: compile-expression jsligo '[1, "a", Some(2n)]'
// run: compile-expression cameligo 'fun (x : int) (y : int) -> x + y' --function-body
// run: compile type cameligo storage --init-file $file
// run: compile-expression cameligo '(Tezos.constant "expruQN5r2umbZVHy6WynYM8f71F8zS4AERz9bugF8UkPBEqrHLuU8" : int)' --constants 999
// run: info measure-contract $file
// run: run interpret 'start "a"' --init-file $file
// run: run evaluate-call $file start '"b"'
// run: evaluate-call $file start '"b"'
// run: compile-storage $file 1 --diagnostics json
// run: compile-contract $file --michelson-format yaml
type storage = { names : (nat, string) map; last : nat option }

let start (name : string) : storage = { names = Map.literal [(0n, name)]; last = Some 0n }

[@entry]
let name (id, name : nat * string) (store : storage) : operation list * storage =
  [], { names = Map.add id name store.names; last = Some id }

[@entry] let clear () (_ : storage) : operation list * storage = [], { names = Map.empty; last = None }
