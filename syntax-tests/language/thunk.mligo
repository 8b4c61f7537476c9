// call: 0 5
// call: 1 5
// call: 2 5
// run: run test $file --diagnostics short
[@thunk] let outer : int = failwith "outer"

[@entry]
let main (choice : int) (total : int) : operation list * int =
  [@thunk] let inner : int = failwith "inner" in
  [@thunk] let twice = total * 2 in
  [], (if choice = 0 then outer else if choice = 1 then inner else twice + twice)

let test_each_use_runs_it : unit =
  [@thunk] let shout = Test.IO.log "again" in
  let () = shout in
  shout
