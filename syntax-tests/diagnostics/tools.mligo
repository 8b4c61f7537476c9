// run: decode $file --parameter '{"entrypoint": "absent", "value": {"int": "1"}}'
// run: decode $file --storage 0x06 --from packed
// run: new fa2 _frozen --can freeze
// run: new fa2 _open --can mint --minter anyone
// run: interpret --init-file $file 'Store.create 1'
// run: migrate $file before after
// run: test $file
// run: check _support/broken.mligo _support/imports_broken.mligo
[@entry] let add (step : int) (count : int) : operation list * int = [], count + step

type before = { kept : nat }
type after = { kept : nat; added : nat }
let steps : (before, after) Store.step list = []

let test_capture =
  let account = Test.nth_bootstrap_account 0 in
  let operation = Tezos.transaction () 1tez (Tezos.get_contract account) in
  Test.compile_value (fun () -> [operation])
