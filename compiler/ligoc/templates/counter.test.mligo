#import "../src/counter.mligo" "Source"

module Test = Test.Next

let test_increment =
  let counter = Test.Originate.contract (contract_of Source.Counter) 1 0tez in
  let _gas = Test.Typed_address.transfer_exn counter.taddr (Increment 2n) 0tez in
  Assert.assert (Test.Typed_address.get_storage counter.taddr = 3)
