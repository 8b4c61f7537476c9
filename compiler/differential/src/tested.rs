//! Checks on what a test sees of a program, whose CameLIGO source becomes a module of a test file.

use crate::forms::{refusal, session};
use crate::profile::Program;
use micheline::Node;
use source::Span;
use std::path::Path;

/// Those that have mutants, with the spaces that the generator puts around them.
const OPERATORS: [&str; 10] = [" + ", " - ", " * ", " < ", " <= ", " > ", " >= ", " <> ", " && ", " || "];

/// A test must originate the very script that is deployed.
pub fn check_script(program: &Program, deployed: &Node) -> Result<(), String> {
    let printed = print(program, &program.text.cameligo, "Test.compile_contract_with_views it.0 it.1")?;
    let tested = micheline::parse(&printed, Span::NONE.file, 0).map_err(|fault| fault.message)?;
    if tested.to_string() != deployed.to_string() {
        return Err(format!("a test originates another script\n{tested}\nin place of\n{deployed}"));
    }
    Ok(())
}

/// Comments around the operators must neither hide a mutant nor add one.
pub fn check_mutants(program: &Program) -> Result<(), String> {
    let count = |source: &str| print(program, source, "List.length (Test.mutation_test_all it.0 (fun _ -> ()))");
    let with_comments: String = program.text.cameligo.split_inclusive('\n').map(comment_operators).collect();
    let (plain, commented) = (count(&program.text.cameligo)?, count(&with_comments)?);
    if plain != commented {
        return Err(format!("comments change the number of mutants\n{commented} in place of {plain}"));
    }
    Ok(())
}

fn comment_operators(line: &str) -> String {
    // The `&&` of a directive is the preprocessor's, where such a comment is an error.
    let operators = if line.starts_with('#') { &[][..] } else { &OPERATORS };
    operators.iter().fold(line.to_owned(), |text, operator| text.replace(operator, &format!(" (*+*){operator}(*<*) ")))
}

/// The value of an expression of test code, in which `it` is the contract of `source`.
fn print(program: &Program, source: &str, expression: &str) -> Result<String, String> {
    let inner = program.module.as_ref().map(|name| format!(".{name}")).unwrap_or_default();
    let text = format!(
        "module Tested = struct\n{source}\nend\n\
         let test = let it = contract_of Tested{inner} in Test.print (Test.to_string ({expression}))"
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
    Ok(printed.0)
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
