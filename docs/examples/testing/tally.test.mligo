#import "tally.mligo" "Tally"

let tally : (Tally parameter_of, nat) typed_address =
  (Test.Originate.contract (contract_of Tally) 1n 0tez).taddr

let test_add : unit =
  let _gas = Test.Typed_address.transfer_exn tally (Add 2n) 0tez in
  Assert.assert (Test.Typed_address.get_storage tally = 3n)

let test_a_batch_is_undone : unit =
  let call (argument : Tally parameter_of) =
    Test.Batch.call (Test.Typed_address.to_contract tally) argument 0tez
  in
  match Test.Batch.submit [call (Add 1n); call (Take 9n)] with
  | [Backtracked; Failed (Rejected (error, _))] ->
    Assert.assert (error = Test.Michelson.eval "TOO_FEW")
  | _ -> failwith "taking too much must fail"
