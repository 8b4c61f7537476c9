type storage = { balances : (address, nat) big_map; supply : nat; admin : address }

let balance (owner : address) (balances : (address, nat) big_map) : nat =
  match Big_map.find_opt owner balances with None -> 0n | Some amount -> amount

[@entry]
let transfer (target, amount : address * nat) (store : storage) : operation list * storage =
  let sender = Tezos.get_sender () in
  let held = balance sender store.balances in
  if held < amount then failwith "INSUFFICIENT"
  else
    let debited = Big_map.add sender (abs (held - amount)) store.balances in
    [], { store with balances = Big_map.add target (balance target debited + amount) debited }

[@entry]
let mint (target, amount : address * nat) (store : storage) : operation list * storage =
  if Tezos.get_sender () <> store.admin then failwith "NOT_ADMIN"
  else
    let balances = Big_map.add target (balance target store.balances + amount) store.balances in
    [], { store with balances; supply = store.supply + amount }
