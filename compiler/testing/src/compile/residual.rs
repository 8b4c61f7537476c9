//! Turns closures back into IR, with the values that they captured as constants.

use crate::fault::Fallible;
use ir::eval::{Patch, Residual, Stopped};
use ir::{ExprId, ExprKind, Literal, Pattern, Program, Ty, Var};
use michelson::Value;
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Name, Span};

/// A copy of the test program, made on first use, to which the expressions for closures are added.
#[derive(Default)]
pub(super) struct Scratch(Option<Program>);

impl Scratch {
    /// Hands `generate` a program in which each value is a closed expression.
    pub fn with_expressions<T>(
        &mut self,
        program: &Program,
        values: &[(&Value, Ty)],
        span: Span,
        generate: impl FnOnce(&Program, &[ExprId]) -> Fallible<T>,
    ) -> Fallible<T> {
        let scratch = self.0.get_or_insert_with(|| program.clone());
        let mut residual = Residual::new(scratch, span);
        let roots = values.iter().map(|&(value, ty)| residual.closed(value, ty)).collect::<Result<Vec<_>, _>>();
        let mut replaced = residual.replaced;
        let generated = roots.map_err(|fault| Stopped::from(*fault)).and_then(|roots| {
            roots.iter().for_each(|&root| name_constants(scratch, root, &mut replaced));
            generate(scratch, &roots)
        });
        for patch in replaced.into_iter().rev() {
            scratch[patch.target].kind = patch.kind;
        }
        generated.map_err(|stopped| stopped.called_from(span))
    }
}

/// Replaces each `Tezos.constant hash` whose hash is a captured string by the global constant itself. A test registers
/// constants as it runs, so their hashes were not known when it was lowered.
fn name_constants(program: &mut Program, root: ExprId, replaced: &mut Vec<Patch>) {
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    let mut bound = FxHashMap::<Var, ExprId>::default();
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        program[id].kind.for_each_child(|child| pending.push(child));
        match &program[id].kind {
            ExprKind::Let(bindings, _) => bound.extend(bindings.iter().filter_map(|binding| match binding.pattern {
                Pattern::Var(var) => Some((var, binding.value)),
                _ => None,
            })),
            ExprKind::Host { name, args, .. } if *name == "GLOBAL_CONSTANT" => {
                let follow = |&id: &ExprId| {
                    if let ExprKind::Var(var) = program[id].kind { bound.get(&var).copied() } else { None }
                };
                let value = std::iter::successors(args.first().copied(), follow).take(64).last();
                if let Some(ExprKind::Literal(Literal::String(hash))) = value.map(|value| &program[value].kind) {
                    let named = ExprKind::GlobalConstant(Name::new(hash));
                    replaced.push(Patch { target: id, kind: std::mem::replace(&mut program[id].kind, named) });
                }
            }
            _ => {}
        }
    }
}
