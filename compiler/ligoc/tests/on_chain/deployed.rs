//! A contract under test is, byte for byte, the script that `compile-contract` writes.

use crate::{folder, ligoc, programs, read};

/// Constants that are computed, which a test's evaluator could fold and the deployed script does not.
const CONSTANTS: &str = "let rec sum (n : int) : int = if n = 0 then 0 else n + sum (n - 1)
let step = sum 4
let table = List.map (fun (n : int) -> n * step) [1; 2]
let start = fun () -> Tezos.get_level ()
";
const BODY: &str = "operation list * int = [], s + p * step + List.length table + start ()";

/// `test` logs a script, and `compile` is the file and the flags that must give the same.
#[track_caller]
fn assert_same_script(files: &[(&str, &str)], compile: &[&str], edition: &str) {
    let home = folder(files);
    for level in ["-O0", "-O1"] {
        let flags = [level, "--edition", edition];
        let deployed = ligoc(&home, &[&["compile-contract"], compile, &flags].concat()).passed();
        let tested = ligoc(&home, &[&["run", "test", files[0].0][..], &flags].concat()).passed();
        assert!(tested.starts_with(&deployed), "{tested}\nis not\n{deployed}");
    }
}

#[test]
fn an_imported_module_or_file() {
    let vault = read(programs().join("vault.mligo"));
    for test in [
        "#import \"vault.mligo\" \"Vault\"\nlet vault = contract_of Vault\nlet test = Test.log (Test.compile_contract_with_views vault.0 vault.1)",
        "let test = Test.log (Test.compile_contract_from_file \"vault.mligo\")",
    ] {
        assert_same_script(&[("a.mligo", test), ("vault.mligo", &vault)], &["vault.mligo"], "1.x");
    }
}

#[test]
fn a_module_beside_its_test_with_constants() {
    let module = format!("{CONSTANTS}module M = struct [@entry] let add (p : int) (s : int) : {BODY} end\n");
    for (edition, code) in [
        ("1.x", "(Test.originate (contract_of M) 0 0tez).code"),
        ("0.x", "(Test.originate_module (contract_of M) 0 0tez).1"),
    ] {
        assert_same_script(
            &[("a.mligo", &format!("{module}let test = Test.log {code}"))],
            &["a.mligo", "-m", "M"],
            edition,
        );
    }
    let jsligo = "const twice = (n: int): int => n + n;
const table = List.map(twice, list([1, 2]));
namespace M { @entry const add = (p: int, s: int): [list<operation>, int] => [[], s + p + List.length(table)]; }
const test = Test.log(Test.originate(contract_of(M), 0, 0tez).code);";
    assert_same_script(&[("a.jsligo", jsligo)], &["a.jsligo", "-m", "M"], "1.x");
}

#[test]
fn a_function_curried_or_of_a_pair() {
    for parameters in ["(p : int) (s : int)", "(p, s : int * int)"] {
        let contract = format!("{CONSTANTS}let main {parameters} : {BODY}\n");
        for test in [
            "#include \"c.mligo\"\nlet test = Test.log (Test.originate main 0 0tez).1",
            "#import \"c.mligo\" \"C\"\nlet start f = Test.originate_uncurried f 0 0tez\nlet test = Test.log (start C.main).1",
        ] {
            assert_same_script(&[("a.mligo", test), ("c.mligo", &contract)], &["c.mligo"], "0.x");
        }
    }
    let jsligo = "const table = List.map((n: int) => n + n, list([1, 2]));
const main = (p: int, s: int): [list<operation>, int] => [list([]), s + p + List.length(table)];
const test = Test.log(Test.originate(main, 0, 0 as tez)[1]);";
    assert_same_script(&[("a.jsligo", jsligo)], &["a.jsligo"], "0.x");
}

#[test]
fn the_statements_of_an_included_contract_are_kept_and_those_of_its_test_are_not() {
    let contract =
        format!("{CONSTANTS}let () = assert (Tezos.get_level () < 9n)\nlet main (p : int) (s : int) : {BODY}\n");
    for statement in ["Test.reset_state 3n []", "assert (Tezos.get_amount () = 100tez)"] {
        let test =
            format!("#include \"c.mligo\"\nlet () = {statement}\nlet test = Test.log (Test.originate main 0 0tez).1");
        assert_same_script(&[("a.mligo", &test), ("c.mligo", &contract)], &["c.mligo"], "0.x");
    }
}

#[test]
fn what_the_test_computed_is_a_constant_of_the_contract() {
    let test = "let now () = Tezos.get_level ()
let level = now ()
let later = level + 1n
let admin = Test.Account.address 1n
module M = struct
  [@entry] let note () (_ : nat * bool) : operation list * (nat * bool) = [], (later, Tezos.get_sender () = admin)
end
module N = struct [@entry] let note () (_ : nat) : operation list * nat = [], later end
let test =
  let m, n = Test.originate (contract_of M) (0n, false) 0tez, Test.originate (contract_of N) 0n 0tez in
  let _ = Test.transfer_exn m.addr Note 0tez, Test.transfer_exn n.addr Note 0tez in
  Assert.assert (Test.get_storage m.addr = (later, true) && Test.get_storage n.addr = later)";
    ligoc(folder(&[("a.mligo", test)]), &["test"]).passed();
}

#[test]
fn a_function_that_changes_its_arguments_is_not_taken_for_the_one_that_it_calls() {
    let test = "let main (p : int) (s : int) : operation list * int = [], p - s
let test =
  let swapped, _, _ = Test.originate (fun (p : int) (s : int) -> main s p) 10 0tez in
  let _ = Test.transfer_to_contract_exn (Test.to_contract swapped) 3 0tez in
  assert (Test.get_storage swapped = 7)";
    ligoc(folder(&[("a.mligo", test)]), &["test", "--edition", "0.x"]).passed();
}
