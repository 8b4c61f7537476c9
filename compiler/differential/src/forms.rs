//! Compiles a program in each of ligoc's ways.

use crate::profile::Program;
use crate::subject::{Form, Subject};
use crate::tested;
use driver::load::MemoryFileSystem;
use driver::{Errors, Selection, Session};
use micheline::{Node, Prim};
use source::{Code, Diagnostic};
use std::path::Path;
use std::sync::Arc;

/// The error for a program that the protocol has no room for even before optimisation. A few random ones are.
pub const TOO_LARGE: &str = "a type is too large for the protocol";

const CAMELIGO: &str = "random.mligo";

/// For each dialect, CameLIGO first: the `-O0` Michelson, the default Michelson, and the IR before optimisation.
pub fn subjects(program: &Program) -> Result<Vec<Subject>, String> {
    let mut subjects = vec![];
    for (name, text) in program.sources() {
        let mut session = session(name, text, program);
        let (plain, optimised) = compile(&mut session, name, program).map_err(|errors| match errors[0].code {
            Code::TypeTooLarge => TOO_LARGE.to_owned(),
            _ => refusal(&errors[0], &session),
        })?;
        if program.is_tested && name == CAMELIGO {
            tested::check_script(program, &optimised)?;
            tested::check_mutants(program)?;
        }
        subjects.push(Subject::script(format!("{name} with -O0"), &plain.script)?);
        subjects.push(Subject::script(format!("{name} optimised"), &optimised)?);
        subjects.push(Subject { name: format!("{name} in the evaluator"), form: Form::Ir(plain.lowered) });
    }
    Ok(subjects)
}

/// Checks that both sources of a program with a flaw get an error, and not an internal one.
pub fn is_refused(program: &Program, flaw: &str) -> Result<(), String> {
    for (name, text) in program.sources() {
        let mut session = session(name, text, program);
        match compile(&mut session, name, program) {
            // What follows a top-level value that always fails is not compiled, so its flaw can do no harm.
            Ok((_, script)) if always_fails(&script) => {}
            Ok(_) => return Err(format!("{name} is accepted, though {flaw}")),
            Err(errors) if errors[0].code == Code::InternalError => return Err(refusal(&errors[0], &session)),
            Err(_) => {}
        }
    }
    Ok(())
}

/// Whether the program draws the warning that LIGO compiles one of its patterns wrongly.
pub fn is_misread_by_ligo(program: &Program) -> bool {
    program.sources().into_iter().any(|(name, text)| {
        let mut session = session(name, text, program);
        session.check(Path::new(name), None).is_ok()
            && session.take_warnings().iter().any(|warning| warning.code == Code::MisreadPattern)
    })
}

pub(crate) fn session(name: &str, text: &str, program: &Program) -> Session {
    let load = driver::load::Options { edition: program.edition, ..Default::default() };
    Session::new(Arc::new(MemoryFileSystem::from_iter([(name, text)])), driver::Options { load, optimise: true })
}

/// Without optimisation, and with it.
fn compile(session: &mut Session, name: &str, program: &Program) -> Result<(driver::Compiled, Node), Errors> {
    let unit = session.check(Path::new(name), None)?;
    let target = session.select(&unit, &Selection { module: program.module.clone(), ..Selection::default() })?;
    session.optimise = false;
    let plain = session.compile(&target)?;
    session.optimise = true;
    Ok((plain, session.compile(&target)?.script))
}

pub(crate) fn refusal(fault: &Diagnostic, session: &Session) -> String {
    let place = session.files().place(fault.span).unwrap_or_default();
    format!("refused as {} at {place}: {}", fault.code, fault.message)
}

fn always_fails(script: &Node) -> bool {
    let code = script.children().iter().find_map(|section| match section.as_prim()? {
        (Prim::KCode, [code]) => code.children().last()?.as_prim(),
        _ => None,
    });
    matches!(code, Some((Prim::Failwith, _)))
}
