// script:
type store = { oracle : address; price : nat; seen : timestamp }
[@entry] let refresh (pair : string) (s : store) : operation list * store =
  match (Tezos.call_view "price" pair s.oracle : (timestamp * nat) option) with
  | None -> failwith "NO_ORACLE"
  | Some (seen, price) -> if seen + 900 < Tezos.get_now () then failwith "STALE" else [], { s with price; seen }
