// script:
// script: -Oz
type leg = { to_ : address; id : nat; amount : nat }
type ledger = (address * nat, nat) big_map
let held (key : address * nat) (l : ledger) : nat = match Big_map.find_opt key l with Some n -> n | None -> 0n
[@entry] let transfer (batches : (address * leg list) list) (l : ledger) : operation list * ledger =
  let batch (l, (from, legs) : ledger * (address * leg list)) : ledger =
    let leg (l, leg : ledger * leg) : ledger =
      let () = if from <> Tezos.get_sender () then failwith "FA2_NOT_OWNER" in
      let have = held (from, leg.id) l in
      let () = if have < leg.amount then failwith "FA2_INSUFFICIENT_BALANCE" in
      let l = Big_map.add (from, leg.id) (abs (have - leg.amount)) l in
      Big_map.add (leg.to_, leg.id) (held (leg.to_, leg.id) l + leg.amount) l in
    List.fold leg legs l in
  [], List.fold batch batches l
