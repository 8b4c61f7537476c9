// script:
type store = { payee : address; start : timestamp; rate : tez; paid : tez }
[@entry] let claim () (s : store) : operation list * store =
  let due = abs (Tezos.get_now () - s.start) * s.rate in
  match due - s.paid with
  | None -> failwith "NOTHING_DUE"
  | Some rest -> [Tezos.transaction () rest (Tezos.get_contract s.payee : unit contract)], { s with paid = due }
