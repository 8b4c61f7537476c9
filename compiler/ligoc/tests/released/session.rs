//! A program written against `driver::Session` of release 0.1.0.

use driver::load::{self, MemoryFileSystem};
use driver::{Input, Notation, Options, Selection, Session};
use source::{Dialect, Edition, Span};
use std::path::Path;
use std::sync::Arc;

const SOURCE: &str = "let twice (n : int) = n + n
[@entry] let add (n : int) (total : int) : operation list * int = [], total + twice n";

/// The structs are written out in full, so a new field in one is an error here, as it would be for a user.
#[test]
fn every_public_method_takes_what_it_took() {
    let files = Arc::new(MemoryFileSystem::from_iter([("a.mligo", SOURCE)]));
    let load = load::Options { edition: Edition::V1, defines: vec![], libraries: vec![], project_root: None };
    let options = Options { load, optimise: true };
    let selection = Selection { module: None, entrypoints: vec![], views: vec![] };
    let input = |text: &'static str| Input { label: "<input>", text };
    let (path, dialect, context) = (Path::new("a.mligo"), Dialect::CameLigo, vm::Context::default());
    assert!(Session::for_one_file(files.clone(), options.clone(), path, None).1.is_ok());

    let mut session = Session::new(files, options);
    session.start_index(None);
    session.predefine("three", "3", dialect).unwrap();
    session.register_constant("1").unwrap();
    assert_eq!(session.examine(path, None).errors, []);
    assert!(!session.take_index().occurrences.is_empty());
    let unit = session.check(path, None).unwrap();
    assert_eq!(session.check_import("a.mligo", Span::NONE).unwrap().id, unit.id);
    assert!(session.declarations(&unit).iter().any(|declared| declared.path == "twice"));
    assert!(session.edition() == Edition::V1 && !session.program().definitions.is_empty());

    let target = session.select(&unit, &selection).unwrap();
    let (lowered, compiled) = (session.lower(&target).unwrap(), session.compile(&target).unwrap());
    let script = session.generate(&lowered.program, &lowered.contract, lowered.span).unwrap();
    assert_eq!(script.to_string(), compiled.script.to_string());
    assert_eq!(session.sizes(&compiled).bytes, script.size());
    assert!(session.files().text(lowered.span) == "add" && !session.is_in_library(lowered.span));

    let parameter = session.parameter(&target, input("three"), Some("add")).unwrap();
    let storage = session.storage(&target, input("1")).unwrap();
    let (parameter, (_, storage)) =
        (session.evaluate(&parameter, &context).unwrap(), session.compile_value(&storage, &context).unwrap());
    session.check_metadata_type(&target);
    session.check_metadata_value(&target, &storage);
    let run = session.dry_run(&compiled, parameter.value, storage.value, &context).unwrap();
    assert_eq!(run.result.unwrap().1.show(Notation::Ligo), "7");

    let call = session.call(&unit, input("twice"), input("2")).unwrap();
    let (program, root) = session.lower_argument(&call).unwrap();
    let (code, _) = session.generate_value(&program, root).unwrap();
    assert_eq!(code.to_string(), session.compile_expression(&call).unwrap().to_string());
    let function = session.expression(input("twice"), dialect, Some(&unit)).unwrap();
    assert!(session.compile_function(&function).unwrap().to_string().contains("ADD"));
    let ty = session.type_expression(input("nat"), dialect, None).unwrap();
    assert_eq!(session.compile_type(ty).unwrap().to_string(), "nat");

    let failing = session.expression(input("(failwith 1 : int)"), dialect, None).unwrap();
    let failure = session.run(&failing, &context).unwrap().err().unwrap();
    session.warn(session.explain(&failure, "it", Span::NONE));
    session.check_size(1 << 20, Span::NONE);
    assert_eq!(session.take_warnings().len(), 2);
}
