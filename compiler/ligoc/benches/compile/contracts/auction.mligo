(* English auctions side by side, with a fee for the house and refunds that bidders collect. *)

type bid = { bidder : address; price : tez }

type lot = { seller : address; title : string; reserve : tez; closes : timestamp; best : bid option }

type offer = [@layout comb] { title : string; reserve : tez; seconds : nat }

type storage = {
  house : address;
  fee_per_mille : nat;
  next_lot : nat;
  lots : (nat, lot) big_map;
  owed : (address, tez) big_map;
}

type outcome = operation list * storage

let extension : int = 300

let refuse_tez () : unit = if Tezos.get_amount () > 0tez then failwith "NO_TEZ_EXPECTED"

let find_lot (id : nat) (storage : storage) : lot =
  match Big_map.find_opt id storage.lots with
  | Some lot -> lot
  | None -> failwith "UNKNOWN_LOT"

let owed_to (account : address) (storage : storage) : tez =
  match Big_map.find_opt account storage.owed with
  | Some sum -> sum
  | None -> 0tez

let owe (account : address) (sum : tez) (storage : storage) : storage =
  { storage with owed = Big_map.add account (owed_to account storage + sum) storage.owed }

[@entry]
let open_lot (offer : offer) (storage : storage) : outcome =
  let () = refuse_tez () in
  let () = if String.length offer.title > 80n then failwith "TITLE_TOO_LONG" in
  let lot : lot = {
    seller = Tezos.get_sender ();
    title = offer.title;
    reserve = offer.reserve;
    closes = Tezos.get_now () + int offer.seconds;
    best = None;
  } in
  [], { storage with lots = Big_map.add storage.next_lot lot storage.lots; next_lot = storage.next_lot + 1n }

[@entry]
let bid (id : nat) (storage : storage) : outcome =
  let lot = find_lot id storage in
  let price = Tezos.get_amount () in
  let () = if Tezos.get_now () >= lot.closes then failwith "LOT_CLOSED" in
  let () = if Tezos.get_sender () = lot.seller then failwith "OWN_LOT" in
  let storage =
    match lot.best with
    | None -> if price < lot.reserve then failwith "BID_TOO_LOW" else storage
    | Some best ->
      if price < best.price + best.price / 20n then failwith "BID_TOO_LOW" else owe best.bidder best.price storage
  in
  let soonest = Tezos.get_now () + extension in
  let closes = if lot.closes < soonest then soonest else lot.closes in
  let lot = { lot with best = Some { bidder = Tezos.get_sender (); price = price }; closes = closes } in
  [], { storage with lots = Big_map.add id lot storage.lots }

[@entry]
let cancel (id : nat) (storage : storage) : outcome =
  let () = refuse_tez () in
  let lot = find_lot id storage in
  let () = if Tezos.get_sender () <> lot.seller then failwith "NOT_SELLER" in
  let () = if Option.is_some lot.best then failwith "LOT_HAS_BIDS" in
  [], { storage with lots = Big_map.remove id storage.lots }

[@entry]
let settle (id : nat) (storage : storage) : outcome =
  let () = refuse_tez () in
  let lot = find_lot id storage in
  let () = if Tezos.get_now () < lot.closes then failwith "LOT_STILL_OPEN" in
  let storage = { storage with lots = Big_map.remove id storage.lots } in
  match lot.best with
  | None -> [], storage
  | Some best ->
    let fee = best.price * storage.fee_per_mille / 1000n in
    let proceeds = match best.price - fee with Some rest -> rest | None -> failwith "FEE_TOO_HIGH" in
    [Tezos.emit "%sold" (id, best.bidder, best.price)], owe storage.house fee (owe lot.seller proceeds storage)

[@entry]
let collect () (storage : storage) : outcome =
  let () = refuse_tez () in
  let account = Tezos.get_sender () in
  let sum = owed_to account storage in
  let () = if sum = 0tez then failwith "NOTHING_OWED" in
  let wallet : unit contract = Tezos.get_contract_with_error account "NOT_A_WALLET" in
  [Tezos.transaction () sum wallet], { storage with owed = Big_map.remove account storage.owed }

[@entry]
let set_fee (per_mille : nat) (storage : storage) : outcome =
  let () = refuse_tez () in
  let () = if Tezos.get_sender () <> storage.house then failwith "NOT_HOUSE" in
  let () = if per_mille > 100n then failwith "FEE_TOO_HIGH" in
  [], { storage with fee_per_mille = per_mille }

[@view]
let show_lot (id : nat) (storage : storage) : lot = find_lot id storage

let initial (house : address) : storage =
  { house = house; fee_per_mille = 25n; next_lot = 0n; lots = Big_map.empty; owed = Big_map.empty }
