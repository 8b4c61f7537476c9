//! Evaluates the user's list of steps, and compiles each.

use super::{code, reads, refusal};
use driver::Session;
use ir::eval::{Bare, Closure, Evaluator, Residual, Stop, Stopped, fields_of};
use ir::{ExprId, Program, Ty, TypeKind};
use micheline::Node;
use michelson::Value;
use mono::StoreLayout;
use source::{Diagnostic, Name, Span};
use vm::Context;

const EVALUATION_STEPS: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Add,
    Convert,
    Remove,
}

#[derive(Clone, Debug)]
pub struct Step {
    pub action: Action,
    pub field: Name,
    /// The old fields that its value is made from.
    pub reads: Vec<Name>,
    pub span: Span,
    /// Instructions that change the big map on top of the stack.
    pub(super) code: Vec<Node>,
}

impl Action {
    /// As the library calls it.
    pub fn name(self) -> &'static str {
        match self {
            Action::Add => "add",
            Action::Convert => "convert",
            Action::Remove => "remove",
        }
    }

    /// What is true of a field that needs it.
    pub(super) fn state(self) -> &'static str {
        match self {
            Action::Add => "only in the new type",
            Action::Convert => "of another type now",
            Action::Remove => "only in the old type",
        }
    }
}

/// The old and the new layout, and the steps of the list at `root`.
pub(super) fn read(
    session: &Session,
    program: &Program,
    root: ExprId,
    context: Context,
) -> Result<([StoreLayout; 2], Vec<Step>), Diagnostic> {
    let (types, span) = (&program.types, program[root].span);
    let foreign = || refusal(span, "steps must be made by `Store.add`, `Store.convert` and `Store.remove`".into());
    let inner = |ty: Ty| match types[ty] {
        TypeKind::List(item) | TypeKind::Option(item) | TypeKind::Lambda(item, _) => item,
        _ => ty,
    };
    let row = types.row(inner(program[root].ty)).ok_or_else(foreign)?;
    let [_, _, value, next] = &*row.fields else { return Err(foreign()) };
    let (old, new) = (inner(value.ty), inner(next.ty));
    let layouts = [StoreLayout::of(types, old, span)?, StoreLayout::of(types, new, span)?];

    let host = Bare { context, constants: session.constants.clone(), ..Bare::default() };
    let Value::List(items) = Evaluator::new(program, host, EVALUATION_STEPS).evaluate(root).map_err(stopped)? else {
        return Err(foreign());
    };
    let step = |item: &Value| {
        let fields = fields_of(row, item).unwrap_or_default();
        let [Value::String(action), Value::String(field), wrapper, _] = fields[..] else { return None };
        let action =
            [Action::Add, Action::Convert, Action::Remove].into_iter().find(|known| known.name() == &**action)?;
        let (wrapper, field) = (Closure::of(wrapper)?, Name::new(field));
        let span = program[wrapper.lambda].span;
        let declared = types.row(new)?.fields.iter().find(|declared| declared.name == Some(field));
        Some(match (action, &wrapper.captured[..]) {
            (Action::Remove, _) => Ok(Step { action, field, reads: vec![], span, code: code::removal(field) }),
            // The library's wrapper packs the result of the one function that it captures.
            (_, [(var, function)]) if types[program[*var].ty] == TypeKind::Lambda(old, declared?.ty) => {
                let written = writing(session, program, function, program[*var].ty, field, span);
                written.map(|(reads, code)| Step { action, field, reads, span, code })
            }
            _ => return None,
        })
    };
    Ok((layouts, items.iter().map(|item| step(item).unwrap_or_else(|| Err(foreign()))).collect::<Result<_, _>>()?))
}

/// The fields that `function` reads, and the code that writes its result to `field`.
fn writing(
    session: &Session,
    program: &Program,
    function: &Value,
    ty: Ty,
    field: Name,
    span: Span,
) -> Result<(Vec<Name>, Vec<Node>), Diagnostic> {
    let mut program = program.clone();
    let (ty, is_read) = reads::narrow(&mut program, function, ty);
    let closed = Residual::new(&mut program, span).closed(function, ty).map_err(|fault| *fault)?;
    let (pushing, _) = session.generate_value(&program, closed)?;
    let row = if let TypeKind::Lambda(record, _) = program.types[ty] { program.types.row(record) } else { None };
    let row = row.ok_or_else(|| Diagnostic::internal(span, "a step does not take a record"))?;
    let sources: Vec<_> = row
        .fields
        .iter()
        .zip(is_read)
        .map(|(field, is_read)| if is_read { field.name.zip(program.types.michelson(field.ty)) } else { None })
        .collect();
    let reads = sources.iter().flatten().map(|(name, _)| *name).collect();
    Ok((reads, code::writing(field, &sources, row.layout, &pushing)))
}

fn stopped(stopped: Stopped) -> Diagnostic {
    match stopped.stop() {
        Stop::Error(fault) => fault.clone(),
        Stop::Failed(cause, _) => refusal(stopped.span(), format!("listing the steps stops: {cause}")),
        Stop::OutOfSteps | Stop::TooDeep => refusal(stopped.span(), "listing the steps does not end".into()),
    }
}
