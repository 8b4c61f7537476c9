(* The types and errors of TZIP-12, and the metadata of TZIP-16. Layouts are spelt out so that no edition changes them. *)

(** Where some of a token goes. *)
type destination = [@layout comb] { to_ : address; token_id : nat; amount : nat }

(** What one owner sends. *)
type transfer = [@layout comb] { from_ : address; txs : destination list }

(** An owner and a token. *)
type balance_request = [@layout comb] { owner : address; token_id : nat }

(** The answer to one request. *)
type balance_response = [@layout comb] { request : balance_request; balance : nat }

(** Requests, and the entrypoint that gets the answers. *)
type balance_of = [@layout comb] { requests : balance_request list; callback : balance_response list contract }

(** A permission to move one of an owner's tokens. *)
type operator = [@layout comb] { owner : address; operator : address; token_id : nat }

(** Gives or withdraws a permission. *)
type operator_update = [@layout comb] | Add_operator of operator | Remove_operator of operator

(** A token's identifier, and its name and the like. *)
type token_metadata = [@layout comb] { token_id : nat; token_info : (string, bytes) map }

(** Tokens to mint or to burn. *)
type holding = [@layout comb] { owner : address; token_id : nat; amount : nat }

(** Who may move tokens. *)
type operator_policy = [@layout comb] | No_transfer | Owner_transfer | Owner_or_operator_transfer

(** Whether an owner is called when its tokens move. *)
type hook_policy = [@layout comb] | Owner_no_hook | Optional_owner_hook | Required_owner_hook

(** Who may move tokens, and who is told. *)
type policy = [@layout comb] { operator : operator_policy; receiver : hook_policy; sender : hook_policy }

(** The policy of a token that states none. *)
let default_policy : policy = { operator = Owner_or_operator_transfer; receiver = Owner_no_hook; sender = Owner_no_hook }

(** The strings that a token fails with. *)
module Errors = struct
  (** There is no token with this identifier. *)
  let token_undefined = "FA2_TOKEN_UNDEFINED"

  (** The owner has too few. *)
  let insufficient_balance = "FA2_INSUFFICIENT_BALANCE"

  (** The policy allows no transfer. *)
  let tx_denied = "FA2_TX_DENIED"

  (** Only the owner may do this. *)
  let not_owner = "FA2_NOT_OWNER"

  (** Only the owner or its operator may do this. *)
  let not_operator = "FA2_NOT_OPERATOR"

  (** The policy has no operators. *)
  let operators_unsupported = "FA2_OPERATORS_UNSUPPORTED"

  (** The receiver's hook refused the transfer. *)
  let receiver_hook_failed = "FA2_RECEIVER_HOOK_FAILED"

  (** The sender's hook refused the transfer. *)
  let sender_hook_failed = "FA2_SENDER_HOOK_FAILED"

  (** The policy asks for a hook that the receiver lacks. *)
  let receiver_hook_undefined = "FA2_RECEIVER_HOOK_UNDEFINED"

  (** The policy asks for a hook that the sender lacks. *)
  let sender_hook_undefined = "FA2_SENDER_HOOK_UNDEFINED"

  (** The transfer hook has no entrypoint of the right type. *)
  let transfer_hook_undefined = "TRANSFER_HOOK_UNDEFINED"

  (** A token with this identifier exists already. *)
  let used_token_id = "USED_TOKEN_ID"

  (** Only an admin may do this. *)
  let not_an_admin = "NOT_AN_ADMIN"

  (** Only the nominee may confirm. *)
  let not_a_pending_admin = "NOT_A_PENDING_ADMIN"

  (** The last admin cannot be removed. *)
  let last_admin = "LAST_ADMIN"

  (** Only a minter may do this. *)
  let not_a_minter = "NOT_A_MINTER"

  (** The token is paused. *)
  let paused = "PAUSED"

  (** Minting has been stopped for good. *)
  let frozen = "FROZEN"

  (** The entrypoint takes no tez. *)
  let tez_refused = "TEZ_REFUSED"
end

(** Tez sent to a token would be locked in it for ever. *)
let refuse_tez () : unit = if Tezos.get_amount () <> 0mutez then failwith Errors.tez_refused

(** The contract's own metadata, and that of its tokens. *)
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
