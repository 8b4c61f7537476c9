// script:
type request = { ids : nat list; reply : (nat * string) list contract }
[@entry] let names (r : request) (s : (nat, string) map) : operation list * (nat, string) map =
  let answer (id : nat) = match Map.find_opt id s with Some name -> id, name | None -> failwith "UNDEFINED" in
  [Tezos.transaction (List.map answer r.ids) 0tez r.reply], s
