// run: test $file
module Emitter = struct
  [@entry] let note (n : int) () : operation list * unit =
    [Tezos.emit "%note" n; Tezos.emit "%other" 0; Tezos.emit "%note" (n + 1)], ()
end

let test_events =
  let emitter = Test.Originate.contract (contract_of Emitter) () 0tez in
  let _ = Test.Typed_address.transfer_exn emitter.taddr (Note 7) 0tez in
  let events : (address * int) list = [%external ("TEST_LAST_EVENTS", "note")] in
  let address = Test.Typed_address.to_address emitter.taddr in
  Test.Expect.equal events [address, 8; address, 7]

let test_account =
  let secret, public = [%external ("TEST_NEW_ACCOUNT", ())] in
  Assert.assert (Crypto.check public (Test.sign secret 0x01) 0x01)
