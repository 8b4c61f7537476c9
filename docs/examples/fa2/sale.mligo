(* A fungible token that sells itself, one for each mutez. *)
type storage = { assets : Fa2.Single.t; seller : address }
type result = operation list * storage

[@entry]
let buy () (store : storage) : result =
  let bought : Fa2.holding = {
    owner = Tezos.get_sender ();
    token_id = 0n;
    amount = Tezos.get_amount () / 1mutez;
  } in
  let payment = Tezos.transaction () (Tezos.get_amount ()) (Tezos.get_contract store.seller) in
  [payment], { store with assets = Fa2.Single.mint [bought] store.assets }

[@entry]
let transfer (batch : Fa2.transfer list) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [], { store with assets = Fa2.Single.transfer Fa2.default_policy batch store.assets }

[@entry]
let balance_of (query : Fa2.balance_of) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [Fa2.Single.balance_of query store.assets], store

[@entry]
let update_operators (updates : Fa2.operator_update list) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  [], { store with assets = Fa2.Single.update_operators Fa2.default_policy updates store.assets }
