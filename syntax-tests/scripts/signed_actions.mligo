// script:
type store = { keys : key list; threshold : nat; counter : nat }
[@entry] let execute (action, signatures : (unit -> operation list) * signature option list) (s : store) : operation list * store =
  let message = Bytes.pack (Tezos.get_chain_id (), Tezos.get_self_address (), s.counter, action) in
  let check ((valid, rest), key : (nat * signature option list) * key) =
    match rest with
    | [] -> failwith "TOO_FEW"
    | None :: rest -> valid, rest
    | Some signed :: rest -> if Crypto.check key signed message then valid + 1n, rest else failwith "BAD_SIGNATURE" in
  let valid, _ = List.fold check s.keys (0n, signatures) in
  if valid < s.threshold then failwith "TOO_FEW" else action (), { s with counter = s.counter + 1n }
