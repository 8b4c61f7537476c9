let sender = get_sender ()
let source = get_source ()
let self_address = get_self_address ()
let balance = get_balance ()
let amount = get_amount ()
let now = get_now ()
let level = get_level ()
let chain_id = get_chain_id ()
let total_voting_power = get_total_voting_power ()
let min_block_time = get_min_block_time ()
let failwith = failwith

(** Today's protocol only tells whether the key fits, so `Fail_decrypt` never comes. *)
let open_chest (key : chest_key) (chest : chest) (time : nat) : chest_opening_result =
  match open_chest key chest time with Some contents -> Ok_opening contents | None -> Fail_timelock
