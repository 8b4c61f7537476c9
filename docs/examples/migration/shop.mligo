(* The logic is a lambda and the data a store, so the admin can replace both. *)
type logic = nat -> Store.raw -> Store.raw
type storage = { admin : address; logic : logic; store : Store.raw }
type result = operation list * storage

let require_admin (storage : storage) : unit =
  Assert.Error.assert (Tezos.get_sender () = storage.admin) "NOT_AN_ADMIN"

[@entry]
let sell (count : nat) (storage : storage) : result =
  [], { storage with store = storage.logic count storage.store }

[@entry]
let migrate (stage : Store.stage) (storage : storage) : result =
  let () = require_admin storage in
  [], { storage with store = stage storage.store }

[@entry]
let set_logic (logic : logic) (storage : storage) : result =
  let () = require_admin storage in
  [], { storage with logic }
