// script:
[@entry] let mint (amount, target : nat * string ticket contract) () : operation list * unit =
  match Tezos.create_ticket "seat" amount with
  | None -> failwith "ZERO"
  | Some ticket -> [Tezos.transaction ticket 0tez target], ()
