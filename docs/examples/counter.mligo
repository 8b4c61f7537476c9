type storage = { count : int; owner : address }
type result = operation list * storage

(** Adds a step to the count. *)
[@entry]
let increment (step : nat) (store : storage) : result =
  [], { store with count = store.count + step }

(** Sets the count to zero. Only the owner may. *)
[@entry]
let reset () (store : storage) : result =
  if Tezos.get_sender () <> store.owner then failwith "NOT_OWNER" else [], { store with count = 0 }

[@view]
let current () (store : storage) : int = store.count
