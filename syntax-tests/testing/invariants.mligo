// run: test $file --seed 1 --diagnostics short
module Vault = struct
  type storage = { opens : timestamp option; code : nat; is_open : bool }

  [@entry]
  let request () (storage : storage) : operation list * storage = [], { storage with opens = Some (Tezos.get_now () + 500) }

  [@entry]
  let unlock (code : nat) (storage : storage) : operation list * storage =
    match storage.opens with
    | Some time -> if Tezos.get_now () >= time && code = storage.code then [], { storage with is_open = true } else failwith "NO"
    | None -> failwith "NO"
end

let vault = (Test.Originate.contract (contract_of Vault) { opens = None; code = 48_151_623n; is_open = false } 0tez).taddr
let check (holds : Vault.storage -> bool) =
  Test.Invariant.check_for 2_000n [Test.Invariant.target vault] [Test.Account.named "eve"] (fun () -> holds (Test.Typed_address.get_storage vault))

let test_holds = check (fun storage -> storage.code > 0n)
let test_stays_shut = check (fun storage -> not storage.is_open)
let test_at_once = check (fun _ -> failwith "BROKEN")
let test_may_only_read = check (fun _ -> let () = Test.State.advance_time 1n in true)
let test_needs_accounts = Test.Invariant.check [Test.Invariant.target vault] [] (fun () -> true)
