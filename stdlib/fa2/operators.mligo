(** Who may move whose tokens. *)
module Operators = struct
  (** By owner, operator and token. *)
  type t = (address * (address * nat), unit) big_map

  (** Whether this permission has been given. *)
  let mem (entry : operator) (operators : t) : bool = Big_map.mem (entry.owner, (entry.operator, entry.token_id)) operators

  (** Fails if the policy allows no transfer at all, not even one that moves nothing. *)
  let require_transfers (policy : policy) : unit =
    match policy.operator with
    | No_transfer -> failwith Errors.tx_denied
    | Owner_transfer -> ()
    | Owner_or_operator_transfer -> ()

  (** Fails unless the policy lets the caller move this token of `owner`. *)
  let authorise (policy : policy) (owner : address) (token_id : nat) (operators : t) : unit =
    let caller = Tezos.get_sender () in
    match policy.operator with
    | No_transfer -> failwith Errors.tx_denied
    | Owner_transfer -> if caller <> owner then failwith Errors.not_owner
    | Owner_or_operator_transfer ->
      if caller <> owner then
        if not mem { owner = owner; operator = caller; token_id = token_id } operators then failwith Errors.not_operator

  (** Fails unless the caller owns each holding or is its operator. *)
  let authorise_all (holdings : holding list) (operators : t) : unit =
    for holding in holdings do authorise default_policy holding.owner holding.token_id operators done

  (** Only an owner can change its operators. Of two updates to one operator, the later wins. *)
  let update (policy : policy) (updates : operator_update list) (operators : t) : t =
    let () =
      match policy.operator with
      | Owner_or_operator_transfer -> ()
      | No_transfer -> failwith Errors.operators_unsupported
      | Owner_transfer -> failwith Errors.operators_unsupported in
    let mut operators = operators in
    let () =
      for update in updates do
        let entry, mark = match update with Add_operator entry -> entry, Some () | Remove_operator entry -> entry, None in
        let () = if entry.owner <> Tezos.get_sender () then failwith Errors.not_owner in
        operators := Big_map.update (entry.owner, (entry.operator, entry.token_id)) mark operators
      done in
    operators
end
