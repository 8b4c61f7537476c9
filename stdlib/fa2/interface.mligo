(* The types and errors of TZIP-12, and the metadata of TZIP-16. Layouts are spelt out so that no edition changes them. *)

type destination = [@layout comb] { to_ : address; token_id : nat; amount : nat }
type transfer = [@layout comb] { from_ : address; txs : destination list }
type balance_request = [@layout comb] { owner : address; token_id : nat }
type balance_response = [@layout comb] { request : balance_request; balance : nat }
type balance_of = [@layout comb] { requests : balance_request list; callback : balance_response list contract }
type operator = [@layout comb] { owner : address; operator : address; token_id : nat }
type operator_update = [@layout comb] | Add_operator of operator | Remove_operator of operator
type token_metadata = [@layout comb] { token_id : nat; token_info : (string, bytes) map }

(** Tokens to mint or to burn. *)
type holding = [@layout comb] { owner : address; token_id : nat; amount : nat }

(** Who may move tokens. *)
type operator_policy = [@layout comb] | No_transfer | Owner_transfer | Owner_or_operator_transfer

(** Whether an owner is called when its tokens move. *)
type hook_policy = [@layout comb] | Owner_no_hook | Optional_owner_hook | Required_owner_hook

type policy = [@layout comb] { operator : operator_policy; receiver : hook_policy; sender : hook_policy }

(** The policy of a token that states none. *)
let default_policy : policy = { operator = Owner_or_operator_transfer; receiver = Owner_no_hook; sender = Owner_no_hook }

module Errors = struct
  let token_undefined = "FA2_TOKEN_UNDEFINED"
  let insufficient_balance = "FA2_INSUFFICIENT_BALANCE"
  let tx_denied = "FA2_TX_DENIED"
  let not_owner = "FA2_NOT_OWNER"
  let not_operator = "FA2_NOT_OPERATOR"
  let operators_unsupported = "FA2_OPERATORS_UNSUPPORTED"
  let receiver_hook_failed = "FA2_RECEIVER_HOOK_FAILED"
  let sender_hook_failed = "FA2_SENDER_HOOK_FAILED"
  let receiver_hook_undefined = "FA2_RECEIVER_HOOK_UNDEFINED"
  let sender_hook_undefined = "FA2_SENDER_HOOK_UNDEFINED"

  (* TZIP-12 leaves the rest to each token. *)
  let transfer_hook_undefined = "TRANSFER_HOOK_UNDEFINED"
  let used_token_id = "USED_TOKEN_ID"
  let not_an_admin = "NOT_AN_ADMIN"
  let not_a_pending_admin = "NOT_A_PENDING_ADMIN"
  let last_admin = "LAST_ADMIN"
  let not_a_minter = "NOT_A_MINTER"
  let paused = "PAUSED"
  let frozen = "FROZEN"
  let tez_refused = "TEZ_REFUSED"
end

(** Tez sent to a token would be locked in it for ever. *)
let refuse_tez () : unit = if Tezos.get_amount () <> 0mutez then failwith Errors.tez_refused

module Metadata = struct
  (** Wallets look for it in a field named `metadata`. *)
  type t = (string, bytes) big_map

  (** Points to a JSON document, by a URI such as `ipfs://…` in UTF-8. *)
  let of_uri (uri : bytes) : t = Big_map.literal [("", uri)]

  (** Keeps a JSON document in the storage itself. *)
  let of_json (document : bytes) : t = Big_map.literal [("", [%bytes "tezos-storage:content"]); ("content", document)]

  (** A token's `token_info`. Each part is UTF-8, and `decimals` is written in digits. *)
  let token_info (name : bytes) (symbol : bytes) (decimals : bytes) : (string, bytes) map =
    Map.literal [("name", name); ("symbol", symbol); ("decimals", decimals)]
end
