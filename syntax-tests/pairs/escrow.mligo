type state = Open | Funded of tez | Closed
type storage = { state : state; seller : address; deadline : timestamp }
type result = operation list * storage

[@entry]
let fund () (store : storage) : result =
  match store.state with
  | Open -> [], { store with state = Funded (Tezos.get_amount ()) }
  | _ -> failwith "NOT_OPEN"

[@entry]
let release () (store : storage) : result =
  match store.state with
  | Funded amount ->
    let () = assert_with_error (Tezos.get_now () >= store.deadline) "TOO_EARLY" in
    let seller : unit contract = Tezos.get_contract_with_error store.seller "NO_SELLER" in
    [Tezos.transaction () amount seller], { store with state = Closed }
  | _ -> failwith "NOT_FUNDED"
