// script:
type store = { owner : address; heir : address option }
type result = operation list * store
[@entry] let propose (heir : address) (s : store) : result =
  let () = if Tezos.get_sender () <> s.owner then failwith "NOT_OWNER" in
  [], { s with heir = Some heir }
[@entry] let accept () (s : store) : result =
  match s.heir with
  | None -> failwith "NO_HEIR"
  | Some heir -> if Tezos.get_sender () = heir then [], { owner = heir; heir = None } else failwith "NOT_HEIR"
