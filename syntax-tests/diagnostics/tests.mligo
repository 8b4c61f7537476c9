// run: test $file --steps 10000
// run: test $file --filter absent
// run: dry-run _support/counter.mligo --batch _support/notes.txt 0
module Refusing = struct
  [@entry] let main () () : operation list * unit = failwith "NO"
end

let test_assertion = assert (1 + 1 = 3)
let test_account = Test.nth_bootstrap_account 99

let test_transfer =
  let { addr; code = _; size = _ } = Test.originate (contract_of Refusing) () 0tez in
  Test.transfer_exn addr (Main ()) 0tez

let test_endless = while true do () done
