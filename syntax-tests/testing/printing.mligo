// run: test $file --show-output
// run: compile-contract $file -m Noisy --diagnostics short
module Noisy = struct
  type state = { count : nat; last : address option }

  [@entry]
  let bump (by : nat) (state : state) : operation list * state =
    let state = { count = state.count + by; last = Some (Tezos.get_sender ()) } in
    let () = Test.IO.debug state in
    if by = 0n then failwith "ZERO" else [], state
end

let test_prints_even_if_it_fails =
  let noisy = Test.Originate.contract (contract_of Noisy) { count = 1n; last = None } 0tez in
  let () = Test.State.set_source (Test.Account.named "carol") in
  let _ = Test.Typed_address.transfer_exn noisy.taddr (Bump 2n) 0tez in
  let () = Test.Expect.failure (Test.Typed_address.transfer noisy.taddr (Bump 0n) 0tez) "ZERO" in
  Test.IO.debug ("done", [1tez])
