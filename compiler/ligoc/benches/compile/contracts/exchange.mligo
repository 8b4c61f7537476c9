(* A pool of two assets on a stable-swap curve. Its loops make it the test of gas at run time. *)

type pool = { x : nat; y : nat }

type account = { shares : nat; free_x : nat; free_y : nat }

type side = Sell_x | Sell_y

type order = [@layout comb] { side : side; units : nat; at_least : nat }

type storage = { pool : pool; total_shares : nat; fee_bps : nat; accounts : (address, account) big_map }

type outcome = operation list * storage

let amplification : nat = 80n

let minus (a : nat) (b : nat) (error : string) : nat =
  match is_nat (a - b) with
  | Some rest -> rest
  | None -> failwith error

let least (a : nat) (b : nat) : nat = if a < b then a else b

(* Newton's method on the curve's invariant. *)
let invariant (pool : pool) : nat =
  let sum = pool.x + pool.y in
  let rec refine (guess : nat) (turns : nat) : nat =
    let product = guess * guess * guess / (4n * pool.x * pool.y) in
    let next = (amplification * sum + 2n * product) * guess / (abs (amplification - 1n) * guess + 3n * product) in
    if turns = 0n || abs (next - guess) <= 1n then next else refine next (abs (turns - 1n))
  in
  refine sum 64n

(* The reserve of one asset that keeps the invariant when the other has `reserve`. *)
let other_reserve (reserve : nat) (invariant : nat) : nat =
  let constant = invariant * invariant * invariant / (4n * amplification * reserve) in
  let linear = reserve + invariant / amplification in
  let rec refine (guess : nat) (turns : nat) : nat =
    let next = (guess * guess + constant) / minus (2n * guess + linear) invariant "CURVE_BROKEN" in
    if turns = 0n || abs (next - guess) <= 1n then next else refine next (abs (turns - 1n))
  in
  refine invariant 64n

let quote (order : order) (storage : storage) : nat =
  let sold, bought =
    match order.side with
    | Sell_x -> storage.pool.x, storage.pool.y
    | Sell_y -> storage.pool.y, storage.pool.x
  in
  let gross = minus bought (other_reserve (sold + order.units) (invariant storage.pool) + 1n) "POOL_TOO_SHALLOW" in
  gross * minus 10_000n storage.fee_bps "FEE_TOO_HIGH" / 10_000n

let own_account (storage : storage) : account =
  match Big_map.find_opt (Tezos.get_sender ()) storage.accounts with
  | Some account -> account
  | None -> failwith "NO_ACCOUNT"

let with_account (account : account) (storage : storage) : storage =
  { storage with accounts = Big_map.add (Tezos.get_sender ()) account storage.accounts }

let fill (storage, order : storage * order) : storage =
  let account, pool, bought = own_account storage, storage.pool, quote order storage in
  let () = if bought < order.at_least then failwith "PRICE_MOVED" in
  match order.side with
  | Sell_x ->
    let account = { account with free_x = minus account.free_x order.units "NO_FUNDS"; free_y = account.free_y + bought } in
    with_account account { storage with pool = { x = pool.x + order.units; y = minus pool.y bought "POOL_TOO_SHALLOW" } }
  | Sell_y ->
    let account = { account with free_y = minus account.free_y order.units "NO_FUNDS"; free_x = account.free_x + bought } in
    with_account account { storage with pool = { y = pool.y + order.units; x = minus pool.x bought "POOL_TOO_SHALLOW" } }

[@entry]
let trade (orders : order list) (storage : storage) : outcome = [], List.fold_left fill storage orders

[@entry]
let provide (added : pool) (storage : storage) : outcome =
  let account, pool = own_account storage, storage.pool in
  let shares = least (added.x * storage.total_shares / pool.x) (added.y * storage.total_shares / pool.y) in
  let account : account = {
    shares = account.shares + shares;
    free_x = minus account.free_x added.x "NO_FUNDS";
    free_y = minus account.free_y added.y "NO_FUNDS";
  } in
  let pool : pool = { x = pool.x + added.x; y = pool.y + added.y } in
  [], with_account account { storage with pool = pool; total_shares = storage.total_shares + shares }

[@entry]
let withdraw (shares : nat) (storage : storage) : outcome =
  let account, pool = own_account storage, storage.pool in
  let x, y = shares * pool.x / storage.total_shares, shares * pool.y / storage.total_shares in
  let account : account =
    { shares = minus account.shares shares "NO_FUNDS"; free_x = account.free_x + x; free_y = account.free_y + y } in
  let pool : pool = { x = minus pool.x x "POOL_TOO_SHALLOW"; y = minus pool.y y "POOL_TOO_SHALLOW" } in
  [], with_account account { storage with pool = pool; total_shares = minus storage.total_shares shares "NO_FUNDS" }

[@view]
let price (order : order) (storage : storage) : nat = quote order storage

let initial (trader : address) : storage = {
  pool = { x = 5_000_000n; y = 3_000_000n };
  total_shares = 1_000_000n;
  fee_bps = 15n;
  accounts = Big_map.literal [trader, { shares = 0n; free_x = 9_000_000n; free_y = 9_000_000n }];
}
