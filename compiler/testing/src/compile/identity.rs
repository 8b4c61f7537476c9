//! Whether two values are sure to compile to the same Michelson, so that one compile serves both.

use crate::code::Functions;
use ir::eval::Closure;
use ir::{Program, Var};
use michelson::Value;
use source::recurse;

pub(super) fn same_contract(first: &Functions, second: &Functions, program: &Program) -> bool {
    let same_function = |a: &Value, b: &Value| match (Closure::of(a), Closure::of(b)) {
        _ if a == b => true,
        // Each `contract_of M` has a dispatch function of its own, but all of them have the span and the type of `M`'s.
        (Some(a), Some(b)) if first.is_module && second.is_module => {
            let (ours, theirs) = (&program[a.lambda], &program[b.lambda]);
            (ours.span, ours.ty) == (theirs.span, theirs.ty) && same_environment(a, b)
        }
        _ => same_value(a, b),
    };
    first.ty == second.ty
        && same_function(&first.main, &second.main)
        && first.views.len() == second.views.len()
        && first.views.iter().zip(&second.views).all(|(a, b)| a.0 == b.0 && same_function(&a.1, &b.1))
}

pub(super) fn same_value(a: &Value, b: &Value) -> bool {
    a == b || Closure::of(a).zip(Closure::of(b)).is_some_and(|(a, b)| a.lambda == b.lambda && same_environment(a, b))
}

/// A mutant is the same as nothing else. Saying so at once also saves comparing all that it captured.
fn same_environment(a: &Closure, b: &Closure) -> bool {
    let same_capture = |(a, b): (&(Var, Value), &(Var, Value))| a.0 == b.0 && same_value(&a.1, &b.1);
    a.patch.is_none()
        && b.patch.is_none()
        && a.captured.len() == b.captured.len()
        && recurse(|| a.captured.iter().zip(&b.captured).all(same_capture))
}
