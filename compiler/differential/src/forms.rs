//! Compiles a program in each of ligoc's ways.

use crate::profile::Program;
use crate::subject::{Form, Subject};
use driver::load::MemoryFileSystem;
use driver::{Errors, Selection, Session};
use micheline::Node;
use source::{Code, Diagnostic, Span};
use std::path::Path;
use std::sync::Arc;

/// The error for a program that the protocol has no room for even before optimisation. A few random ones are.
pub const TOO_LARGE: &str = "a type is too large for the protocol";

const CAMELIGO: &str = "random.mligo";

/// For each dialect, CameLIGO first: the `-O0` Michelson, the default Michelson, and the IR before optimisation.
pub fn subjects(program: &Program) -> Result<Vec<Subject>, String> {
    let mut subjects = vec![];
    for (name, text) in sources(program) {
        let mut session = session(name, text, program);
        let (plain, optimised) = compile(&mut session, name, program).map_err(|errors| match errors[0].code {
            Code::TypeTooLarge => TOO_LARGE.to_owned(),
            _ => refusal(&errors[0], &session),
        })?;
        if program.is_tested && name == CAMELIGO {
            check_tested_script(program, &optimised)?;
        }
        subjects.push(Subject::script(format!("{name} with -O0"), &plain.script)?);
        subjects.push(Subject::script(format!("{name} optimised"), &optimised)?);
        subjects.push(Subject { name: format!("{name} in the evaluator"), form: Form::Ir(plain.lowered) });
    }
    Ok(subjects)
}

/// Checks that both sources of a program with a flaw get an error, and not an internal one.
pub fn is_refused(program: &Program, flaw: &str) -> Result<(), String> {
    for (name, text) in sources(program) {
        let mut session = session(name, text, program);
        match compile(&mut session, name, program) {
            Ok(_) => return Err(format!("{name} is accepted, though {flaw}")),
            Err(errors) if errors[0].code == Code::InternalError => return Err(refusal(&errors[0], &session)),
            Err(_) => {}
        }
    }
    Ok(())
}

fn sources(program: &Program) -> impl Iterator<Item = (&'static str, &str)> {
    let both = [(CAMELIGO, program.text.cameligo.as_str()), ("random.jsligo", program.text.jsligo.as_str())];
    both.into_iter().filter(|(_, text)| !text.is_empty())
}

fn session(name: &str, text: &str, program: &Program) -> Session {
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

fn refusal(fault: &Diagnostic, session: &Session) -> String {
    let place = session.files().place(fault.span).unwrap_or_default();
    format!("refused as {} at {place}: {}", fault.code, fault.message)
}

/// Makes the CameLIGO source a module of a test file, which prints the script that it would originate.
fn check_tested_script(program: &Program, deployed: &Node) -> Result<(), String> {
    let inner = program.module.as_ref().map(|name| format!(".{name}")).unwrap_or_default();
    let text = format!(
        "module Tested = struct\n{}\nend\n\
         let test = let it = contract_of Tested{inner} in\n\
         Test.print (Test.to_string (Test.compile_contract_with_views it.0 it.1))",
        program.text.cameligo
    );
    let settings = testing::Settings {
        steps: testing::Settings::DEFAULT_STEPS,
        seed: 0,
        keep_going: false,
        filters: vec![],
        values: testing::Values::Omitted,
        is_strict: false,
        traces: false,
        measures_coverage: false,
        lists_mutants: false,
        has_fixed_clock: false,
    };
    let (mut session, mut printed) = (session("test.mligo", &text, program), Printed::default());
    let report = session
        .check(Path::new("test.mligo"), None)
        .and_then(|unit| testing::run(&mut session, &unit, &settings, &mut printed))
        .map_err(|errors| format!("its test is {}", refusal(&errors[0], &session)))?;
    if let Some(fault) = report.error {
        return Err(format!("its test fails\n{}", fault.message));
    }
    let tested = micheline::parse(&printed.0, Span::NONE.file, 0).map_err(|fault| fault.message)?;
    if tested.to_string() != deployed.to_string() {
        return Err(format!("a test originates another script\n{tested}\nin place of\n{deployed}"));
    }
    Ok(())
}

#[derive(Default)]
struct Printed(String);

impl testing::Console for Printed {
    fn print(&mut self, text: &str) {
        self.0 += text;
    }

    fn print_error(&mut self, _: &str) {}

    fn save(&mut self, _: &Path, _: &str) -> bool {
        false
    }
}
