// What a stranger or a former admin must not get out of the Fa2 library.
let () = Test.State.reset 5n ([] : tez list)
let account (index : int) : address = Test.Account.address (abs index)

let refused (error : string) (result : test_exec_result) : unit =
  match result with
  | Fail (Rejected (value, _)) -> Assert.assert (Test.Compare.eq value (Test.Michelson.eval error))
  | _ -> failwith "it should have been refused"

module Victim = struct
  [@entry] let tokens_sent (_ : Fa2.Hooks.call) (calls : nat) : operation list * nat = [], calls + 1n
  [@entry] let other () (calls : nat) : operation list * nat = [], calls
end

module Token = struct
  type result = operation list * Fa2.Multi.t

  [@entry]
  let hooked (batch : Fa2.transfer list) (assets : Fa2.Multi.t) : result =
    let policy : Fa2.policy = { operator = Owner_transfer; sender = Optional_owner_hook; receiver = Owner_no_hook } in
    Fa2.Hooks.call_owners policy (Fa2.Hooks.of_transfers batch), Fa2.Multi.transfer policy batch assets

  [@entry]
  let bound (batch : Fa2.transfer list) (assets : Fa2.Multi.t) : result =
    [], Fa2.Multi.transfer { operator = No_transfer; sender = Owner_no_hook; receiver = Owner_no_hook } batch assets
end

let test_a_transfer_of_nothing_calls_no_hook_and_obeys_the_policy : unit =
  let victim = Test.Originate.contract (contract_of Victim) 0n 0tez in
  let token = Test.Originate.contract (contract_of Token) Fa2.Multi.empty 0tez in
  let batch : Fa2.transfer list = [{ from_ = Test.Typed_address.to_address victim.taddr; txs = [] }] in
  let _gas = Test.Typed_address.transfer_exn token.taddr (Hooked batch) 0tez in
  let () = Assert.assert (Test.Typed_address.get_storage victim.taddr = 0n) in
  refused Fa2.Errors.tx_denied (Test.Typed_address.transfer token.taddr (Bound batch) 0tez)

module Board = struct
  module Admin = Fa2.Multi_admin
  type result = operation list * Admin.t

  [@entry] let propose (next : address) (role : Admin.t) : result = [], Admin.propose next role
  [@entry] let confirm () (role : Admin.t) : result = [], Admin.confirm role
  [@entry] let remove (leaving : address) (role : Admin.t) : result = [], Admin.remove leaving role
end

let test_the_nominee_of_a_removed_admin_cannot_confirm : unit =
  let role : Fa2.Multi_admin.t = { admins = Set.literal [account 1; account 2]; pending_admins = Set.empty; paused = false } in
  let board = Test.Originate.contract (contract_of Board) role 0tez in
  let send (sender : int) (call : Board parameter_of) : test_exec_result =
    let () = Test.State.set_source (account sender) in
    Test.Typed_address.transfer board.taddr call 0tez in
  let _proposed = send 2 (Propose (account 3)) in
  let () = Assert.assert (Set.mem (account 3) (Test.Typed_address.get_storage board.taddr).pending_admins) in
  let _removed = send 1 (Remove (account 2)) in
  refused Fa2.Errors.not_a_pending_admin (send 3 Confirm)
