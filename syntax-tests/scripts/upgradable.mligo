// script:
type store = { admin : address; logic : (string, bytes) big_map; state : int }
[@entry] let install (name, code : string * bytes) (s : store) : operation list * store =
  let () = assert (Tezos.get_sender () = s.admin) in
  [], { s with logic = Big_map.add name code s.logic }
[@entry] let invoke (name, argument : string * int) (s : store) : operation list * store =
  let code = match Big_map.find_opt name s.logic with Some code -> code | None -> failwith "UNKNOWN" in
  match (Bytes.unpack code : (int * int -> int) option) with
  | None -> failwith "UNKNOWN"
  | Some run -> [], { s with state = run (argument, s.state) }
