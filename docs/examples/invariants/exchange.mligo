(* An exchange of tez for a token whose ledger it keeps itself. Each `#if` plants a bug for the tests to find. *)
type storage = {
  tez_pool : tez;
  token_pool : nat;
  tokens : (address, nat) big_map;
  shares : (address, nat) big_map;
  total_shares : nat;
  (* Tez that sellers have yet to collect, and the time from which they may. *)
  owed : (address, tez * timestamp) big_map;
}

type result = operation list * storage

let held (owner : address) (counts : (address, nat) big_map) : nat =
  Option.value 0n (Big_map.find_opt owner counts)

let changed (by : int) (counts : (address, nat) big_map) : (address, nat) big_map =
  let count = Option.value_with_error "TOO_FEW" (is_nat (held (Tezos.get_sender ()) counts + by)) in
  Big_map.add (Tezos.get_sender ()) count counts

let less (from : tez) (taken : tez) : tez = Option.value_with_error "EMPTY_POOL" (from - taken)

let refuse_tez () : unit = Assert.Error.assert (Tezos.get_amount () = 0tez) "NO_TEZ"

let pay (amount : tez) : operation list =
  let receiver : unit contract = Tezos.get_contract (Tezos.get_sender ()) in
  if amount = 0tez then [] else [Tezos.transaction () amount receiver]

[@entry]
let provide (tokens : nat) (storage : storage) : result =
  let amount = Tezos.get_amount () in
  let () = Assert.Error.assert (amount > 0tez && tokens > 0n) "NOTHING" in
  let shares =
    if storage.total_shares = 0n then
      amount / 1mutez
    else
      storage.total_shares * amount / storage.tez_pool
  in
  let storage = { storage with
    tez_pool = storage.tez_pool + amount;
    token_pool = storage.token_pool + tokens;
    tokens = changed (-tokens) storage.tokens;
    shares = changed (int shares) storage.shares;
    total_shares = storage.total_shares + shares;
  } in
  [], storage

[@entry]
let withdraw (shares : nat) (storage : storage) : result =
  let () = refuse_tez () in
  let amount = shares * storage.tez_pool / storage.total_shares in
  let tokens = shares * storage.token_pool / storage.total_shares in
  let storage = { storage with
    tez_pool = less storage.tez_pool amount;
    token_pool = abs (storage.token_pool - tokens);
    tokens = changed (int tokens) storage.tokens;
    shares = changed (-shares) storage.shares;
    total_shares = abs (storage.total_shares - shares);
  } in
  pay amount, storage

[@entry]
let sell (tokens : nat) (storage : storage) : result =
  let () = refuse_tez () in
  let bought = tokens * storage.tez_pool / (storage.token_pool + tokens) in
  let () = Assert.Error.assert (bought > 0tez) "NOTHING" in
  let earlier, _ =
    Option.value (0tez, Tezos.get_now ()) (Big_map.find_opt (Tezos.get_sender ()) storage.owed)
  in
#if SECOND_SALE_REPLACES_FIRST
  let earlier = 0n * earlier in
#endif
  let storage = { storage with
    tez_pool = less storage.tez_pool bought;
    token_pool = storage.token_pool + tokens;
    tokens = changed (-tokens) storage.tokens;
    owed =
      Big_map.add (Tezos.get_sender ()) (earlier + bought, Tezos.get_now () + 3_600) storage.owed;
  } in
  [], storage

[@entry]
let collect () (storage : storage) : result =
  let () = refuse_tez () in
  let amount, time =
    Option.value_with_error "NOTHING" (Big_map.find_opt (Tezos.get_sender ()) storage.owed)
  in
  let () = Assert.Error.assert (Tezos.get_now () >= time) "TOO_EARLY" in
#if !DEBT_STAYS_AFTER_PAYMENT
  let storage = { storage with owed = Big_map.remove (Tezos.get_sender ()) storage.owed } in
#endif
  pay amount, storage
