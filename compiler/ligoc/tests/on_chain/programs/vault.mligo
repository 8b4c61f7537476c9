(* A contract for the other files to test. *)
type storage = { owner : address; deposits : (address, tez) big_map; opens : timestamp }
type result = operation list * storage

let held (who : address) (store : storage) : tez = Option.value 0tez (Big_map.find_opt who store.deposits)

[@entry]
let deposit () (store : storage) : result =
  let who, amount = Tezos.get_sender (), Tezos.get_amount () in
  let () = Assert.Error.assert (amount > 0tez) "NOTHING_SENT" in
  [Tezos.emit "%deposited" amount], { store with deposits = Big_map.add who (held who store + amount) store.deposits }

[@entry]
let withdraw () (store : storage) : result =
  let who = Tezos.get_sender () in
  let () = if Tezos.get_now () < store.opens then failwith "CLOSED" in
  [Tezos.transaction () (held who store) (Tezos.get_contract who)],
  { store with deposits = Big_map.remove who store.deposits }

[@view]
let deposit_of (who : address) (store : storage) : tez = held who store
