//! Runs a file of LIGO tests. Test code runs in the IR evaluator; contracts run on a simulated chain, as the very
//! Michelson that would be deployed.

mod compile;
mod data;
mod explain;
mod json;
mod mutation;
mod network;
mod operations;
mod primitives;
mod random;
mod report;
mod runner;

pub use explain::explain_rejection;
pub use report::{GasUse, Report, Role, Test, Verdict};

use driver::{Errors, Session, Unit};
use ir::eval::{Evaluator, Order};
use ir::{Pattern, Var};
use mono::TopLevel;
use runner::Runner;
use rustc_hash::{FxHashMap, FxHashSet};
use source::Name;
use std::path::Path;
use std::time::Instant;
use typer::Member;

#[derive(Clone, Debug)]
pub struct Settings {
    /// The calls and turns of loops that each top-level declaration may make.
    pub steps: u64,
    /// Decides every random value.
    pub seed: u64,
    /// Whether a failing test is undone and the next one run. Without it the first failure ends the file.
    pub keep_going: bool,
    /// If there are any, only the tests whose names hold one of these run.
    pub filters: Vec<String>,
    pub values: Values,
}

/// How the value of a test that passes is written in the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    Omitted,
    /// As `Test.to_string` does.
    Text,
    /// As `Test.to_json` does.
    Json,
}

impl Settings {
    pub const DEFAULT_STEPS: u64 = 10_000_000;
}

/// Where test code's output goes.
pub trait Console {
    fn print(&mut self, text: &str);

    fn print_error(&mut self, text: &str);

    /// Writes a new file, and says whether that worked.
    fn save(&mut self, path: &Path, text: &str) -> bool;
}

/// Runs every top-level declaration of `unit` and of what it imports. Its values named `test…` are the tests.
pub fn run(
    session: &mut Session,
    unit: &Unit,
    settings: &Settings,
    console: &mut dyn Console,
) -> Result<Report, Errors> {
    let lower = |lowering: &mut mono::Lowering<'_>| (lowering.top_level(), std::mem::take(&mut lowering.modules));
    let (program, (declarations, modules)) = mono::lower(session.program(), session.files(), lower)?;
    let lowered: FxHashMap<_, _> =
        declarations.iter().flat_map(|declaration| declaration.variables.iter().copied()).collect();
    let test_of = |item: &typer::Item| match item.member {
        Member::Value(id) if item.name.starts_with("test") => Some((item.name, *lowered.get(&id)?)),
        _ => None,
    };
    let tests: Vec<(Name, Var)> = unit.module.items().iter().filter_map(test_of).collect();
    let mut evaluator = Evaluator::new(&program, Runner::new(session, console, settings.seed), settings.steps);
    (evaluator.order, evaluator.host.compiler.modules) = (Order::Interpreted, modules);
    let wanted = selected(&mut evaluator, &declarations, &tests, &settings.filters);
    let mentioned = mentioned_functions(&mut evaluator, &declarations, &tests);
    let mut report = Report::default();
    // The variables that have no value, because of a failure.
    let mut missing = FxHashSet::default();
    for (declaration, _) in declarations.iter().zip(wanted).filter(|(_, wanted)| *wanted) {
        let own: Vec<(Name, Var)> =
            tests.iter().copied().filter(|(_, var)| declared(declaration).any(|own| own == *var)).collect();
        let is_blocked = report.error.is_some()
            || (!missing.is_empty() && used(&mut evaluator, declaration).iter().any(|var| missing.contains(var)));
        let before = (settings.keep_going && !own.is_empty()).then(|| evaluator.host.save());
        (evaluator.steps, evaluator.compared) = (settings.steps, None);
        let (started, printed) = (Instant::now(), evaluator.host.printed);
        let result =
            (!is_blocked).then(|| declaration.bindings.iter().try_for_each(|binding| evaluator.define(binding)));
        let failure =
            result.and_then(Result::err).map(|stopped| explain::stopped(&evaluator, &stopped, settings.steps));
        if is_blocked || failure.is_some() {
            missing.extend(declared(declaration));
        }
        for (name, var) in own {
            let (ty, value) = (program[var].ty, evaluator.value_of(var));
            let verdict = match (&failure, settings.values) {
                (Some(failure), _) => Verdict::Failed(failure.clone()),
                _ if is_blocked => Verdict::Skipped,
                (_, Values::Omitted) => Verdict::Passed(String::new()),
                (_, Values::Text) => Verdict::Passed(data::show(&evaluator, ty, value)),
                (_, Values::Json) => Verdict::Passed(json::to_json(&evaluator, ty, value).to_string()),
            };
            let role = match (is_function(&program, var), mentioned.contains(&var)) {
                (false, _) => Role::Check,
                (true, true) => Role::Helper,
                (true, false) => Role::Uncalled,
            };
            let (time, printed) = (started.elapsed(), printed..evaluator.host.printed);
            report.tests.push(Test { name, span: program[var].span, role, verdict, time, printed });
        }
        match (failure, before) {
            (Some(_), Some(before)) => evaluator.host.restore(before),
            (Some(failure), None) => report.error = Some(failure),
            (None, _) => {}
        }
    }
    Ok(evaluator.host.finish(report))
}

fn is_function(program: &ir::Program, var: Var) -> bool {
    matches!(program.types[program[var].ty], ir::TypeKind::Lambda(..))
}

/// What the file's declarations name. It is only worked out if some function is named like a test.
fn mentioned_functions(
    evaluator: &mut Evaluator<'_, Runner<'_>>,
    declarations: &[TopLevel],
    tests: &[(Name, Var)],
) -> FxHashSet<Var> {
    let is_needed = tests.iter().any(|&(_, var)| is_function(evaluator.program, var));
    declarations.iter().filter(|_| is_needed).flat_map(|declaration| used(evaluator, declaration)).collect()
}

fn declared(declaration: &TopLevel) -> impl Iterator<Item = Var> {
    declaration
        .bindings
        .iter()
        .flat_map(|binding| match &binding.pattern {
            Pattern::Ignore => &[][..],
            Pattern::Var(var) => std::slice::from_ref(var),
            Pattern::Fields(vars) => vars,
        })
        .copied()
}

fn used(evaluator: &mut Evaluator<'_, Runner<'_>>, declaration: &TopLevel) -> Vec<Var> {
    declaration.bindings.iter().flat_map(|binding| evaluator.free_variables(binding.value)).collect()
}

/// Which declarations run: all but the tests that no filter names and that nothing else that runs needs.
fn selected(
    evaluator: &mut Evaluator<'_, Runner<'_>>,
    declarations: &[TopLevel],
    tests: &[(Name, Var)],
    filters: &[String],
) -> Vec<bool> {
    let mut wanted = vec![true; declarations.len()];
    if filters.is_empty() {
        return wanted;
    }
    let is_named = |name: Name| filters.iter().any(|filter| name.contains(filter.as_str()));
    let unnamed: FxHashSet<Var> = tests.iter().filter(|(name, _)| !is_named(*name)).map(|(_, var)| *var).collect();
    let mut needed = FxHashSet::default();
    for (declaration, wanted) in declarations.iter().zip(&mut wanted).rev() {
        let is_spare = |var: Var| unnamed.contains(&var) && !needed.contains(&var);
        *wanted = declaration.variables.is_empty() || !declaration.variables.iter().all(|&(_, var)| is_spare(var));
        if *wanted {
            needed.extend(used(evaluator, declaration));
        }
    }
    wanted
}
