#import "exchange.mligo" "Exchange"

let traders = [Test.Account.named "alice"; Test.Account.named "bob"]

let sum (count : address -> nat) : nat =
  List.fold_left (fun (total, trader) -> total + count trader) 0n traders

let test_the_books_balance =
  let start : Exchange.storage = {
    tez_pool = 0tez;
    token_pool = 0n;
    tokens = Big_map.of_list (List.map (fun trader -> trader, 1_000n) traders);
    shares = Big_map.empty;
    total_shares = 0n;
    owed = Big_map.empty;
  } in
  let exchange = (Test.Originate.contract (contract_of Exchange) start 0tez).taddr in
  let books_balance () =
    let storage = Test.Typed_address.get_storage exchange in
    let owed trader =
      match Big_map.find_opt trader storage.owed with
      | Some (amount, _) -> amount / 1mutez
      | None -> 0n
    in
    Test.Typed_address.get_balance exchange = storage.tez_pool + sum owed * 1mutez
    && storage.token_pool + sum (fun trader -> Exchange.held trader storage.tokens) = 2_000n
    && storage.total_shares = sum (fun trader -> Exchange.held trader storage.shares)
  in
  Test.Invariant.check [Test.Invariant.target exchange] traders books_balance
