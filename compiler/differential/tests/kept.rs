//! The contracts under `syntax-tests/` that are run on random calls, and checks on the harness itself.
#![allow(clippy::disallowed_methods)]

use differential::{Feature, Form, Profile, Program, Subject, Text, agree, is_refused, program, shrunk, subjects};
use std::fs::{read_dir, read_to_string};
use std::path::{Path, PathBuf};

fn files(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../syntax-tests").join(folder);
    read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn written(cameligo: &str, jsligo: &str) -> Program {
    Program { text: Text::new(cameligo, jsligo), ..Program::default() }
}

/// The contract of a file, in each dialect that it is there in.
fn assert_agreement(path: &Path) -> Vec<Subject> {
    let [cameligo, jsligo] =
        ["mligo", "jsligo"].map(|end| read_to_string(path.with_extension(end)).unwrap_or_default());
    let subjects = subjects(&written(&cameligo, &jsligo)).unwrap_or_else(|fault| panic!("{}: {fault}", path.display()));
    let counts =
        (0..10).map(|seed| agree(&subjects, seed).unwrap_or_else(|fault| panic!("{}: {fault}", path.display())));
    assert!(counts.map(|counts| counts.returned + counts.failed).sum::<u64>() > 0, "{} never ran", path.display());
    subjects
}

#[test]
fn kept_contracts_agree_in_every_form() {
    for path in files("agreement") {
        assert_agreement(&path);
    }
}

#[test]
fn a_contract_costs_the_same_in_both_dialects() {
    let mut paths = files("pairs");
    paths.retain(|path| path.extension().unwrap() == "mligo");
    assert!(paths.len() >= 10);
    let mut apart = vec![];
    for path in paths {
        let subjects = assert_agreement(&path);
        let [cameligo, jsligo] = [1, 4].map(|optimised| match subjects[optimised].form {
            Form::Michelson { size, .. } => size,
            Form::Ir(_) => unreachable!(),
        });
        if cameligo.abs_diff(jsligo) * 100 > 3 * cameligo.min(jsligo) {
            apart.push((path.file_name().unwrap().to_owned(), cameligo, jsligo));
        }
    }
    assert_eq!(apart, []);
}

#[test]
fn a_difference_is_noticed() {
    let program = written(
        "[@entry] let f (x : int) (s : int) : operation list * int = [], (if x < s then 1 else 0)",
        "@entry const f = (x: int, s: int): [list<operation>, int] => [[], x <= s ? 1 : 0];",
    );
    let fault = agree(&subjects(&program).unwrap(), 0).unwrap_err();
    assert!(fault.starts_with("random.jsligo with -O0 gives another result"), "{fault}");
}

#[test]
fn a_difference_in_a_stored_function_is_noticed() {
    let program = written(
        "[@entry] let f (_ : unit) (_ : unit -> nat) : operation list * (unit -> nat) =
           let level = Tezos.get_level () in [], (fun () -> level)",
        "type later = (u: unit) => nat;
         @entry const f = (_p: unit, _s: later): [list<operation>, later] => [[], _u => Tezos.get_level()];",
    );
    let fault = agree(&subjects(&program).unwrap(), 0).unwrap_err();
    assert!(fault.starts_with("random.jsligo with -O0 gives another result"), "{fault}");
}

#[test]
fn a_created_contract_is_compared_by_what_it_does() {
    let factory = |result: &str| {
        written(
            "[@entry] let f (_ : unit) (s : int) : operation list * int =
               [(Tezos.create_contract (fun (a : int) (b : int) -> [], a + b) None 0tez s).0], s",
            &format!(
                "@entry const f = (_p: unit, s: int): [list<operation>, int] =>
                   [[Tezos.create_contract((a: int, b: int): [list<operation>, int] => [[], {result}], None(), 0tez, s)[0]], s];"
            ),
        )
    };
    assert!(agree(&subjects(&factory("b - (0 - a)")).unwrap(), 0).is_ok());
    let fault = agree(&subjects(&factory("b - a")).unwrap(), 0).unwrap_err();
    assert!(fault.starts_with("random.jsligo with -O0 gives another result"), "{fault}");
}

#[test]
fn a_flawed_program_that_compiles_is_noticed() {
    let sound = "[@entry] let f (x : int) (_ : int) : operation list * int = [], x";
    assert_eq!(
        is_refused(&written(sound, ""), "it is flawed").unwrap_err(),
        "random.mligo is accepted, though it is flawed"
    );
    assert!(is_refused(&written(&format!("{sound} + y"), ""), "it is flawed").is_ok());
}

#[test]
fn a_faulty_program_is_shrunk() {
    let profile = Profile::of_seed(0, &[Feature::RivalRecords]);
    let is_faulty = |program: &Program| program.text.cameligo.contains("List.fold_left");
    let is_large = |program: &Program| program.text.cameligo.len() > 4000;
    let seed = (0..).find(|&seed| Some(program(seed, &profile)).is_some_and(|it| is_faulty(&it) && is_large(&it)));
    let small = shrunk(seed.unwrap(), &profile, usize::MAX, |program| is_faulty(program).then(|| "folds".to_owned()));
    assert!(is_faulty(&small) && small.text.cameligo.len() < 600, "{}", small.text.cameligo);
    assert!(subjects(&small).is_ok());
}
