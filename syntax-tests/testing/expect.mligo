// run: test $file --diagnostics short
// run: test $file -k missing -k conjunction -k several
#include "_shop/setup.mligo"
let buy (item : string) = Test.Typed_address.transfer shop (Buy item) 2tez

let test_failure = Test.Expect.failure (buy "jam") "SOLD_OUT"
let test_other_failure = Test.Expect.failure (buy "oil") "SOLD_OUT"
let test_no_failure = Test.Expect.failure (buy "tea") "SOLD_OUT"
let test_event = let _ = buy "tea" in Test.Expect.event shop "%sold" "tea"
let test_other_event = Test.Expect.event shop "%sold" "jam"
let test_one_field = Test.Expect.equal (Test.Typed_address.get_storage shop) start
let test_several = Test.Expect.equal { start with owner = alice; stock = Map.literal [("tea", 2n); ("oil", 1n)] } start
let test_plain = Test.Expect.equal [1; 2] [1]

let test_last_second =
  let () = Test.State.set_time (999 : timestamp) in
  let () = Test.State.advance_level 50n in
  let level, balance = Tezos.get_level (), Test.Address.get_balance alice in
  let () = Test.State.advance_time 0n in
  let () = Test.Expect.equal (Test.Address.get_balance alice) balance in
  let _ = Test.Typed_address.transfer_exn shop (Buy "tea") 2tez in
  let () = Test.Expect.equal (Tezos.get_level (), Tezos.get_now ()) (level, (999 : timestamp)) in
  let () = Test.State.advance_time 1n in
  Test.Expect.failure (buy "tea") "CLOSED"

let test_missing_entrypoint = Test.Typed_address.transfer_exn shop (Notify (Test.Typed_address.to_address shop)) 0tez
let test_conjunction = Assert.assert (start.owner = alice && 1 < 2)
let test_library_comparison = Assert.assert (Option.is_some (List.find_opt (fun _ -> false) [1]))
