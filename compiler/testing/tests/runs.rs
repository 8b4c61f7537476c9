//! The runner on files in memory, without the command line.

use driver::load::MemoryFileSystem;
use driver::{Options, Session};
use ligoc_testing::{Console, Report, Role, Settings, Values, Verdict};
use source::{Code, Edition};
use std::path::Path;
use std::sync::Arc;

#[derive(Default)]
struct Screen(String);

impl Console for Screen {
    fn print(&mut self, text: &str) {
        self.0 += text;
    }

    fn print_error(&mut self, text: &str) {
        self.0 += text;
    }

    fn save(&mut self, _: &Path, _: &str) -> bool {
        false
    }
}

fn settings() -> Settings {
    Settings {
        steps: 10_000,
        seed: 1,
        keep_going: true,
        filters: vec![],
        values: Values::Text,
        is_strict: false,
        traces: false,
        measures_coverage: false,
        lists_mutants: false,
        has_fixed_clock: false,
    }
}

fn run(source: &str, settings: &Settings) -> (Report, String) {
    run_with(Options::default(), source, settings)
}

fn run_with(options: Options, source: &str, settings: &Settings) -> (Report, String) {
    let mut session = Session::new(Arc::new(MemoryFileSystem::from_iter([("a.mligo", source)])), options);
    let (unit, mut screen) = (session.check(Path::new("a.mligo"), None).unwrap(), Screen::default());
    (ligoc_testing::run(&mut session, &unit, settings, &mut screen).unwrap(), screen.0)
}

fn verdicts(report: &Report) -> Vec<String> {
    let verdict = |test: &ligoc_testing::Test| match &test.verdict {
        Verdict::Passed(value) => format!("{} = {value}", test.name),
        Verdict::Failed(fault) => format!("{}: {}", test.name, fault.code),
        Verdict::Skipped => format!("{} skipped", test.name),
    };
    report.tests.iter().map(verdict).collect()
}

const FAILING: &str = "let test_first : int = let () = Test.bake_until_n_cycle_end 1n in failwith 0
let test_dependent = test_first + 1
let test_level = Tezos.get_level () < 12n";

#[test]
fn a_failure_is_undone_and_skips_only_what_needs_it() {
    let (report, _) = run(FAILING, &settings());
    assert_eq!(verdicts(&report), ["test_first: test-failed", "test_dependent skipped", "test_level = true"]);
    assert_eq!(report.error, None);
}

#[test]
fn without_keep_going_a_failure_ends_the_file() {
    let (report, _) = run(FAILING, &Settings { keep_going: false, ..settings() });
    assert_eq!(verdicts(&report)[2], "test_level skipped");
    assert_eq!(report.error.map(|error| error.code), Some(Code::TestFailed));
}

#[test]
fn a_filter_runs_what_it_names_and_what_that_needs() {
    let source = "let test_base = 1 let test_other = Test.println \"other\" let test_sum = test_base + 1";
    let (report, printed) = run(source, &Settings { filters: vec!["sum".into()], ..settings() });
    assert_eq!(verdicts(&report), ["test_base = 1", "test_sum = 2"]);
    assert_eq!(printed, "");
}

#[test]
fn each_test_knows_its_role_and_what_it_printed() {
    let source = "let test_helper () = Test.print \"ab\" let test_idle () = () let () = Test.print \"x\" let test = test_helper ()";
    let (report, printed) = run(source, &settings());
    assert_eq!(Vec::from_iter(report.tests.iter().map(|test| test.role)), [Role::Helper, Role::Uncalled, Role::Check]);
    assert_eq!(&printed[report.tests[2].printed.clone()], "ab");
}

#[test]
fn a_misuse_of_the_library_is_the_tests_fault_and_no_internal_error() {
    for call in [
        "Test.nth_bootstrap_account (-1)",
        "Test.reset_state 1n []",
        "Test.sign \"no key\" 0x00",
        "Test.create_chest 0x00 0n",
        "Test.parse_michelson \"{\"",
        "(Test.decompile (Test.eval 1) : string)",
        "(Test.random () : int -> int)",
        "(Test.get_storage_of_address (Test.nth_bootstrap_account 0) : int)",
        "Test.Batch.submit []",
        "Test.set_baker (\"KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi\" : address)",
    ] {
        assert_eq!(verdicts(&run(&format!("let test = {call}"), &settings()).0), ["test: test-error"], "{call}");
    }
    assert_eq!(verdicts(&run("let test = Tezos.emit \"%a\" (Test.eval 1)", &settings()).0), ["test: test-only"]);
}

#[test]
fn the_gas_of_mutants_is_not_counted() {
    let source = "module M = struct [@entry] let add (n : int) (s : int) : operation list * int = [], s + n end
let call (contract : (M parameter_of, int) typed_address) = Test.transfer_exn contract (Add 1) 0tez
let test_real = call (Test.originate (contract_of M) 0 0tez).addr
let test_mutants = List.length (Test.originate_and_mutate_all (contract_of M) 0 0tez (fun contract _ _ -> call contract))";
    let (report, _) = run(source, &settings());
    assert_eq!(verdicts(&report)[1], "test_mutants = 2n");
    assert_eq!(Vec::from_iter(report.gas.values().map(|gas| gas.calls)), [1]);
}

#[test]
fn the_old_library_mutates_a_module_until_one_mutant_or_all_have_survived() {
    let source = "module M = struct [@entry] let add (n : int) (s : int) : operation list * int = [], s + n end
let call (contract : (M parameter_of, int) typed_address) _ _ =
  Test.transfer_to_contract_exn (Test.to_contract contract) (Add 1) 0tez
let test_first = Option.is_some (Test.originate_module_and_mutate (contract_of M) 0 0tez call)
let test_all = List.length (Test.originate_module_and_mutate_all (contract_of M) 0 0tez call)";
    let load = driver::load::Options { edition: Edition::V0, ..Default::default() };
    let (report, _) = run_with(Options { load, ..Options::default() }, source, &settings());
    assert_eq!(verdicts(&report), ["test_first = true", "test_all = 2n"]);
}
