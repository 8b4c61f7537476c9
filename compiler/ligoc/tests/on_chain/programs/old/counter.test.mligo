#import "counter.jsligo" "Counter"

let test_the_old_forms : unit =
  let typed, _code, _size = Test.originate Counter.main (1 : Counter.storage) 0tez in
  let _ = Test.transfer_to_contract_exn (Test.to_contract typed) 2 0tez in
  let address, _code, _size = Test.originate_from_file "counter.jsligo" "main" [] (Test.eval 1) 1tez in
  let _ = Test.transfer_exn address (Test.eval 2) 0tez in
  let () = assert (Test.get_balance address = 1tez) in
  assert (Test.michelson_equal (Test.get_storage_of_address address) (Test.eval (Test.get_storage typed)))

let test_a_match_from_before_balance_too_low : unit =
  let typed, _code, _size = Test.originate Counter.main (1 : Counter.storage) 0tez in
  match Test.transfer_to_contract (Test.to_contract typed) 2 0tez with
  | Success _ -> ()
  | Fail (Rejected _) -> failwith "rejected"
  | Fail (Other _) -> failwith "other"
