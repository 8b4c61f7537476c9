#import "../src/token.mligo" "Token"
#if CONTRACT_HOOK
#import "../src/hook.mligo" "Hook"
#endif

type call = Token parameter_of
type token = (call, Token.storage) typed_address

(* Holds tokens, passes calls on, and notes what it is told. *)
module Wallet = struct
  type storage = { balances : nat list; sent : nat; received : nat; refuses : bool }
  type result = operation list * storage

  [@entry]
  let forward ((token, call) : call contract * call) (store : storage) : result =
    [Tezos.transaction call (Tezos.get_amount ()) token], store

  [@entry]
  let note_balances (responses : Fa2.balance_response list) (store : storage) : result =
    [], { store with balances = List.map (fun (response : Fa2.balance_response) -> response.balance) responses }

  [@entry]
  let tokens_sent (_ : Fa2.Hooks.call) (store : storage) : result =
    if store.refuses then failwith Fa2.Errors.sender_hook_failed else [], { store with sent = store.sent + 1n }

  [@entry]
  let tokens_received (_ : Fa2.Hooks.call) (store : storage) : result =
    if store.refuses then failwith Fa2.Errors.receiver_hook_failed
    else [], { store with received = store.received + 1n }
end

type wallet = (Wallet parameter_of, Wallet.storage) typed_address

let new_wallet (refuses : bool) : wallet =
  (Test.Originate.contract (contract_of Wallet) { balances = []; sent = 0n; received = 0n; refuses } 0tez).taddr

let at (wallet : wallet) : address = Test.Typed_address.to_address wallet
let admin : wallet = new_wallet false
let alice : wallet = new_wallet false
let bob : wallet = new_wallet false

#if CONTRACT_HOOK
let new_hook (allowed : address list) : (Hook parameter_of, Hook.storage) typed_address =
  let storage = { (Hook.initial (at admin)) with allowed = Big_set.of_list allowed } in
  (Test.Originate.contract (contract_of Hook) storage 0tez).taddr

let hook : address = Test.Typed_address.to_address (new_hook [at alice; at bob])

#endif
(* What Alice starts with, of token 0. *)
#if NFT
let stock : nat = 1n
#else
let stock : nat = 10n
#endif

let new_token () : token =
#if CONTRACT_HOOK
  let storage = Token.initial (at admin) hook in
#else
  let storage = Token.initial (at admin) in
#endif
#if NFT
  let assets = Fa2.Nft.mint [{ owner = at alice; token_id = 0n; token_info = Token.token_info }] Fa2.Nft.empty in
#else
#if SINGLE
  let assets = Fa2.Single.create Token.token_info in
#else
  let assets = Fa2.Multi.create_token { token_id = 0n; token_info = Token.token_info } Fa2.Multi.empty in
#endif
  let assets = Fa2.$KIND.mint [{ owner = at alice; token_id = 0n; amount = stock }] assets in
#endif
  (Test.Originate.contract (contract_of Token) { storage with assets } 0tez).taddr

let allow (caller : wallet) (token : token) (call : call) : unit =
  ignore (Test.Typed_address.transfer_exn caller (Forward (Test.Typed_address.to_contract token, call)) 0tez)

let expect_error (error : string) (result : test_exec_result) : unit =
  match result with
  | Fail (Rejected (reason, _)) -> Assert.assert (reason = Test.Michelson.eval error)
  | _ -> failwith ("expected " ^ error)

let refuse (error : string) (caller : wallet) (token : token) (call : call) : unit =
  expect_error error (Test.Typed_address.transfer caller (Forward (Test.Typed_address.to_contract token, call)) 0tez)

let expect_balance (token : token) (owner : wallet) (token_id : nat) (balance : nat) : unit =
  let request : Fa2.balance_request = { owner = at owner; token_id } in
  Assert.assert (Tezos.call_view "get_balance" request (Test.Typed_address.to_address token) = Some balance)

let expect_supply (token : token) (token_id : nat) (supply : nat) : unit =
  Assert.assert (Tezos.call_view "total_supply" token_id (Test.Typed_address.to_address token) = Some supply)

let send (from_ : wallet) (to_ : address) (token_id : nat) (amount : nat) : call =
  Transfer [{ from_ = at from_; txs = [{ to_; token_id; amount }] }]

let bob_for_alice : Fa2.operator = { owner = at alice; operator = at bob; token_id = 0n }

let test_balance_of_answers_in_order : unit =
  let token = new_token () in
  let callback : Fa2.balance_response list contract = Test.Typed_address.get_entrypoint "note_balances" bob in
  let request (owner : wallet) : Fa2.balance_request = { owner = at owner; token_id = 0n } in
  begin
    allow bob token (Balance_of { requests = [request bob; request alice; request alice]; callback });
    Assert.assert ((Test.Typed_address.get_storage bob).balances = [0n; stock; stock]);
    refuse Fa2.Errors.token_undefined bob token (Balance_of { requests = [{ owner = at bob; token_id = 9n }]; callback })
  end

let test_tez_are_refused : unit =
  expect_error Fa2.Errors.tez_refused (Test.Typed_address.transfer (new_token ()) (Transfer []) 1mutez)

#if NO_TRANSFER
let test_nobody_transfers : unit = refuse Fa2.Errors.tx_denied alice (new_token ()) (send alice (at bob) 0n 1n)
#else
let test_an_owner_transfers : unit =
  let token = new_token () in
  begin
    allow alice token (send alice (at bob) 0n 1n);
    expect_balance token alice 0n (abs (stock - 1n));
    expect_balance token bob 0n 1n;
    expect_supply token 0n stock
  end

let test_empty_zero_and_own_transfers_change_nothing : unit =
  let token = new_token () in
  begin
    allow bob token (Transfer []);
    allow bob token (send bob (at alice) 0n 0n);
    allow alice token (send alice (at alice) 0n stock);
    expect_balance token alice 0n stock;
    expect_balance token bob 0n 0n
  end

let test_nobody_sends_more_than_they_have : unit =
  let token = new_token () in
  let all : Fa2.destination = { to_ = at bob; token_id = 0n; amount = stock } in
  begin
    refuse Fa2.Errors.insufficient_balance alice token (send alice (at alice) 0n (stock + 1n));
    refuse Fa2.Errors.insufficient_balance alice token (Transfer [{ from_ = at alice; txs = [all; all] }]);
    refuse Fa2.Errors.insufficient_balance bob token (send bob (at bob) 0n 1n);
    refuse Fa2.Errors.token_undefined alice token (send alice (at bob) 9n 0n);
    expect_balance token alice 0n stock
  end

let test_strangers_cannot_transfer : unit =
  let token = new_token () in
#if OPERATORS
  let error = Fa2.Errors.not_operator in
#else
  let error = Fa2.Errors.not_owner in
#endif
  begin
    refuse error bob token (send alice (at bob) 0n 1n);
    refuse error admin token (send alice (at bob) 0n 0n)
  end
#endif

#if OPERATORS
let test_an_operator_transfers_until_it_is_removed : unit =
  let token = new_token () in
  begin
    refuse Fa2.Errors.not_owner bob token (Update_operators [Add_operator bob_for_alice]);
    allow alice token (Update_operators [Add_operator { bob_for_alice with token_id = 1n }]);
    refuse Fa2.Errors.not_operator bob token (send alice (at bob) 0n 1n);
    allow alice token (Update_operators [Remove_operator bob_for_alice; Add_operator bob_for_alice]);
    Assert.assert (Tezos.call_view "is_operator" bob_for_alice (Test.Typed_address.to_address token) = Some true);
    allow bob token (send alice (at bob) 0n 1n);
    expect_balance token bob 0n 1n;
    allow alice token (Update_operators [Remove_operator bob_for_alice]);
    refuse Fa2.Errors.not_operator bob token (send alice (at bob) 0n 0n)
  end
#else
let test_there_are_no_operators : unit =
  refuse Fa2.Errors.operators_unsupported alice (new_token ()) (Update_operators [Add_operator bob_for_alice])
#endif
#if MINT

#if NFT
let mint_for (owner : address) : call = Mint [{ owner; token_id = 1n; token_info = Token.token_info }]
#else
let mint_for (owner : address) : call = Mint [{ owner; token_id = 0n; amount = 1n }]
#endif

let test_minting : unit =
  let token = new_token () in
  begin
#if ANYONE
    allow bob token (mint_for (at bob));
#else
    refuse Fa2.Errors.$STRANGER bob token (mint_for (at bob));
    allow admin token (mint_for (at bob));
#endif
#if NFT
    expect_balance token bob 1n 1n;
    refuse Fa2.Errors.used_token_id admin token (mint_for (at alice))
#else
    expect_balance token bob 0n 1n;
    expect_supply token 0n (stock + 1n);
    refuse Fa2.Errors.token_undefined admin token (Mint [{ owner = at bob; token_id = 1n; amount = 1n }])
#endif
  end
#endif
#if MINT && MULTI

let test_creating_a_token : unit =
  let token = new_token () in
  let create : call = Create_token { token_id = 1n; token_info = Token.token_info } in
  begin
#if !ANYONE
    refuse Fa2.Errors.$STRANGER bob token create;
#endif
    allow admin token create;
    refuse Fa2.Errors.used_token_id admin token create;
    allow admin token (Mint [{ owner = at alice; token_id = 1n; amount = 3n }]);
    expect_balance token alice 1n 3n;
    expect_supply token 0n stock
  end
#endif
#if BURN

let burn_of_alice (amount : nat) : call = Burn [{ owner = at alice; token_id = 0n; amount }]

let test_burning : unit =
  let token = new_token () in
  begin
#if ANYONE
    refuse Fa2.Errors.not_operator bob token (burn_of_alice 1n);
#else
    refuse Fa2.Errors.$STRANGER bob token (burn_of_alice 1n);
#endif
    refuse Fa2.Errors.insufficient_balance $BURNER token (burn_of_alice (stock + 1n));
    allow $BURNER token (burn_of_alice 1n);
#if NFT
    refuse Fa2.Errors.token_undefined $BURNER token (burn_of_alice 1n)
#else
    expect_balance token alice 0n (abs (stock - 1n));
    expect_supply token 0n (abs (stock - 1n))
#endif
  end
#endif
#if FREEZE

let test_freezing_fixes_the_supply : unit =
  let token = new_token () in
  begin
#if !ANYONE
    refuse Fa2.Errors.$STRANGER bob token Freeze;
#endif
    allow admin token Freeze;
#if MINT
    refuse Fa2.Errors.frozen admin token (mint_for (at bob));
#endif
#if BURN
    refuse Fa2.Errors.frozen $BURNER token (burn_of_alice 1n);
#endif
    allow alice token (Transfer [])
  end
#endif
#if ADMIN

let test_a_new_admin_must_confirm : unit =
  let token = new_token () in
  begin
    refuse Fa2.Errors.not_an_admin bob token (Set_admin (at bob));
    refuse Fa2.Errors.not_a_pending_admin bob token Confirm_admin;
    allow admin token (Set_admin (at bob));
    refuse Fa2.Errors.not_an_admin bob token (Set_admin (at alice));
    refuse Fa2.Errors.not_a_pending_admin alice token Confirm_admin;
    allow bob token Confirm_admin;
#if MANY_ADMINS
    refuse Fa2.Errors.not_an_admin alice token (Remove_admin (at admin));
    allow bob token (Remove_admin (at admin));
    refuse Fa2.Errors.last_admin bob token (Remove_admin (at bob));
#endif
    refuse Fa2.Errors.not_an_admin admin token (Set_admin (at admin));
    allow bob token (Set_admin (at alice))
  end
#endif
#if PAUSE

let test_pausing : unit =
  let token = new_token () in
  begin
    refuse Fa2.Errors.not_an_admin bob token (Pause true);
    allow admin token (Pause true);
    refuse Fa2.Errors.paused alice token (Transfer []);
#if MINT
    refuse Fa2.Errors.paused admin token (mint_for (at bob));
#endif
#if BURN
    refuse Fa2.Errors.paused $BURNER token (burn_of_alice 1n);
#endif
    allow admin token (Pause false);
    allow alice token (Transfer [])
  end
#endif
#if ADMIN && MINTERS

let test_the_admin_chooses_the_minters : unit =
  let token = new_token () in
#if MINT
  let action : call = Mint [] in
#else
  let action : call = Burn [] in
#endif
  begin
    refuse Fa2.Errors.not_an_admin bob token (Add_minter (at bob));
    allow admin token (Add_minter (at bob));
    allow bob token action;
    refuse Fa2.Errors.not_an_admin bob token (Remove_minter (at admin));
    allow admin token (Remove_minter (at bob));
    refuse Fa2.Errors.not_a_minter bob token action
  end
#endif
#if OWNER_HOOKS && !NO_TRANSFER

let test_owners_are_called_once : unit =
  let token = new_token () in
  let sender, receiver = new_wallet false, new_wallet false in
  let nothing : Fa2.destination = { to_ = at receiver; token_id = 0n; amount = 0n } in
  let transfer : Fa2.transfer = { from_ = at sender; txs = [nothing; nothing] } in
  begin
    allow sender token (Transfer [transfer; transfer]);
    Assert.assert ((Test.Typed_address.get_storage sender).sent = $SENT_CALLS);
    Assert.assert ((Test.Typed_address.get_storage receiver).received = $RECEIVED_CALLS)
  end
#endif
#if RECEIVER_HOOK && !NO_TRANSFER

let test_receiver_hooks : unit =
  let token = new_token () in
  begin
    refuse Fa2.Errors.receiver_hook_failed alice token (send alice (at (new_wallet true)) 0n 1n);
#if RECEIVER_REQUIRED
    refuse Fa2.Errors.receiver_hook_undefined alice token (send alice (Test.Account.address 0n) 0n 1n)
#else
    allow alice token (send alice (Test.Account.address 0n) 0n 1n)
#endif
  end
#endif
#if SENDER_HOOK && !NO_TRANSFER

let test_sender_hooks : unit =
  let token, refusing = new_token (), new_wallet true in
  let hookless : call = Transfer [{ from_ = Test.Account.address 1n; txs = [] }] in
  begin
    refuse Fa2.Errors.sender_hook_failed refusing token (send refusing (at bob) 0n 0n);
#if SENDER_REQUIRED
    expect_error Fa2.Errors.sender_hook_undefined (Test.Typed_address.transfer token hookless 0tez)
#else
    ignore (Test.Typed_address.transfer_exn token hookless 0tez)
#endif
  end
#endif
#if MINT && RECEIVER_HOOK

let test_minting_calls_the_receiver : unit =
  refuse Fa2.Errors.receiver_hook_failed admin (new_token ()) (mint_for (at (new_wallet true)))
#endif
#if CONTRACT_HOOK

let test_the_hook_can_refuse : unit =
  let token = new_token () in
  begin
#if MINT
    refuse Fa2.Errors.tx_denied admin token (mint_for (at admin));
#endif
    refuse Fa2.Errors.tx_denied alice token (send alice (at admin) 0n 1n);
    expect_error Fa2.Errors.not_an_admin (Test.Typed_address.transfer (new_hook []) (Allow (at bob, true)) 0tez)
  end
#endif
#if CONTRACT_HOOK && ADMIN

let test_the_admin_replaces_the_hook : unit =
  let token = new_token () in
  let replace : call = Set_transfer_hook (Test.Typed_address.to_address (new_hook [at admin])) in
  begin
    refuse Fa2.Errors.not_an_admin bob token replace;
    refuse Fa2.Errors.transfer_hook_undefined admin token (Set_transfer_hook (at bob));
    allow admin token replace;
    allow alice token (send alice (at admin) 0n 1n)
  end
#endif
