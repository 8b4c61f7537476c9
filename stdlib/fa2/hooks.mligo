(** Calls that tell other contracts of moving tokens. Any of them can refuse the move by failing. *)
module Hooks = struct
  (** `to_` is `None` in a burn. *)
  type destination = [@layout comb] { to_ : address option; token_id : nat; amount : nat }

  (** `from_` is `None` in a mint. *)
  type movement = [@layout comb] { from_ : address option; txs : destination list }

  (** The parameter of `%tokens_sent`, `%tokens_received` and `%tokens_transferred_hook`. *)
  type call = [@layout comb] { batch : movement list; operator : address }

  (** A transfer with no `txs` is left out unless it is the caller's own: nobody has checked who may speak for `from_`. *)
  let of_transfers (batch : transfer list) : movement list =
    let movement (transfer : transfer) : movement =
      let txs : destination list =
        List.map (fun tx : destination -> { to_ = Some tx.to_; token_id = tx.token_id; amount = tx.amount }) transfer.txs in
      { from_ = Some transfer.from_; txs = txs } in
    let add ((transfer, later) : transfer * movement list) : movement list =
      if List.size transfer.txs = 0n && transfer.from_ <> Tezos.get_sender () then later else movement transfer :: later in
    List.fold_right add batch []

  (** A mint, as hooks are told of it. *)
  let of_mint (holdings : holding list) : movement list =
    let destination (holding : holding) : destination =
      { to_ = Some holding.owner; token_id = holding.token_id; amount = holding.amount } in
    [{ from_ = None; txs = List.map destination holdings }]

  (** A burn, as hooks are told of it. *)
  let of_burn (holdings : holding list) : movement list =
    let movement (holding : holding) : movement =
      { from_ = Some holding.owner; txs = [{ to_ = None; token_id = holding.token_id; amount = holding.amount }] } in
    List.map movement holdings

  [@private]
  let notify (hook : call contract) (batch : movement list) : operation =
    Tezos.transaction { batch = batch; operator = Tezos.get_sender () } 0mutez hook

  [@private]
  let noted (owner : address option) (owners : address set) : address set =
    match owner with Some owner -> Set.add owner owners | None -> owners

  [@private]
  let call_each (policy : hook_policy) (owners : unit -> address set) (find : address -> call contract option)
    (error : string) (batch : movement list) (later : operation list) : operation list =
    let add (is_required : bool) : operation list =
      let mut operations = later in
      let () =
        for owner in owners () do
          match find owner with
          | Some hook -> operations := notify hook batch :: operations
          | None -> if is_required then failwith error
        done in
      operations in
    match policy with Owner_no_hook -> later | Optional_owner_hook -> add false | Required_owner_hook -> add true

  (** Calls each sender and then each receiver once with the whole batch, as far as the policy asks. *)
  let call_owners (policy : policy) (batch : movement list) : operation list =
    let senders () : address set =
      List.fold_left (fun (owners, movement : address set * movement) -> noted movement.from_ owners) Set.empty batch in
    let receivers () : address set =
      let mut owners : address set = Set.empty in
      let () = for movement in batch do for tx in movement.txs do owners := noted tx.to_ owners done done in
      owners in
    let received (owner : address) : call contract option = Tezos.get_entrypoint_opt "%tokens_received" owner in
    let sent (owner : address) : call contract option = Tezos.get_entrypoint_opt "%tokens_sent" owner in
    let later = call_each policy.receiver receivers received Errors.receiver_hook_undefined batch [] in
    call_each policy.sender senders sent Errors.sender_hook_undefined batch later

  (** Fails unless the contract at this address can be a transfer hook. *)
  let find_contract (hook : address) : call contract =
    Option.value_with_error Errors.transfer_hook_undefined (Tezos.get_entrypoint_opt "%tokens_transferred_hook" hook)

  (** Calls the transfer hook at this address with the whole batch. *)
  let call_contract (hook : address) (batch : movement list) : operation list = [notify (find_contract hook) batch]
end
