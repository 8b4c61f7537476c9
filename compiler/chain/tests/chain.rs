use ligoc_chain::{Applied, Call, Chain, Outcome, Reason, Script};
use micheline::Node;
use micheline::identity::{Account, ChainId, KeyHash, Scheme};
use michelson::{Constants, expand_macros};
use source::FileId;
use std::sync::Arc;

const ALICE: Account = user(1);
const BOB: Account = user(2);
const FUNDS: i64 = 1_000_000_000;

const fn user(byte: u8) -> Account {
    Account::Implicit(KeyHash { scheme: Scheme::Ed25519, hash: [byte; 20] })
}

fn parse(text: &str) -> Node {
    expand_macros(micheline::parse(text, FileId(0), 0).unwrap()).unwrap()
}

fn funded() -> Chain {
    let mut chain = Chain::new(0.into(), ChainId::MAINNET);
    [ALICE, BOB].into_iter().for_each(|account| chain.mint(account, FUNDS));
    chain
}

fn call(to: impl ToString, argument: &str, amount: i64) -> Call {
    Call::Transfer { destination: to.to_string().parse().unwrap(), amount, argument: parse(argument) }
}

fn send(chain: &mut Chain, from: Account, call: Call) -> Result<Applied, Reason> {
    match chain.submit(from, &[call]).remove(0) {
        Outcome::Applied(applied) => Ok(applied),
        Outcome::Failed(rejection) => Err(rejection.reason),
        other => panic!("{other:?}"),
    }
}

fn originate(chain: &mut Chain, script: &str, storage: &str) -> Account {
    let script = Arc::new(Script::load(Arc::new(parse(&format!("{{ {script} }}"))), &Constants::default()).unwrap());
    send(chain, ALICE, Call::Originate { script, storage: parse(storage), balance: 0 }).unwrap().originations[0].1
}

fn storage(chain: &Chain, contract: Account) -> String {
    ligoc_chain::detached(chain.storage(&contract).unwrap()).to_string()
}

/// Appends its parameter, and refuses an empty one.
fn log(chain: &mut Chain) -> Account {
    let script = r#"parameter string ; storage string ;
        code { UNPAIR ; DUP ; SIZE ; INT ; ASSERT_NEQ ; SWAP ; CONCAT ; NIL operation ; PAIR } ;
        view "read" unit (pair string address) { CDR ; SENDER ; SWAP ; PAIR }"#;
    originate(chain, script, "\"\"")
}

/// Emits the operations that its parameter makes.
fn runner(chain: &mut Chain) -> Account {
    originate(
        chain,
        "parameter (lambda unit (list operation)) ; storage unit ; code { UNPAIR ; UNIT ; EXEC ; PAIR }",
        "Unit",
    )
}

/// A parameter for a runner: a transfer for each contract, type and argument.
fn transfers(calls: &[(Account, &str, &str)]) -> String {
    let transfer = |(to, ty, argument): &(Account, &str, &str)| {
        format!(
            "PUSH address \"{to}\" ; CONTRACT {ty} ; ASSERT_SOME ; PUSH mutez 0 ; PUSH {ty} {argument} ; TRANSFER_TOKENS ; CONS ; "
        )
    };
    format!("{{ DROP ; NIL operation ; {} }}", calls.iter().rev().map(transfer).collect::<String>())
}

#[test]
fn internal_operations_run_depth_first() {
    let chain = &mut funded();
    let (log, runner) = (log(chain), runner(chain));
    let inner = transfers(&[(log, "string", "\"b\""), (log, "string", "\"c\"")]);
    let outer = transfers(&[
        (log, "string", "\"a\""),
        (runner, "(lambda unit (list operation))", &inner),
        (log, "string", "\"d\""),
    ]);
    let applied = send(chain, ALICE, call(runner, &outer, 0)).unwrap();
    assert_eq!(storage(chain, log), "\"abcd\"");
    assert_eq!(applied.transfers.iter().map(|frame| frame.depth).collect::<Vec<_>>(), [0, 1, 1, 2, 2, 1]);
}

#[test]
fn a_failure_undoes_the_whole_batch() {
    let chain = &mut funded();
    let (log, runner) = (log(chain), runner(chain));
    let (balance, failing) = (chain.balance(&ALICE), transfers(&[(log, "string", "\"b\""), (log, "string", "\"\"")]));
    let outcomes = chain.submit(ALICE, &[call(log, "\"a\"", 5), call(runner, &failing, 0), call(BOB, "Unit", 1)]);
    let [Outcome::Backtracked(_), Outcome::Failed(rejection), Outcome::Skipped] = &outcomes[..] else {
        panic!("{outcomes:?}")
    };
    assert_eq!(rejection.calls.iter().map(|frame| frame.destination).collect::<Vec<_>>(), [runner, log]);
    assert_eq!((storage(chain, log).as_str(), chain.balance(&log), chain.balance(&ALICE)), ("\"\"", Some(0), balance));
}

#[test]
fn contracts_and_views_are_found_only_at_their_types() {
    let chain = &mut funded();
    let (log, runner) = (log(chain), runner(chain));
    send(chain, ALICE, call(log, "\"a\"", 0)).unwrap();
    let mut found = |code: &str| {
        let reason = send(chain, ALICE, call(runner, &format!("{{ PUSH address \"{log}\" ; {code} ; FAILWITH }}"), 0));
        reason.unwrap_err().to_string().split_once("failed with ").unwrap().1.to_owned()
    };
    assert_eq!(found("CONTRACT nat ; MAP { ADDRESS }"), "None");
    assert_eq!(found("CONTRACT %other string ; MAP { ADDRESS }"), "None");
    assert_eq!(found("SWAP ; VIEW \"read\" (pair string address)"), format!("Some (Pair \"a\" \"{runner}\")"));
    assert_eq!([found("SWAP ; VIEW \"read\" string"), found("SWAP ; VIEW \"other\" string")], ["None"; 2]);
    assert!(matches!(send(chain, ALICE, call(log, "1", 0)), Err(Reason::IllTyped(..))));
    assert!(matches!(send(chain, ALICE, call(format!("{log}%other"), "1", 0)), Err(Reason::NoSuchEntrypoint(_))));
}

#[test]
fn an_account_can_only_spend_the_tickets_that_it_owns() {
    let chain = &mut funded();
    let minter = "parameter (or (unit %mint) (ticket %burn unit)) ; storage unit ; code { UNPAIR ; IF_LEFT
        { SENDER ; CONTRACT (ticket unit) ; ASSERT_SOME ; PUSH mutez 0 ; PUSH nat 5 ; DIG 3 ; TICKET ; ASSERT_SOME ;
          TRANSFER_TOKENS ; NIL operation ; SWAP ; CONS } { DROP ; NIL operation } ; PAIR }";
    let minter = originate(chain, minter, "Unit");
    let burn = |amount: u8| call(format!("{minter}%burn"), &format!("Ticket \"{minter}\" unit Unit {amount}"), 0);
    send(chain, ALICE, call(format!("{minter}%mint"), "Unit", 0)).unwrap();
    assert!(matches!(send(chain, BOB, burn(1)), Err(Reason::TicketNotOwned { .. })));
    send(chain, ALICE, burn(3)).unwrap();
    assert!(matches!(send(chain, ALICE, burn(3)), Err(Reason::TicketNotOwned { .. })));
    send(chain, ALICE, burn(2)).unwrap();
}

#[test]
fn new_bytes_are_burnt_once() {
    let chain = &mut funded();
    let cell = originate(chain, "parameter string ; storage string ; code { CAR ; NIL operation ; PAIR }", "\"\"");
    let mut burnt = |text: &str| send(chain, BOB, call(cell, &format!("\"{text}\""), 0)).unwrap().burnt;
    assert_eq!([burnt("abcd"), burnt(""), burnt("abcde")], [1000, 0, 250]);
    assert_eq!(chain.balance(&BOB), Some(FUNDS - 1250));
    assert_eq!(send(chain, BOB, call(user(3), "Unit", 1)).unwrap().burnt, 257 * 250);
}

#[test]
fn big_maps_persist_and_their_identifiers_cannot_be_forged() {
    let chain = &mut funded();
    let script = "parameter (or (nat %add) (big_map %replace nat unit)) ; storage (big_map nat unit) ;
        code { UNPAIR ; IF_LEFT { UNIT ; SOME ; SWAP ; UPDATE } { SWAP ; DROP } ; NIL operation ; PAIR }";
    let set = originate(chain, script, "{ Elt 1 Unit }");
    send(chain, ALICE, call(format!("{set}%add"), "2", 0)).unwrap();
    assert_eq!(
        (storage(chain, set).as_str(), chain.storage(&set).unwrap().to_string().as_str()),
        ("{ Elt 1 Unit ; Elt 2 Unit }", "4")
    );
    assert!(matches!(send(chain, ALICE, call(format!("{set}%replace"), "4", 0)), Err(Reason::IllTyped(..))));
}

#[test]
fn the_protocols_other_refusals() {
    let chain = &mut funded();
    let runner = runner(chain);
    assert!(matches!(send(chain, ALICE, call(BOB, "Unit", 0)), Err(Reason::EmptyTransfer(_))));
    assert!(matches!(send(chain, BOB, call(ALICE, "Unit", FUNDS + 1)), Err(Reason::BalanceTooLow { .. })));
    assert!(matches!(send(chain, runner, call(ALICE, "Unit", 1)), Err(Reason::SourceNotImplicit(_))));
    let twice = "{ EMIT ; NIL operation ; DUP 2 ; CONS ; SWAP ; CONS }";
    assert!(matches!(send(chain, ALICE, call(runner, twice, 0)), Err(Reason::Replayed)));
    let delegating =
        format!("{{ DROP ; NIL operation ; PUSH (option key_hash) (Some \"{BOB}\") ; SET_DELEGATE ; CONS }}");
    assert!(matches!(send(chain, ALICE, call(runner, &delegating, 0)), Err(Reason::NotABaker(_))));
}

#[test]
fn a_contract_that_calls_itself_for_ever_runs_out_of_gas() {
    let chain = &mut funded();
    let script = "parameter unit ; storage unit ;
        code { CDR ; NIL operation ; SELF ; PUSH mutez 0 ; UNIT ; TRANSFER_TOKENS ; CONS ; PAIR }";
    let endless = originate(chain, script, "Unit");
    assert!(send(chain, ALICE, call(endless, "Unit", 0)).unwrap_err().to_string().contains("out of gas"));
}

#[test]
fn each_new_kind_of_ticket_is_burnt_for_once() {
    let chain = &mut funded();
    let script = "parameter nat ; storage (option (ticket nat)) ;
        code { CAR ; PUSH nat 1 ; SWAP ; TICKET ; NIL operation ; PAIR }";
    let keeper = originate(chain, script, "None");
    let mut bytes = |kind: &str| send(chain, BOB, call(keeper, kind, 0)).unwrap().burnt / 250;
    // The ticket takes 35 bytes in the storage, and its row 66. A row that is freed pays for the next.
    assert_eq!([bytes("1"), bytes("1"), bytes("2")], [35 + 66, 0, 0]);
}

#[test]
fn a_script_is_stored_with_constants_expanded_and_addresses_in_binary() {
    let burnt = |push: &str, constants: &Constants| {
        let text = format!("{{ parameter unit ; storage unit ; code {{ {push} ; FAILWITH }} }}");
        let script = Arc::new(Script::load(Arc::new(parse(&text)), constants).unwrap());
        send(&mut funded(), ALICE, Call::Originate { script, storage: parse("Unit"), balance: 0 }).unwrap().burnt
    };
    let (mut constants, push) = (Constants::default(), format!("PUSH string \"{}\"", "a".repeat(500)));
    let hash = constants.register(parse(&push)).unwrap();
    assert_eq!(burnt(&format!("constant \"{hash}\""), &constants), burnt(&push, &constants));
    let binary = format!("PUSH address 0x0000{}", "02".repeat(20));
    assert_eq!(burnt(&format!("PUSH address \"{BOB}\""), &constants), burnt(&binary, &constants));
}

#[test]
fn the_limit_on_constants_counts_the_whole_expression() {
    let mut constants = Constants::default();
    let hash = constants.register(parse(&format!("\"{}\"", "a".repeat(20_000)))).unwrap();
    let beside = |rest: String| constants.expand(parse(&format!("{{ constant \"{hash}\" ; {rest} }}"))).is_ok();
    assert_eq!([30_000, 30_001].map(|count| beside(format!("0x{}", "00".repeat(count)))), [true, false]);
    assert_eq!([49_998, 49_999].map(|count| beside("Unit ; ".repeat(count))), [true, false]);
}
