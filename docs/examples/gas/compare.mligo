(* Prints the gas of each call. LIGO 0.69 runs it too, with the Octez that it embeds. *)
let test_gas : unit =
  let storage = Test.eval (0n, (Big_map.empty : (nat, nat) big_map)) in
  let work = Test.originate_contract (Test.read_contract_from_file "work.tz") storage 1tez in
  let typed : (unit, unit) typed_address = Test.cast_address work in
  let report (name : string) (entrypoint : nat contract) (size : nat) : unit =
    Test.log (name, size, Test.transfer_to_contract_exn entrypoint size 0tez)
  in
  begin
    report "add, first call" (Test.to_entrypoint "add" typed) 1n;
    report "add" (Test.to_entrypoint "add" typed) 1n;
    report "loop" (Test.to_entrypoint "loop" typed) 10000n;
    report "sort" (Test.to_entrypoint "sort" typed) 1000n;
    report "hash" (Test.to_entrypoint "hash" typed) 1000n;
    report "write" (Test.to_entrypoint "write" typed) 20n;
    report "read" (Test.to_entrypoint "read" typed) 20n;
    report "call" (Test.to_entrypoint "call" typed) 1n;
    report "look" (Test.to_entrypoint "look" typed) 1n;
    report "pay" (Test.to_entrypoint "pay" typed) 1n
  end
