type storage = [@layout tree] { votes : (string, nat) map; voters : address set; closed : bool }

[@entry]
let vote (choice : string) (store : storage) : operation list * storage =
  let voter = Tezos.get_sender () in
  if store.closed then failwith "CLOSED"
  else if Set.mem voter store.voters then failwith "VOTED"
  else
    let count = Option.value 0n (Map.find_opt choice store.votes) in
    [Tezos.emit "%voted" choice],
    { store with votes = Map.add choice (count + 1n) store.votes; voters = Set.add voter store.voters }

[@view]
let leader () (store : storage) : string * nat =
  let mut best = "", 0n in
  let () = for choice, count in store.votes do if count > best.1 then best := (choice, count) done in
  best
