(* The three kinds of token. Each has the ledger that TZIP-12 gives it, so that indexers find the balances.
   Minting and burning check no permission: that is for the entrypoint that calls them. *)

[@private] type catalogue = (nat, token_metadata) big_map

[@private]
let catalogued (token : token_metadata) (catalogue : catalogue) : catalogue =
  if Big_map.mem token.token_id catalogue then failwith Errors.used_token_id
  else Big_map.add token.token_id token catalogue

[@private]
let held (type key) (key : key) (counts : (key, nat) big_map) : nat = Option.value 0n (Big_map.find_opt key counts)

(* Adds `change`, which may be negative. A count of zero takes no storage. *)
[@private] [@no_inline]
let adjust (type key) (key : key) (change : int) (counts : (key, nat) big_map) : (key, nat) big_map =
  let count = Option.value_with_error Errors.insufficient_balance (is_nat (held key counts + change)) in
  Big_map.update key (if count = 0n then None else Some count) counts

[@private]
let answer (balance : balance_request -> nat) (query : balance_of) : operation =
  let respond (request : balance_request) : balance_response = { request = request; balance = balance request } in
  Tezos.transaction (List.map respond query.requests) 0mutez query.callback

(** Tokens of which there is one each. *)
module Nft = struct
  (** The ledger, the operators and the metadata, to keep in the storage. *)
  type t = [@layout comb] { ledger : (nat, address) big_map; operators : Operators.t; token_metadata : catalogue }

  (** A new token and its first owner. *)
  type minted = [@layout comb] { owner : address; token_id : nat; token_info : (string, bytes) map }

  (** No token at all. *)
  let empty : t = { ledger = Big_map.empty; operators = Big_map.empty; token_metadata = Big_map.empty }

  [@private]
  let owner_of (token_id : nat) (ledger : (nat, address) big_map) : address =
    Option.value_with_error Errors.token_undefined (Big_map.find_opt token_id ledger)

  (** How many of a token an owner has. Fails if the token is undefined. *)
  let balance (request : balance_request) (assets : t) : nat =
    if owner_of request.token_id assets.ledger = request.owner then 1n else 0n

  (** How many of a token there are. Fails if it is undefined. *)
  let total_supply (token_id : nat) (assets : t) : nat =
    if Big_map.mem token_id assets.ledger then 1n else failwith Errors.token_undefined

  (** The operation that answers a `balance_of` call. *)
  let balance_of (query : balance_of) (assets : t) : operation = answer (fun request -> balance request assets) query

  (** Makes the transfers in order. Fails unless the policy lets the caller make each. *)
  let transfer (policy : policy) (batch : transfer list) (assets : t) : t =
    let mut ledger = assets.ledger in
    let () =
      for transfer in batch do
        let () = Operators.require_transfers policy in
        for tx in transfer.txs do
          let owner = owner_of tx.token_id ledger in
          let () = Operators.authorise policy transfer.from_ tx.token_id assets.operators in
          if tx.amount <> 0n then
            if tx.amount = 1n && owner = transfer.from_ then ledger := Big_map.add tx.token_id tx.to_ ledger
            else failwith Errors.insufficient_balance
        done
      done in
    { assets with ledger = ledger }

  (** Applies the caller's updates of its own operators. *)
  let update_operators (policy : policy) (updates : operator_update list) (assets : t) : t =
    { assets with operators = Operators.update policy updates assets.operators }

  (** Adds tokens. It checks no permission. *)
  let mint (tokens : minted list) (assets : t) : t =
    let add ((assets, token) : t * minted) : t =
      let metadata : token_metadata = { token_id = token.token_id; token_info = token.token_info } in
      { assets with
        token_metadata = catalogued metadata assets.token_metadata;
        ledger = Big_map.add token.token_id token.owner assets.ledger } in
    List.fold_left add assets tokens

  (** What minting these tokens gives to whom. *)
  let holdings (tokens : minted list) : holding list =
    List.map (fun (token : minted) : holding -> { owner = token.owner; token_id = token.token_id; amount = 1n }) tokens

  (** A burnt token is undefined, and its identifier is free again. *)
  let burn (holdings : holding list) (assets : t) : t =
    let remove ((assets, holding) : t * holding) : t =
      let owner = owner_of holding.token_id assets.ledger in
      if holding.amount = 0n then assets
      else if holding.amount = 1n && owner = holding.owner then
        { assets with
          ledger = Big_map.remove holding.token_id assets.ledger;
          token_metadata = Big_map.remove holding.token_id assets.token_metadata }
      else failwith Errors.insufficient_balance in
    List.fold_left remove assets holdings
end

(** One fungible token, whose identifier is 0. *)
module Single = struct
  (** The ledger, the operators and the metadata, to keep in the storage. *)
  type t =
    [@layout comb]
    { ledger : (address, nat) big_map; operators : Operators.t; token_metadata : catalogue; total_supply : nat }

  (** The token with this `token_info`, and none of it in circulation. *)
  let create (token_info : (string, bytes) map) : t =
    let token : token_metadata = { token_id = 0n; token_info = token_info } in
    { ledger = Big_map.empty; operators = Big_map.empty; token_metadata = Big_map.literal [(0n, token)]; total_supply = 0n }

  [@private] let require (token_id : nat) : unit = if token_id <> 0n then failwith Errors.token_undefined

  (** How many of a token an owner has. Fails if the token is undefined. *)
  let balance (request : balance_request) (assets : t) : nat =
    let () = require request.token_id in
    held request.owner assets.ledger

  (** How many of a token there are. Fails if it is undefined. *)
  let total_supply (token_id : nat) (assets : t) : nat =
    let () = require token_id in
    assets.total_supply

  (** The operation that answers a `balance_of` call. *)
  let balance_of (query : balance_of) (assets : t) : operation = answer (fun request -> balance request assets) query

  (** Makes the transfers in order. Fails unless the policy lets the caller make each. *)
  let transfer (policy : policy) (batch : transfer list) (assets : t) : t =
    let mut ledger = assets.ledger in
    let () =
      for transfer in batch do
        let () = Operators.require_transfers policy in
        for tx in transfer.txs do
          let () = require tx.token_id in
          let () = Operators.authorise policy transfer.from_ tx.token_id assets.operators in
          ledger := adjust tx.to_ (int tx.amount) (adjust transfer.from_ (-tx.amount) ledger)
        done
      done in
    { assets with ledger = ledger }

  (** Applies the caller's updates of its own operators. *)
  let update_operators (policy : policy) (updates : operator_update list) (assets : t) : t =
    { assets with operators = Operators.update policy updates assets.operators }

  [@private]
  let issue (sign : int) (holdings : holding list) (assets : t) : t =
    let change ((assets, holding) : t * holding) : t =
      let () = require holding.token_id in
      let ledger = adjust holding.owner (sign * holding.amount) assets.ledger in
      { assets with ledger = ledger; total_supply = abs (assets.total_supply + sign * holding.amount) } in
    List.fold_left change assets holdings

  (** Adds tokens. It checks no permission. *)
  let mint (holdings : holding list) (assets : t) : t = issue 1 holdings assets

  (** Takes tokens away. It checks no permission. *)
  let burn (holdings : holding list) (assets : t) : t = issue (-1) holdings assets
end

(** Any number of fungible tokens. *)
module Multi = struct
  (** The ledger, the operators and the metadata, to keep in the storage. *)
  type t =
    [@layout comb]
    { ledger : (address * nat, nat) big_map;
      operators : Operators.t;
      token_metadata : catalogue;
      total_supply : (nat, nat) big_map }

  (** No token at all. *)
  let empty : t =
    { ledger = Big_map.empty; operators = Big_map.empty; token_metadata = Big_map.empty; total_supply = Big_map.empty }

  (** Defines a token, with none of it in circulation. *)
  let create_token (token : token_metadata) (assets : t) : t =
    { assets with token_metadata = catalogued token assets.token_metadata }

  [@private]
  let require (token_id : nat) (catalogue : catalogue) : unit =
    if not Big_map.mem token_id catalogue then failwith Errors.token_undefined

  (** How many of a token an owner has. Fails if the token is undefined. *)
  let balance (request : balance_request) (assets : t) : nat =
    let () = require request.token_id assets.token_metadata in
    held (request.owner, request.token_id) assets.ledger

  (** How many of a token there are. Fails if it is undefined. *)
  let total_supply (token_id : nat) (assets : t) : nat =
    let () = require token_id assets.token_metadata in
    held token_id assets.total_supply

  (** The operation that answers a `balance_of` call. *)
  let balance_of (query : balance_of) (assets : t) : operation = answer (fun request -> balance request assets) query

  (** Makes the transfers in order. Fails unless the policy lets the caller make each. *)
  let transfer (policy : policy) (batch : transfer list) (assets : t) : t =
    let mut ledger = assets.ledger in
    let () =
      for transfer in batch do
        let () = Operators.require_transfers policy in
        for tx in transfer.txs do
          let () = require tx.token_id assets.token_metadata in
          let () = Operators.authorise policy transfer.from_ tx.token_id assets.operators in
          ledger := adjust (tx.to_, tx.token_id) (int tx.amount) (adjust (transfer.from_, tx.token_id) (-tx.amount) ledger)
        done
      done in
    { assets with ledger = ledger }

  (** Applies the caller's updates of its own operators. *)
  let update_operators (policy : policy) (updates : operator_update list) (assets : t) : t =
    { assets with operators = Operators.update policy updates assets.operators }

  [@private]
  let issue (sign : int) (holdings : holding list) (assets : t) : t =
    let change ((assets, holding) : t * holding) : t =
      let () = require holding.token_id assets.token_metadata in
      let ledger = adjust (holding.owner, holding.token_id) (sign * holding.amount) assets.ledger in
      { assets with ledger = ledger; total_supply = adjust holding.token_id (sign * holding.amount) assets.total_supply } in
    List.fold_left change assets holdings

  (** Adds tokens. It checks no permission. *)
  let mint (holdings : holding list) (assets : t) : t = issue 1 holdings assets

  (** Takes tokens away. It checks no permission. *)
  let burn (holdings : holding list) (assets : t) : t = issue (-1) holdings assets
end
