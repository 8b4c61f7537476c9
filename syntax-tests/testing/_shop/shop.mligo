type storage = { owner : address; stock : (string, nat) map; closes : timestamp }

type result = operation list * storage

let require (holds : bool) (error : string) : unit = if not holds then failwith error

[@entry]
let buy (item : string) (storage : storage) : result =
  let () = require (Tezos.get_now () < storage.closes) "CLOSED" in
  let () = require (Tezos.get_amount () = 2tez) "PRICE" in
  match Map.find_opt item storage.stock with
  | None ->
    failwith "UNKNOWN"
  | Some count ->
    let left = Option.value_with_error "SOLD_OUT" (is_nat (count - 1)) in
    let owner : unit contract = Tezos.get_contract storage.owner in
    let operations = [Tezos.emit "%sold" item; Tezos.transaction () 2tez owner] in
    operations, { storage with stock = Map.add item left storage.stock }

[@entry]
let notify (target : address) (storage : storage) : result =
  // if a < b && "<script>" is text, the page shows it as text
  let buy : nat contract = Tezos.get_entrypoint "%buy" target in
  [Tezos.transaction 1n 0tez buy], storage
