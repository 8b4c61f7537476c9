(* Runs beside the manual's example, once its three stages are written. *)
#import "shop.mligo" "Shop"
#if JSLIGO
#import "upgrade.jsligo" "Upgrade"
#else
#import "upgrade.mligo" "Upgrade"
#endif

let admin : address = Test.Account.address 1n
let first : Upgrade.V1.fields = { name = "Corner shop"; sold = 1n; price = 250n; owner = admin }
let storage : Shop.storage = { admin; logic = Upgrade.V1.sell; store = Store.to_raw (Store.create first) }
let shop : (Shop parameter_of, Shop.storage) typed_address = (Test.Originate.contract (contract_of Shop) storage 0tez).taddr

let one : Store.stage = [%of_file "stages/stage-1.tz"]
let two : Store.stage = [%of_file "stages/stage-2.tz"]
let three : Store.stage = [%of_file "stages/stage-3.tz"]

let raw () : Store.raw = (Test.Typed_address.get_storage shop).store
let allow (call : Shop parameter_of) : unit = ignore (Test.Typed_address.transfer_exn shop call 0tez)

let refuse (error : string) (call : Shop parameter_of) : unit =
  match Test.Typed_address.transfer shop call 0tez with
  | Fail (Rejected (reason, _)) -> Assert.assert (reason = Test.Michelson.eval error)
  | _ -> failwith ("expected " ^ error)

let test_stages_run_once_and_in_order : unit =
  begin
    allow (Sell 3n);
    refuse "STORE_STAGE" (Migrate two);
    allow (Migrate one);
    refuse "STORE_STAGE" (Migrate one);
    refuse "STORE_STAGE" (Migrate three);
    refuse "STORE_LAYOUT" (Sell 1n);
    allow (Migrate two);
    allow (Migrate three);
    refuse "STORE_STAGE" (Migrate one);
    refuse "STORE_LAYOUT" (Sell 1n)
  end

let test_kept_fields_are_intact_and_the_rest_converted : unit =
  let expected : Upgrade.V2.fields =
    { name = "Corner shop"; sold = 4n; price = 250mutez; takings = 1000mutez; owners = Set.literal [admin] } in
  Assert.assert (Test.Michelson.eval (raw ()) = Test.Michelson.eval (Store.create expected))

let test_the_new_logic_runs : unit =
  let () = allow (Set_logic Upgrade.V2.sell) in
  let () = allow (Sell 2n) in
  let store : Upgrade.V2.fields Store.t = Store.of_raw (raw ()) in
  Assert.assert (Store.get (fun fields -> fields.takings) store = 1500mutez)
