(* The chain as a running contract sees it, and the operations that it can return. *)

(** The same names, as LIGO 1.5 and later group them. *)
module Next = struct
  (** The account or contract that made this call. *)
  let get_sender () : address = [%external "SENDER"]

  (** The account that signed the whole operation. Never authorise with it. *)
  let get_source () : address = [%external "SOURCE"]

  (** The address of the contract that is running. *)
  let get_self_address () : address = [%external "SELF_ADDRESS"]

  (** The contract's tez, with the amount of this call already in it. *)
  let get_balance () : tez = [%external "BALANCE"]

  (** The tez that this call sent. *)
  let get_amount () : tez = [%external "AMOUNT"]

  (** The time of the block, which is the same for all of its operations. *)
  let get_now () : timestamp = [%external "NOW"]

  (** The least number of seconds between two blocks. *)
  let get_min_block_time () : nat = [%external "MIN_BLOCK_TIME"]

  (** The number of the block. *)
  let get_level () : nat = [%external "LEVEL"]

  (** What tells this chain from others. Put it in anything that is signed. *)
  let get_chain_id () : chain_id = [%external "CHAIN_ID"]

  (** The voting power of all bakers together. *)
  let get_total_voting_power () : nat = [%external "TOTAL_VOTING_POWER"]

  (** The voting power of one baker. *)
  let voting_power (delegate : key_hash) : nat = [%external ("VOTING_POWER", delegate)]

  (** An entrypoint of this contract, such as "%transfer" or "%default". *)
  let self (type param) (entrypoint : string) : param contract = [%external ("SELF", entrypoint)]

  (** The address of a contract, with its entrypoint. *)
  let address (type param) (contract : param contract) : address = [%external ("ADDRESS", contract)]

  (** The account of a key's owner, as something to send tez to. *)
  let implicit_account (owner : key_hash) : unit contract = [%external ("IMPLICIT_ACCOUNT", owner)]

  (** The hash of the key that an implicit account has. `None` for a contract or a rollup. *)
  let is_implicit_account (address : address) : key_hash option = [%external ("IS_IMPLICIT_ACCOUNT", address)]

  (** The address's number in the chain's registry, where it is entered if it is new. A view cannot call this. *)
  let index_address (address : address) : nat = [%external ("INDEX_ADDRESS", address)]

  (** The address's number in the chain's registry, if it has one. *)
  let get_address_index (address : address) : nat option = [%external ("GET_ADDRESS_INDEX", address)]

  (** `None` unless something at the address takes this parameter type. *)
  let get_contract_opt (type param) (address : address) : param contract option = [%external ("CONTRACT", address)]

  (** As `get_contract_opt`, but fails with `error` where that gives `None`. *)
  let get_contract_with_error (type param) (address : address) (error : string) : param contract =
    match get_contract_opt address with None -> failwith error | Some contract -> contract

  (** As `get_contract_opt`, but fails with "bad address for get_contract" where that gives `None`. *)
  let get_contract (type param) (address : address) : param contract =
    get_contract_with_error address "bad address for get_contract"

  (** `entrypoint` is a literal such as "%transfer". *)
  let get_entrypoint_opt (type param) (entrypoint : string) (address : address) : param contract option =
    [%external ("ENTRYPOINT", entrypoint, address)]

  (** As `get_entrypoint_opt`, but fails with "bad address for get_entrypoint" where that gives `None`. *)
  let get_entrypoint (type param) (entrypoint : string) (address : address) : param contract =
    match get_entrypoint_opt entrypoint address with
    | None -> failwith "bad address for get_entrypoint"
    | Some contract -> contract

  (** What a time-locked chest holds, or `None` if the key does not fit it and its time. *)
  let open_chest (key : chest_key) (chest : chest) (time : nat) : bytes option =
    [%external ("OPEN_CHEST", key, chest, time)]

  (** Stands in a branch that cannot be reached, since no value has the type `never`. *)
  let never (type a) (impossible : never) : a = [%external ("NEVER", impossible)]

  (** Whether the product of the BLS12-381 pairings of these points is one. *)
  let pairing_check (pairs : (bls12_381_g1 * bls12_381_g2) list) : bool = [%external ("PAIRING_CHECK", pairs)]

  (** The global constant with this hash. *)
  let constant (type a) (hash : string) : a = [%external ("CONSTANT", hash)]

  (** Operations. Each happens only if the entrypoint returns it, and only after the entrypoint has ended. *)
  module Operation = struct
    (** `code` may name constants and functions, but no value that is only known at run time. *)
    [@any_arity]
    let create_contract (type param storage) (code : (param, storage) entrypoint) (delegate : key_hash option)
      (amount : tez) (storage : storage) : operation * address =
      [%external ("CREATE_CONTRACT", code, delegate, amount, storage)]

    (** Makes a baker the contract's delegate, or with `None` withdraws the delegation. *)
    let set_delegate (delegate : key_hash option) : operation = [%external ("SET_DELEGATE", delegate)]

    (** Calls a contract with an argument and an amount. To pay an account, the argument is unit. *)
    let transaction (type param) (param : param) (amount : tez) (target : param contract) : operation =
      [%external ("TRANSFER_TOKENS", param, amount, target)]

    (** `tag` is a literal such as "%minted". *)
    let emit (type event) (tag : string) (event : event) : operation = [%external ("EMIT", tag, event)]
  end

  (** Shielded transactions. *)
  module Sapling = struct
    (** A shielded pool with nothing in it. *)
    let empty_state (type memo) : memo sapling_state = [%external "SAPLING_EMPTY_STATE"]

    (** The bound data, the change of balance and the new pool, or `None` if the transaction is not valid. *)
    let verify_update (type memo) (transaction : memo sapling_transaction) (state : memo sapling_state)
      : (bytes * (int * memo sapling_state)) option =
      [%external ("SAPLING_VERIFY_UPDATE", transaction, state)]
  end

  (** Tickets: amounts of something that a contract vouches for, and that cannot be copied. *)
  module Ticket = struct
    (** `None` if the amount is zero. *)
    let create (type a) (value : a) (amount : nat) : a ticket option = [%external ("TICKET", value, amount)]

    (** Two tickets of these amounts, or `None` unless they are above zero and add up to its own. *)
    let split (type a) (ticket : a ticket) (amounts : nat * nat) : (a ticket * a ticket) option =
      [%external ("SPLIT_TICKET", ticket, amounts)]

    (** One ticket for both, or `None` unless their ticketers and values are the same. *)
    let join (type a) (tickets : a ticket * a ticket) : a ticket option = [%external ("JOIN_TICKETS", tickets)]

    (** The ticketer, the value and the amount, and the ticket itself to use from here on. *)
    let read (type a) (ticket : a ticket) : (address * (a * nat)) * a ticket = [%external ("READ_TICKET", ticket)]
  end

  (** Views of other contracts, which run at once and change nothing. *)
  module View = struct
    (** `name` is a literal. `None` if there is no such view with these types. *)
    let call (type param result) (name : string) (param : param) (address : address) : result option =
      [%external ("VIEW", name, param, address)]
  end
end

include Next

let create_contract = Operation.create_contract
let set_delegate = Operation.set_delegate
let transaction = Operation.transaction
let emit = Operation.emit
let call_view = View.call
let create_ticket = Ticket.create
let split_ticket = Ticket.split
let join_tickets = Ticket.join
let read_ticket = Ticket.read
let sapling_empty_state = Sapling.empty_state
let sapling_verify_update = Sapling.verify_update
