#import "sale.mligo" "Sale"
#import "sale.jsligo" "JsSale"

let check (contract : (Sale parameter_of, Sale.storage) module_contract) : unit =
  let seller, buyer = Test.Account.address 0n, Test.Account.address 1n in
  let sale =
    (Test.Originate.contract contract { assets = Fa2.Single.create Map.empty; seller } 0tez).taddr
  in
  let _ = Test.Typed_address.transfer_exn sale Buy 30mutez in
  let gift : Fa2.transfer = {
    from_ = buyer;
    txs = [{ to_ = seller; token_id = 0n; amount = 10n }];
  } in
  let _ = Test.Typed_address.transfer_exn sale (Transfer [gift]) 0tez in
  let assets = (Test.Typed_address.get_storage sale).assets in
  Assert.assert (Fa2.Single.balance { owner = buyer; token_id = 0n } assets = 20n)

let test_cameligo : unit = check (contract_of Sale)
let test_jsligo : unit = check (contract_of JsSale)
