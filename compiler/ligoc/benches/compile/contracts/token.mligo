(* A multi-asset FA2 token with an administrator, minting, burning and a pause. *)

module Errors = struct
  let undefined_token : string = "FA2_TOKEN_UNDEFINED"
  let insufficient_balance : string = "FA2_INSUFFICIENT_BALANCE"
  let not_owner : string = "FA2_NOT_OWNER"
  let not_operator : string = "FA2_NOT_OPERATOR"
  let not_admin : string = "NOT_ADMIN"
  let paused : string = "PAUSED"
end

let require (condition : bool) (error : string) : unit = if not condition then failwith error

module Admin = struct
  type t = { current : address; proposed : address option; paused : bool }

  let check (admin : t) : unit = require (Tezos.get_sender () = admin.current) Errors.not_admin

  let check_running (admin : t) : unit = require (not admin.paused) Errors.paused

  let propose (successor : address) (admin : t) : t =
    let () = check admin in
    { admin with proposed = Some successor }

  let accept (admin : t) : t =
    match admin.proposed with
    | None -> failwith "NOBODY_PROPOSED"
    | Some successor ->
      let () = require (Tezos.get_sender () = successor) "NOT_PROPOSED" in
      { admin with current = successor; proposed = None }
end

module Ledger = struct
  type t = (address * nat, nat) big_map

  let balance (owner : address) (token : nat) (ledger : t) : nat =
    match Big_map.find_opt (owner, token) ledger with
    | Some units -> units
    | None -> 0n

  let set (owner : address) (token : nat) (units : nat) (ledger : t) : t =
    Big_map.update (owner, token) (if units = 0n then None else Some units) ledger

  let credit (owner : address) (token : nat) (units : nat) (ledger : t) : t =
    set owner token (balance owner token ledger + units) ledger

  let debit (owner : address) (token : nat) (units : nat) (ledger : t) : t =
    let held = balance owner token ledger in
    let () = require (held >= units) Errors.insufficient_balance in
    set owner token (abs (held - units)) ledger
end

type operator = [@layout comb] { owner : address; operator : address; token_id : nat }
type operator_change = [@layout comb] | Add_operator of operator | Remove_operator of operator
type destination = [@layout comb] { to_ : address; token_id : nat; amount : nat }
type transfer = [@layout comb] { from_ : address; txs : destination list }
type request = [@layout comb] { owner : address; token_id : nat }
type response = [@layout comb] { request : request; balance : nat }
type balance_query = [@layout comb] { requests : request list; callback : response list contract }
type token_metadata = [@layout comb] { token_id : nat; token_info : (string, bytes) map }
type issue = [@layout comb] { holder : address; token : nat; units : nat }

type storage = {
  admin : Admin.t;
  ledger : Ledger.t;
  operators : (operator, unit) big_map;
  supplies : (nat, nat) big_map;
  token_metadata : (nat, token_metadata) big_map;
  metadata : (string, bytes) big_map;
}

type outcome = operation list * storage

let supply (token : nat) (storage : storage) : nat =
  match Big_map.find_opt token storage.supplies with
  | Some units -> units
  | None -> failwith Errors.undefined_token

let check_token (token : nat) (storage : storage) : unit =
  require (Big_map.mem token storage.token_metadata) Errors.undefined_token

let check_spender (owner : address) (token : nat) (storage : storage) : unit =
  let sender = Tezos.get_sender () in
  let grant : operator = { owner = owner; operator = sender; token_id = token } in
  if sender <> owner then require (Big_map.mem grant storage.operators) Errors.not_operator

[@entry]
let transfer (batch : transfer list) (storage : storage) : outcome =
  let () = Admin.check_running storage.admin in
  let send (ledger, transfer : Ledger.t * transfer) : Ledger.t =
    let move (ledger, tx : Ledger.t * destination) : Ledger.t =
      let () = check_token tx.token_id storage in
      let () = check_spender transfer.from_ tx.token_id storage in
      Ledger.credit tx.to_ tx.token_id tx.amount (Ledger.debit transfer.from_ tx.token_id tx.amount ledger)
    in
    List.fold_left move ledger transfer.txs
  in
  [], { storage with ledger = List.fold_left send storage.ledger batch }

[@entry]
let balance_of (query : balance_query) (storage : storage) : outcome =
  let answer (request : request) : response =
    let () = check_token request.token_id storage in
    { request = request; balance = Ledger.balance request.owner request.token_id storage.ledger }
  in
  [Tezos.transaction (List.map answer query.requests) 0tez query.callback], storage

[@entry]
let update_operators (changes : operator_change list) (storage : storage) : outcome =
  let apply (operators, change : (operator, unit) big_map * operator_change) : (operator, unit) big_map =
    match change with
    | Add_operator grant ->
      let () = require (grant.owner = Tezos.get_sender ()) Errors.not_owner in
      Big_map.add grant () operators
    | Remove_operator grant ->
      let () = require (grant.owner = Tezos.get_sender ()) Errors.not_owner in
      Big_map.remove grant operators
  in
  [], { storage with operators = List.fold_left apply storage.operators changes }

[@entry]
let create_token (token : token_metadata) (storage : storage) : outcome =
  let () = Admin.check storage.admin in
  let () = require (not Big_map.mem token.token_id storage.token_metadata) "TOKEN_EXISTS" in
  let token_metadata = Big_map.add token.token_id token storage.token_metadata in
  [], { storage with token_metadata = token_metadata; supplies = Big_map.add token.token_id 0n storage.supplies }

[@entry]
let mint (issues : issue list) (storage : storage) : outcome =
  let () = Admin.check storage.admin in
  let mint_one (storage, issue : storage * issue) : storage =
    let supplies = Big_map.add issue.token (supply issue.token storage + issue.units) storage.supplies in
    { storage with supplies = supplies; ledger = Ledger.credit issue.holder issue.token issue.units storage.ledger }
  in
  [], List.fold_left mint_one storage issues

[@entry]
let burn (issues : issue list) (storage : storage) : outcome =
  let () = Admin.check_running storage.admin in
  let burn_one (storage, issue : storage * issue) : storage =
    let () = check_spender issue.holder issue.token storage in
    let ledger = Ledger.debit issue.holder issue.token issue.units storage.ledger in
    let supplies = Big_map.add issue.token (abs (supply issue.token storage - issue.units)) storage.supplies in
    { storage with supplies = supplies; ledger = ledger }
  in
  [], List.fold_left burn_one storage issues

[@entry]
let propose_admin (successor : address) (storage : storage) : outcome =
  [], { storage with admin = Admin.propose successor storage.admin }

[@entry]
let accept_admin () (storage : storage) : outcome = [], { storage with admin = Admin.accept storage.admin }

[@entry]
let pause (paused : bool) (storage : storage) : outcome =
  let () = Admin.check storage.admin in
  [], { storage with admin = { storage.admin with paused = paused } }

[@view]
let get_balance (request : request) (storage : storage) : nat =
  let () = check_token request.token_id storage in
  Ledger.balance request.owner request.token_id storage.ledger

[@view]
let total_supply (token : nat) (storage : storage) : nat = supply token storage

let initial (admin : address) : storage = {
  admin = { current = admin; proposed = None; paused = false };
  ledger = Big_map.empty;
  operators = Big_map.empty;
  supplies = Big_map.empty;
  token_metadata = Big_map.empty;
  metadata = Big_map.empty;
}
