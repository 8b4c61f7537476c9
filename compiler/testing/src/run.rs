//! Runs a file's top-level declarations in order, and reports on those that are tests.

use crate::compile::Deployed;
use crate::explain;
use crate::json::to_json;
use crate::report::{self, Report, Role, Verdict};
use crate::runner::{Runner, Test};
use crate::settings::{Console, Settings, Values};
use crate::show::show;
use driver::{Argument, Errors, Session, Unit};
use ir::eval::{Evaluator, Order};
use ir::{Pattern, Program, Ty, Var};
use michelson::Value;
use mono::{Lowering, TopLevel};
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Code, Diagnostic, Dialect, Name, Span};
use std::time::Instant;
use typer::Member;

/// Runs every top-level declaration of `unit` and of what it imports. Its values named `test…` are the tests.
pub fn run(
    session: &mut Session,
    unit: &Unit,
    settings: &Settings,
    console: &mut dyn Console,
) -> Result<Report, Errors> {
    let lower = |lowering: &mut Lowering<'_>| (lowering.top_level(), std::mem::take(&mut lowering.modules));
    let (program, (declarations, modules)) = mono::lower(session.program(), session.files(), lower)?;
    let deployed = Deployed::new(session, Some(unit), modules);
    let mut test = evaluator(&program, Runner::new(session, console, deployed, unit.dialect, settings));
    let tests = tests_of(test.host.session, unit, &declarations, settings.keep_going);
    let report = run_declarations(&mut test, &declarations, &tests, settings);
    Ok(test.host.finish(report))
}

/// Runs the declarations of `unit`, and then an expression. That is the report's one test, named `eval`.
pub fn run_expression(
    session: &mut Session,
    unit: Option<&Unit>,
    expression: &Argument,
    settings: &Settings,
    console: &mut dyn Console,
) -> Result<Report, Errors> {
    let (program, ((declarations, root), modules)) = mono::lower(session.program(), session.files(), |lowering| {
        (lowering.top_level_and(expression.tree()), std::mem::take(&mut lowering.modules))
    })?;
    let deployed = Deployed::new(session, unit, modules);
    let mut test = evaluator(
        &program,
        Runner::new(session, console, deployed, unit.map_or(Dialect::CameLigo, |unit| unit.dialect), settings),
    );
    let mut report = run_declarations(&mut test, &declarations, &[], settings);
    if report.error.is_some() {
        return Ok(test.host.finish(report));
    }
    let (started, printed) = (Instant::now(), test.host.printed);
    test.steps = settings.steps;
    match test.evaluate(root) {
        Ok(value) => report.tests.push(report::Test {
            name: "eval".into(),
            span: program[root].span,
            role: Role::Check,
            verdict: passed(&program, program[root].ty, &value, settings.values),
            time: started.elapsed(),
            printed: printed..test.host.printed,
        }),
        Err(stopped) => {
            report.error =
                Some(explain::stopped(&test, test.host.session.files(), &test.host.display, &stopped, settings.steps));
        }
    }
    Ok(test.host.finish(report))
}

fn evaluator<'p, 'a>(program: &'p Program, runner: Runner<'a>) -> Test<'p, 'a> {
    let mut test = Evaluator::new(program, runner, 0);
    test.order = Order::Interpreted;
    test
}

/// With `in_modules`, also those in the modules that the file itself declares, by their paths. LIGO does not list those.
fn tests_of(session: &Session, unit: &Unit, declarations: &[TopLevel], in_modules: bool) -> Vec<(Name, Var)> {
    let lowered: FxHashMap<_, _> =
        declarations.iter().flat_map(|declaration| declaration.variables.iter().copied()).collect();
    let imported: Vec<_> = session
        .loader
        .closure(unit.id)
        .into_iter()
        .filter(|&id| id != unit.id)
        .map(|id| session.loader.modules[id].file)
        .collect();
    let is_own = |span: Span| !session.is_in_library(span) && !imported.contains(&span.file);
    let (mut tests, mut pending, mut seen) = (Vec::new(), vec![(String::new(), &*unit.module)], FxHashSet::default());
    while let Some((path, module)) = pending.pop() {
        for item in module.items() {
            match &item.member {
                Member::Value(id) if item.name.starts_with("test") && (path.is_empty() || is_own(item.span)) => {
                    let is_new = |var: Var| path.is_empty() || tests.iter().all(|(_, known)| *known != var);
                    let var = lowered.get(id).copied().filter(|&var| is_new(var));
                    tests.extend(var.map(|var| (Name::new(&format!("{path}{}", item.name)), var)));
                }
                Member::Module(inner) if in_modules && seen.insert(std::sync::Arc::as_ptr(inner)) => {
                    pending.push((format!("{path}{}.", item.name), inner));
                }
                _ => {}
            }
        }
    }
    tests
}

/// Why a test that did not fail may have passed by accident.
fn doubt(test: &Test<'_, '_>, name: Name, var: Var, role: Role) -> Option<Diagnostic> {
    let (fault, hint) = match role {
        Role::Uncalled => {
            ("is a function that nothing calls", "a test is a value: call the function, or take its parameters away")
        }
        Role::Helper => return None,
        Role::Check => crate::doubt::about(&test.program.types, test.program[var].ty, test.value_of(var))?,
    };
    Some(Diagnostic::warning(Code::DoubtfulTest, test.program[var].span, format!("`{name}` {fault}")).hint(hint))
}

fn run_declarations(
    test: &mut Test<'_, '_>,
    declarations: &[TopLevel],
    tests: &[(Name, Var)],
    settings: &Settings,
) -> Report {
    let program = test.program;
    let uses: Vec<Vec<Var>> = declarations.iter().map(|declaration| used(test, declaration)).collect();
    let wanted = selected(declarations, &uses, tests, &settings.filters);
    let mut report = Report::default();
    // The variables that have no value, because of a failure.
    let mut missing = FxHashSet::default();
    for ((declaration, used), is_wanted) in declarations.iter().zip(&uses).zip(wanted) {
        if !is_wanted {
            continue;
        }
        let own_tests: Vec<(Name, Var)> =
            tests.iter().copied().filter(|(_, var)| declared(declaration).any(|own| own == *var)).collect();
        let is_blocked = report.error.is_some() || used.iter().any(|var| missing.contains(var));
        let before = (settings.keep_going && !own_tests.is_empty()).then(|| test.host.save());
        let (started, printed) = (Instant::now(), test.host.printed);
        let failure = if is_blocked { None } else { define(test, declaration, used, settings.steps).err() };
        if is_blocked || failure.is_some() {
            missing.extend(declared(declaration));
        }
        let mut doubts = std::mem::take(&mut test.host.doubts);
        for (name, var) in own_tests {
            let role = match program.types[program[var].ty] {
                ir::TypeKind::Lambda(..) if uses.iter().any(|used| used.contains(&var)) => Role::Helper,
                ir::TypeKind::Lambda(..) => Role::Uncalled,
                _ => Role::Check,
            };
            if !is_blocked && failure.is_none() {
                doubts.extend(doubt(test, name, var, role));
            }
            let verdict = match (&failure, doubts.pop_if(|_| settings.is_strict)) {
                (Some(failure), _) => Verdict::Failed(failure.clone()),
                (None, _) if is_blocked => Verdict::Skipped,
                (None, Some(doubt)) => {
                    let failure = Diagnostic { severity: source::Severity::Error, ..doubt };
                    report.error = report.error.or((!settings.keep_going).then(|| failure.clone()));
                    Verdict::Failed(failure)
                }
                (None, None) => passed(program, program[var].ty, test.value_of(var), settings.values),
            };
            let (time, printed) = (started.elapsed(), printed..test.host.printed);
            report.tests.push(report::Test { name, span: program[var].span, role, verdict, time, printed });
        }
        doubts.into_iter().for_each(|doubt| test.host.session.warn(doubt));
        match (failure, before) {
            (Some(_), Some(before)) => test.host.restore(before),
            (Some(failure), None) => report.error = Some(failure),
            (None, _) => {}
        }
    }
    report
}

/// Runs one declaration, and tells the compiler whether its values depend on the test's chain.
fn define(test: &mut Test<'_, '_>, declaration: &TopLevel, used: &[Var], steps: u64) -> Result<(), Diagnostic> {
    (test.steps, test.compared) = (steps, vec![]);
    (test.has_read_chain, test.host.has_run_primitive) = (false, false);
    for binding in &declaration.bindings {
        test.define(binding).map_err(|stopped| {
            explain::stopped(test, test.host.session.files(), &test.host.display, &stopped, steps)
        })?;
    }
    for var in declared(declaration) {
        let reader = match (test.host.has_run_primitive, test.has_read_chain) {
            (true, _) => Some(test.host.compiler.deployed.test_file()),
            (false, true) => Some(test.program[var].span.file),
            (false, false) => None,
        };
        test.host.compiler.deployed.note_dependencies(var, reader, used);
    }
    for &(id, var) in &declaration.variables {
        let value = test.value_of(var).clone();
        test.host.compiler.deployed.note_value(id, var, value);
    }
    Ok(())
}

fn passed(program: &Program, ty: Ty, value: &Value, values: Values) -> Verdict {
    Verdict::Passed(match values {
        Values::Omitted => String::new(),
        Values::Text => show(&program.types, ty, value),
        Values::Json => to_json(&program.types, ty, value).to_string(),
    })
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

fn used(test: &mut Test<'_, '_>, declaration: &TopLevel) -> Vec<Var> {
    declaration.bindings.iter().flat_map(|binding| test.free_variables(binding.value)).collect()
}

/// Whether each declaration runs. Only a test can be left out: if no filter names it, and nothing that runs uses it.
fn selected(declarations: &[TopLevel], uses: &[Vec<Var>], tests: &[(Name, Var)], filters: &[String]) -> Vec<bool> {
    let mut wanted = vec![true; declarations.len()];
    if filters.is_empty() {
        return wanted;
    }
    let is_named = |name: Name| filters.iter().any(|filter| name.contains(filter.as_str()));
    let unnamed: FxHashSet<Var> = tests.iter().filter(|(name, _)| !is_named(*name)).map(|(_, var)| *var).collect();
    let mut needed: FxHashSet<Var> = FxHashSet::default();
    for (index, declaration) in declarations.iter().enumerate().rev() {
        let is_spare = |var: Var| unnamed.contains(&var) && !needed.contains(&var);
        wanted[index] =
            declaration.variables.is_empty() || !declaration.variables.iter().all(|&(_, var)| is_spare(var));
        if wanted[index] {
            needed.extend(&uses[index]);
        }
    }
    wanted
}
