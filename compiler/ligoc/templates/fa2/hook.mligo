(* A transfer hook: the token calls it on every move, and it refuses receivers that are not on its list.
   It keeps no record of the calls. A hook that does must check that the sender is its token. *)

type storage = { manager : address; allowed : address big_set }
type result = operation list * storage

let initial (manager : address) : storage = { manager; allowed = Big_set.literal [manager] }

[@entry]
let tokens_transferred_hook (call : Fa2.Hooks.call) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  let () =
    for movement in call.batch do
      for tx in movement.txs do
        match tx.to_ with
        | Some receiver ->
          Assert.Error.assert (Big_set.mem receiver store.allowed) Fa2.Errors.tx_denied
        | None -> ()
      done
    done
  in
  [], store

[@entry]
let allow ((receiver, is_allowed) : address * bool) (store : storage) : result =
  let () = Fa2.refuse_tez () in
  let () = Assert.Error.assert (Tezos.get_sender () = store.manager) Fa2.Errors.not_an_admin in
  [], { store with allowed = Big_set.update receiver is_allowed store.allowed }
