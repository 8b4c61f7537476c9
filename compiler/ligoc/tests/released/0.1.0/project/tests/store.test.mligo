// The script, the store and the stage are those in build/, as the release wrote them. `cli_arg` has the last two.
#import "../src/shop.mligo" "Shop"

let stored : Store.raw = Test.Michelson.decompile (Test.Michelson.parse cli_arg.0)
let stage : Store.stage = Test.Michelson.decompile (Test.Michelson.parse cli_arg.1)

let test_every_field_opens =
  let store : Shop.fields Store.t = Store.of_raw stored in
  let () = Assert.assert (Store.get (fun fields -> fields.sold) store = Shop.first.sold) in
  let () = Assert.assert (Store.get (fun fields -> fields.state) store = Shop.first.state) in
  let () = Assert.assert (Store.get (fun fields -> fields.terms) store = Shop.first.terms) in
  Assert.assert (Bytes.pack (Store.get (fun fields -> fields.staff) store) = Bytes.pack Shop.first.staff)

let test_the_old_script_and_stage_leave_what_new_code_reads =
  let code : (Shop parameter_of, Store.raw) michelson_contract = Test.Michelson.Contract.from_file "../build/shop.tz" in
  let shop = Test.Originate.michelson code stored 0tez in
  let _ = Test.Typed_address.transfer_exn shop (Sell { item = "tea"; count = 2n; gift = None }) 0tez in
  let _ = Test.Typed_address.transfer_exn shop (Upgrade stage) 0tez in
  let store : Shop.next Store.t = Store.of_raw (Test.Typed_address.get_storage shop) in
  Assert.assert (Store.get (fun next -> next.sold) store = 9n && Store.get (fun next -> next.headcount) store = 2n)
