module Next = struct
  (** The account or contract that made this call. *)
  let get_sender () : address = [%external "SENDER"]

  (** The account that signed the whole operation. Never authorise with it. *)
  let get_source () : address = [%external "SOURCE"]

  let get_self_address () : address = [%external "SELF_ADDRESS"]
  let get_balance () : tez = [%external "BALANCE"]
  let get_amount () : tez = [%external "AMOUNT"]
  let get_now () : timestamp = [%external "NOW"]
  let get_min_block_time () : nat = [%external "MIN_BLOCK_TIME"]
  let get_level () : nat = [%external "LEVEL"]
  let get_chain_id () : chain_id = [%external "CHAIN_ID"]
  let get_total_voting_power () : nat = [%external "TOTAL_VOTING_POWER"]
  let voting_power (delegate : key_hash) : nat = [%external ("VOTING_POWER", delegate)]

  (** An entrypoint of this contract, such as "%transfer" or "%default". *)
  let self (type param) (entrypoint : string) : param contract = [%external ("SELF", entrypoint)]

  let address (type param) (contract : param contract) : address = [%external ("ADDRESS", contract)]
  let implicit_account (owner : key_hash) : unit contract = [%external ("IMPLICIT_ACCOUNT", owner)]

  (** The hash of the key that an implicit account has. `None` for a contract or a rollup. *)
  let is_implicit_account (address : address) : key_hash option = [%external ("IS_IMPLICIT_ACCOUNT", address)]

  (** The address's number in the chain's registry, where it is entered if it is new. A view cannot call this. *)
  let index_address (address : address) : nat = [%external ("INDEX_ADDRESS", address)]

  (** The address's number in the chain's registry, if it has one. *)
  let get_address_index (address : address) : nat option = [%external ("GET_ADDRESS_INDEX", address)]

  (** `None` unless something at the address takes this parameter type. *)
  let get_contract_opt (type param) (address : address) : param contract option = [%external ("CONTRACT", address)]

  let get_contract_with_error (type param) (address : address) (error : string) : param contract =
    match get_contract_opt address with None -> failwith error | Some contract -> contract

  let get_contract (type param) (address : address) : param contract =
    get_contract_with_error address "bad address for get_contract"

  (** `entrypoint` is a literal such as "%transfer". *)
  let get_entrypoint_opt (type param) (entrypoint : string) (address : address) : param contract option =
    [%external ("ENTRYPOINT", entrypoint, address)]

  let get_entrypoint (type param) (entrypoint : string) (address : address) : param contract =
    match get_entrypoint_opt entrypoint address with
    | None -> failwith "bad address for get_entrypoint"
    | Some contract -> contract

  let open_chest (key : chest_key) (chest : chest) (time : nat) : bytes option =
    [%external ("OPEN_CHEST", key, chest, time)]

  let never (type a) (impossible : never) : a = [%external ("NEVER", impossible)]
  let pairing_check (pairs : (bls12_381_g1 * bls12_381_g2) list) : bool = [%external ("PAIRING_CHECK", pairs)]

  (** The global constant with this hash. *)
  let constant (type a) (hash : string) : a = [%external ("CONSTANT", hash)]

  module Operation = struct
    (** `code` may name constants and functions, but no value that is only known at run time. *)
    [@any_arity]
    let create_contract (type param storage) (code : (param, storage) entrypoint) (delegate : key_hash option)
      (amount : tez) (storage : storage) : operation * address =
      [%external ("CREATE_CONTRACT", code, delegate, amount, storage)]

    let set_delegate (delegate : key_hash option) : operation = [%external ("SET_DELEGATE", delegate)]

    let transaction (type param) (param : param) (amount : tez) (target : param contract) : operation =
      [%external ("TRANSFER_TOKENS", param, amount, target)]

    (** `tag` is a literal such as "%minted". *)
    let emit (type event) (tag : string) (event : event) : operation = [%external ("EMIT", tag, event)]
  end

  module Sapling = struct
    let empty_state (type memo) : memo sapling_state = [%external "SAPLING_EMPTY_STATE"]

    let verify_update (type memo) (transaction : memo sapling_transaction) (state : memo sapling_state)
      : (bytes * (int * memo sapling_state)) option =
      [%external ("SAPLING_VERIFY_UPDATE", transaction, state)]
  end

  module Ticket = struct
    (** `None` if the amount is zero. *)
    let create (type a) (value : a) (amount : nat) : a ticket option = [%external ("TICKET", value, amount)]

    let split (type a) (ticket : a ticket) (amounts : nat * nat) : (a ticket * a ticket) option =
      [%external ("SPLIT_TICKET", ticket, amounts)]

    let join (type a) (tickets : a ticket * a ticket) : a ticket option = [%external ("JOIN_TICKETS", tickets)]

    (** The ticketer, the value and the amount, and the ticket itself to use from here on. *)
    let read (type a) (ticket : a ticket) : (address * (a * nat)) * a ticket = [%external ("READ_TICKET", ticket)]
  end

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
