#import "shop.mligo" "Shop"
let alice = Test.Account.named "alice"
let start : Shop.storage = { owner = Test.Account.named "owner"; stock = Map.literal [("tea", 2n); ("jam", 0n)]; closes = (1_000 : timestamp) }
let shop = (Test.Originate.contract (contract_of Shop) start 0tez).taddr
let () = Test.State.set_source alice
