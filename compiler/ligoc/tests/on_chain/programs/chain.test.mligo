#import "vault.mligo" "Vault"

module Test = Test.Next

let alice : address = Test.Account.address 1n
let empty : Vault.storage = { owner = alice; deposits = Big_map.empty; opens = (3600 : timestamp) }

let fresh () : (Vault parameter_of, Vault.storage) typed_address =
  let () = Test.State.reset 4n [] in
  (Test.Originate.contract (contract_of Vault) empty 0tez).taddr

let is_rejected (error : string) (result : test_exec_result) : bool =
  match result with
  | Fail (Rejected (value, _)) -> value = Test.Michelson.eval error
  | _ -> false

let test_transfers_move_tez_and_fill_big_maps : unit =
  let vault = fresh () in
  let _ = Test.Typed_address.transfer_exn vault Deposit 5tez in
  let () = Test.State.set_source (Test.Account.carol ()) in
  let _ = Test.Contract.transfer_exn (Test.Typed_address.get_entrypoint "deposit" vault) () 2tez in
  let () = Assert.assert (Test.Typed_address.get_balance vault = 7tez) in
  Assert.assert (Big_map.find_opt alice (Test.Typed_address.get_storage vault).deposits = Some 5tez)

let test_events_and_views : unit =
  let vault = fresh () in
  let _ = Test.Typed_address.transfer_exn vault Deposit 5tez in
  let () = Assert.assert (Test.State.last_events vault "deposited" = [5tez]) in
  Assert.assert (Tezos.call_view "deposit_of" alice (Test.Typed_address.to_address vault) = Some 5tez)

let test_baking_moves_time_and_level : unit =
  let vault = fresh () in
  let _ = Test.Typed_address.transfer_exn vault Deposit 5tez in
  let () = Assert.assert (is_rejected "CLOSED" (Test.Typed_address.transfer vault Withdraw 0tez)) in
  let () = Test.State.bake_until 20n in
  let () = Assert.assert (Tezos.get_level () = 240n && Test.get_time () >= (3600 : timestamp)) in
  let _ = Test.Typed_address.transfer_exn vault Withdraw 0tez in
  Assert.assert (Test.Typed_address.get_balance vault = 0tez)

let test_a_failure_leaves_no_trace : unit =
  let vault = fresh () in
  let before = Test.Address.get_balance alice in
  let () = Assert.assert (is_rejected "CLOSED" (Test.Typed_address.transfer vault Withdraw 1tez)) in
  let () =
    match Test.Typed_address.transfer vault Deposit 5000000tez with
    | Fail (Balance_too_low fault) -> Assert.assert (fault.contract_too_low = alice)
    | _ -> failwith "an account spent more than it has" in
  Assert.assert (Test.Address.get_balance alice = before)

let test_snapshots_nest : unit =
  let vault = fresh () in
  let deposit () = ignore (Test.Typed_address.transfer_exn vault Deposit 1tez) in
  let holds (amount : tez) = Assert.assert (Test.Typed_address.get_balance vault = amount) in
  begin
    Test.State.save (); deposit (); Test.State.save (); deposit (); Test.State.save (); deposit ();
    Test.State.drop (); holds 3tez;
    Test.State.restore (); holds 1tez;
    Test.State.restore (); holds 0tez
  end

let test_a_batch_is_atomic : unit =
  let vault = fresh () in
  let deposit (amount : tez) = Test.Batch.call (Test.Typed_address.to_contract vault) Deposit amount in
  let () =
    match Test.Batch.submit [deposit 1tez; deposit 0tez; deposit 2tez] with
    | [Backtracked; Failed (Rejected _); Skipped] -> Assert.assert (Test.Typed_address.get_balance vault = 0tez)
    | _ -> failwith "each call must have its own result" in
  let () = Assert.assert (List.length (Test.Batch.submit_exn [deposit 1tez; deposit 2tez]) = 2n) in
  Assert.assert (Test.State.last_events vault "deposited" = [1tez; 2tez])

let test_a_big_map_can_be_replaced : unit =
  let vault = fresh () in
  let () = Test.State.set_big_map 4 (Big_map.literal [(alice, 9tez)]) in
  Assert.assert (Tezos.call_view "deposit_of" alice (Test.Typed_address.to_address vault) = Some 9tez)

let test_origination_from_files_and_functions : unit =
  let from_source : (Vault parameter_of, Vault.storage) Test.Originate.origination_result =
    Test.Originate.from_file "vault.mligo" empty 0tez in
  let () = Assert.assert (from_source.size = (Test.Originate.contract (contract_of Vault) empty 0tez).size) in
  let adds_to (total : int) (code : (int, int) michelson_contract) =
    let adder = Test.Originate.michelson code 1 0tez in
    let _ = Test.Typed_address.transfer_exn adder 2 0tez in
    Assert.assert (Test.Typed_address.get_storage adder = total) in
  let () = adds_to 3 (Test.Michelson.Contract.from_file "adder.tz") in
  let bonus = int (Tezos.get_level ()) in
  adds_to (3 + bonus) (Test.Michelson.Contract.compile (fun (step, total) -> [], total + step + bonus))

let test_new_accounts_sign : unit =
  let account = Test.Account.new () in
  let signature = Test.Crypto.sign account.sk 0x01 in
  Assert.assert (Crypto.check account.pk signature 0x01 && not Crypto.check account.pk signature 0x02)

let test_accounts_freeze_a_stake : unit =
  let () = Test.State.reset 3n [10000tez; 1000000tez] in
  let balance (index : nat) = Test.Address.get_balance (Test.Account.address index) in
  Assert.assert ((balance 0n, balance 1n, balance 2n) = (4000tez, 950000tez, 3800000tez))
