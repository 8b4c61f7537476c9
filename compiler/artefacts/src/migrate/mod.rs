//! Migrations of a `Store`: the user's steps are checked against the two record types, and packed into lambdas.

mod code;
mod packing;
mod reads;
mod steps;

pub use steps::{Action, Step};

use driver::{Errors, Input, Session, Unit};
use micheline::Node;
use micheline::identity::Account;
use mono::StoreLayout;
use source::{Code, Diagnostic, Dialect, Name, Span};
use std::collections::BTreeMap;
use vm::Context;

/// What to migrate, as text in the dialect of the file.
pub struct Migration<'a> {
    pub old: &'a str,
    pub new: &'a str,
    pub steps: &'a str,
    /// The most bytes in a stage.
    pub max_bytes: usize,
}

pub struct Plan {
    pub stages: Vec<Stage>,
    /// The fields that no stage touches.
    pub kept: Vec<Name>,
}

pub struct Stage {
    pub steps: Vec<Step>,
    /// From `big_map string bytes` to the same.
    pub lambda: Node,
}

/// The label of the steps once their type is written around them.
const ANNOTATED: &str = "<annotated steps>";

pub fn migrate(session: &mut Session, unit: &Unit, migration: &Migration<'_>) -> Result<Plan, Errors> {
    plan(session, unit, migration).map_err(|mut errors| {
        let written = session.loader.files.add("<steps>", migration.steps);
        let written = Span::new(written, 0..migration.steps.len());
        for fault in &mut errors {
            let related = fault.related.iter_mut().map(|(span, _)| span);
            related.chain([&mut fault.span]).for_each(|span| *span = as_written(session, *span, written));
        }
        errors
    })
}

/// Moves a place in the annotated steps to the text that the user gave.
fn as_written(session: &Session, span: Span, written: Span) -> Span {
    let Some(file) = session.files().get(span.file).filter(|file| file.path.as_os_str() == ANNOTATED) else {
        return span;
    };
    let opening = file.text.find(session.files().text(written)).unwrap_or_default() as u32;
    match span.start.checked_sub(opening) {
        Some(start) if span.end - opening <= written.end => Span { start, end: span.end - opening, ..written },
        _ => written,
    }
}

fn plan(session: &mut Session, unit: &Unit, migration: &Migration<'_>) -> Result<Plan, Errors> {
    let Migration { old, new, steps, max_bytes } = *migration;
    for (label, text) in [("<old type>", old), ("<new type>", new)] {
        session.type_expression(Input { label, text }, unit.dialect, Some(unit))?;
    }
    let text = &match unit.dialect {
        Dialect::CameLigo => format!("(({steps}) : (({old}), ({new})) Store.step list)"),
        Dialect::PascaLigo | Dialect::ReasonLigo => format!("(({steps}) : list(Store.step({old}, {new})))"),
        Dialect::JsLigo => format!("({steps}) as list<Store.step<{old}, {new}>>"),
    };
    let listed = session.expression(Input { label: ANNOTATED, text }, unit.dialect, Some(unit))?;
    let (program, root) = session.lower_argument(&listed)?;
    let ([old, new], steps) = steps::read(session, &program, root, Context::default()).map_err(|fault| vec![fault])?;
    check(&old, &new, &steps)?;
    check_context(session, &program, root, &steps).map_err(|fault| vec![fault])?;
    let kept = old.0.iter().filter(|(name, ty)| new.0.get(name) == Some(ty)).map(|(name, _)| *name).collect();
    let stages = stages(steps, [old.hash(), new.hash()], max_bytes).map_err(|fault| vec![fault])?;
    stages.iter().try_for_each(|stage| code::verify(session, &stage.lambda)).map_err(|fault| vec![fault])?;
    Ok(Plan { stages, kept })
}

fn refusal(span: Span, message: String) -> Diagnostic {
    Diagnostic::error(Code::InvalidMigration, span, message)
}

/// Each field that differs needs exactly one step, of the right kind, and no step may read what an earlier one changed.
fn check(old: &StoreLayout, new: &StoreLayout, steps: &[Step]) -> Result<(), Errors> {
    let needed = |field: Name| match (old.0.get(&field), new.0.get(&field)) {
        (None, _) => Some(Action::Add),
        (_, None) => Some(Action::Remove),
        (before, after) => (before != after).then_some(Action::Convert),
    };
    let (mut errors, mut changed) = (vec![], BTreeMap::<Name, Span>::new());
    for &Step { action, field, span, ref reads, .. } in steps {
        for (read, &earlier) in reads.iter().filter_map(|read| Some((read, changed.get(read)?))) {
            let fault = refusal(span, format!("this step reads `{read}`, which has already changed"));
            errors.push(fault.related(earlier, "it is changed here").hint("put the step that reads it first"));
        }
        errors.extend(match (changed.insert(field, span), needed(field)) {
            (Some(earlier), _) => {
                Some(refusal(span, format!("`{field}` has two steps")).related(earlier, "this is the other"))
            }
            (_, None) => Some(refusal(span, format!("`{field}` is the same in both types, so no step may change it"))),
            (_, Some(needed)) => (needed != action).then(|| {
                refusal(span, format!("`{field}` is {}, so its step must be `Store.{}`", needed.state(), needed.name()))
            }),
        });
    }
    let fields = old.0.keys().chain(new.0.keys().filter(|field| !old.0.contains_key(field)));
    for (field, needed) in
        fields.filter(|field| !changed.contains_key(field)).filter_map(|&field| Some((field, needed(field)?)))
    {
        let fault = refusal(Span::NONE, format!("`{field}` is {}, and no step covers it", needed.state()));
        errors.push(fault.hint(format!("add a `Store.{}` for it", needed.name())));
    }
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// Constants are evaluated here and not on the chain, so one that reads the chain would be silently wrong.
fn check_context(session: &Session, program: &ir::Program, root: ir::ExprId, steps: &[Step]) -> Result<(), Diagnostic> {
    let elsewhere = Context {
        self_address: Account::Contract([1; 20]),
        sender: Account::Contract([2; 20]),
        source: Context::ZERO_ADDRESS,
        amount: 1_000_003,
        balance: 1_000_000_007,
        now: 4_000_000_001u32.into(),
        level: 100_000_007,
        chain_id: micheline::identity::ChainId([1; 4]),
        min_block_time: 7,
    };
    let (_, others) = steps::read(session, program, root, elsewhere)?;
    let differing =
        steps.iter().zip(&others).find(|(ours, theirs)| ours.code != theirs.code).map(|(step, _)| step.span);
    differing.or((steps.len() != others.len()).then_some(Span::NONE)).map_or(Ok(()), |span| {
        Err(refusal(span, "this step uses a constant that depends on the state of the chain".into())
            .hint("call `Tezos` inside the step's function"))
    })
}

/// `ends` are the hashes of the two layouts.
fn stages(steps: Vec<Step>, ends: [[u8; 20]; 2], max_bytes: usize) -> Result<Vec<Stage>, Diagnostic> {
    let frame = code::stage(&ends[0], &ends[1], &[]).size();
    let sizes: Vec<usize> = steps.iter().map(|step| step.code.iter().map(Node::size).sum()).collect();
    if let Some((step, size)) = steps.iter().zip(&sizes).find(|(_, size)| frame + **size > max_bytes) {
        let message = format!("this step needs a stage of {} bytes, and the most is {max_bytes}", frame + size);
        return Err(
            refusal(step.span, message).hint("move its data into a global constant, or fill the field afterwards")
        );
    }
    let must_precede = |earlier: usize, later: usize| steps[earlier].reads.contains(&steps[later].field);
    let places = packing::pack(&sizes, max_bytes.saturating_sub(frame), &must_precede);
    let mut groups = vec![vec![]; places.iter().max().map_or(0, |last| last + 1)];
    steps.into_iter().zip(places).for_each(|(step, place)| groups[place].push(step));

    // A mark between two stages depends on all the steps, so the stages of two different plans never mix.
    let whole: String = groups.iter().map(|steps| code::stage(&ends[0], &ends[1], steps).to_string()).collect();
    let count = groups.len();
    let mark = |done: usize| match done {
        0 => ends[0],
        _ if done == count => ends[1],
        _ => micheline::identity::blake2b_160(format!("{done} {whole}").as_bytes()),
    };
    let stage = |(index, steps): (usize, Vec<Step>)| {
        let lambda = code::stage(&mark(index), &mark(index + 1), &steps);
        Stage { steps, lambda }
    };
    Ok(groups.into_iter().enumerate().map(stage).collect())
}
