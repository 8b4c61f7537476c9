//! The mutants of a contract as changes to its source, for a tool that runs whole test files on each.

use super::{Change, mutations};
use crate::code::{Code, Origin};
use driver::Session;
use ir::{ExprId, ExprKind, Pattern, Prim, Program, Ty, Var};
use michelson::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use source::Span;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

/// One change to one file.
#[derive(Clone, Debug)]
pub struct Mutant {
    pub path: PathBuf,
    /// The file's text, in which `range` gives way to `replacement`.
    pub text: Arc<str>,
    pub range: Range<usize>,
    pub replacement: String,
    /// The expression that holds the change.
    pub expression: Range<usize>,
    /// It changes a string that only ever reaches `failwith`, as far as can be told.
    pub is_error_string: bool,
}

/// `contract` is a compiled contract.
pub(crate) fn mutants(session: &Session, program: &Program, contract: &Value, span: Span) -> Vec<Mutant> {
    let own = match Code::of(contract).map(|code| &code.origin) {
        Some(Origin::File(lowered)) => &lowered.program,
        _ => program,
    };
    let errors = error_strings(own);
    let mutant = |mutation: super::Mutation| {
        let (file, Change::Code(patch)) = (session.files().get(mutation.changed.file)?, &mutation.change) else {
            return None;
        };
        Some(Mutant {
            path: file.path.clone(),
            text: file.text.clone(),
            range: mutation.changed.range(),
            expression: mutation.span.range(),
            is_error_string: errors.contains(&patch.target),
            replacement: mutation.replacement,
        })
    };
    mutations(session, program, contract, Ty::UNIT, span).into_iter().filter_map(mutant).collect()
}

/// Follows the operand of each `FAILWITH` back to its literals. A function's parameter leads to every argument of its
/// type, which errs on the side of leaving a string alone.
fn error_strings(program: &Program) -> FxHashSet<ExprId> {
    let (mut values, mut arguments) = (FxHashMap::<Var, ExprId>::default(), FxHashMap::<Ty, Vec<ExprId>>::default());
    let mut pending: Vec<ExprId> = Vec::new();
    for id in program.expr_ids() {
        match &program[id].kind {
            ExprKind::Prim { prim: Prim::Failwith, args, .. } => pending.extend(args),
            ExprKind::Apply { argument, .. } => arguments.entry(program[*argument].ty).or_default().push(*argument),
            ExprKind::Let(bindings, _) => {
                for binding in bindings {
                    match &binding.pattern {
                        Pattern::Var(var) => _ = values.insert(*var, binding.value),
                        Pattern::Fields(vars) => values.extend(vars.iter().map(|&var| (var, binding.value))),
                        Pattern::Ignore => {}
                    }
                }
            }
            _ => {}
        }
    }
    let mut reached = FxHashSet::default();
    while let Some(id) = pending.pop() {
        match &program[id].kind {
            _ if !reached.insert(id) => {}
            ExprKind::Var(var) => match values.get(var) {
                Some(&value) => pending.push(value),
                None => pending.extend(arguments.remove(&program[*var].ty).into_iter().flatten()),
            },
            ExprKind::Record(parts) => pending.extend(parts),
            ExprKind::Coerce(inner) | ExprKind::Let(_, inner) | ExprKind::Construct { payload: inner, .. } => {
                pending.push(*inner)
            }
            _ => {}
        }
    }
    reached.retain(|&id| program[id].ty == Ty::STRING);
    reached
}
