//! The contracts under `syntax-tests/` that are run on random calls, and checks on the harness itself.
#![allow(clippy::disallowed_methods)]

use differential::{Code, Form, Subject, agree, program, shrunk, subjects, subjects_of};
use source::Edition;
use std::fs::{read_dir, read_to_string};
use std::path::{Path, PathBuf};

fn files(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../syntax-tests").join(folder);
    read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn assert_agreement(path: &Path, subjects: Result<Vec<Subject>, String>) -> Vec<Subject> {
    let subjects = subjects.unwrap_or_else(|fault| panic!("{}: {fault}", path.display()));
    let counts =
        (0..10).map(|seed| agree(&subjects, seed).unwrap_or_else(|fault| panic!("{}: {fault}", path.display())));
    assert!(counts.map(|counts| counts.returned + counts.failed).sum::<u64>() > 0, "{} never ran", path.display());
    subjects
}

#[test]
fn kept_contracts_agree_in_every_form() {
    for path in files("agreement") {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert_agreement(&path, subjects_of(name, &read_to_string(&path).unwrap(), Edition::V1).map(Vec::from));
    }
}

#[test]
fn a_contract_costs_the_same_in_both_dialects() {
    let mut paths = files("pairs");
    paths.retain(|path| path.extension().unwrap() == "mligo");
    assert!(paths.len() >= 10);
    let mut apart = vec![];
    for path in paths {
        let code = Code::new(read_to_string(&path).unwrap(), read_to_string(path.with_extension("jsligo")).unwrap());
        let subjects = assert_agreement(&path, subjects(&code));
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
    let code = Code::new(
        "[@entry] let f (x : int) (s : int) : operation list * int = [], (if x < s then 1 else 0)",
        "@entry const f = (x: int, s: int): [list<operation>, int] => [[], x <= s ? 1 : 0];",
    );
    let fault = agree(&subjects(&code).unwrap(), 0).unwrap_err();
    assert!(fault.starts_with("random.jsligo with -O0 gives another result"), "{fault}");
}

#[test]
fn a_faulty_program_is_shrunk() {
    let is_faulty = |code: &Code| code.cameligo.contains("List.fold_left");
    let seed = (0..)
        .find(|&seed| Some(program(seed, false)).is_some_and(|code| is_faulty(&code) && code.cameligo.len() > 4000));
    let small = shrunk(seed.unwrap(), false, |code| is_faulty(code).then(|| "folds".to_owned()));
    assert!(is_faulty(&small) && small.cameligo.len() < 600, "{}", small.cameligo);
    assert!(subjects(&small).is_ok());
}
