// script:
type store = string ticket option
[@entry] let deposit (ticket : string ticket) (s : store) : operation list * store =
  let (_, (_, amount)), ticket = Tezos.read_ticket ticket in
  let () = if amount < 5n then failwith "SMALL" in
  match s with
  | None -> [], Some ticket
  | Some old -> (match Tezos.join_tickets (old, ticket) with None -> failwith "OTHER" | Some both -> [], Some both)
