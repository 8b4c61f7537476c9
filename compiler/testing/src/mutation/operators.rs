//! The mutants of an operator: each other one of its family that has the same type.

use super::change::{Change, Mutation};
use super::tokens;
use ir::eval::Patch;
use ir::{ExprId, ExprKind, Prim, Program, Ty};
use source::{Dialect, Files, Span, recurse};
use std::sync::Arc;

const ARITHMETIC: &[Prim] = &[Prim::Add, Prim::Sub, Prim::Mul];
const LOGIC: &[Prim] = &[Prim::And, Prim::Or];
const RELATIONS: &[Prim] = &[Prim::Eq, Prim::Neq, Prim::Lt, Prim::Le, Prim::Gt, Prim::Ge];

/// A binary operator, as it was lowered.
struct Operation {
    prim: Prim,
    left: ExprId,
    right: ExprId,
    /// What a replacement is applied to: the two operands, or for a relation the `COMPARE` of them.
    args: Vec<ExprId>,
}

pub(super) fn changes(program: &Program, id: ExprId, files: &Files) -> Option<Vec<Mutation>> {
    let (ty, span) = (program[id].ty, program[id].span);
    let Operation { prim, left, right, args } = operation(program, id)?;
    let family = match prim {
        Prim::Ediv => ARITHMETIC,
        _ => [ARITHMETIC, LOGIC, RELATIONS].into_iter().find(|family| family.contains(&prim))?,
    };
    // Generated code, and a library function such as `Bitwise.and`, have no operator in the source, and so no mutant.
    let dialect = tokens::dialect_at(files, span);
    let before = Span { end: start_within(program, right, span).unwrap_or(span.end), ..span };
    let token = tokens::operator(files, before, signs(prim, dialect))?;
    let is_assignment = family == ARITHMETIC && token.text.ends_with('=');
    let changed = Span { end: token.span.end - u32::from(is_assignment), ..token.span };

    let fits = |other: &&Prim| **other != prim && result_type(**other, program[left].ty, program[right].ty) == Some(ty);
    let change = |&other: &Prim| {
        let patch = Patch { target: id, kind: ExprKind::Prim { prim: other, name: None, args: args.clone() } };
        Mutation { span, changed, replacement: signs(other, dialect)[0].into(), change: Change::Code(Arc::new(patch)) }
    };
    Some(family.iter().filter(fits).map(change).collect())
}

fn operation(program: &Program, id: ExprId) -> Option<Operation> {
    let binary = |id: ExprId| match &program[id].kind {
        ExprKind::Prim { prim, args, .. } => match args[..] {
            [left, right] => Some(Operation { prim: *prim, left, right, args: args.clone() }),
            _ => None,
        },
        _ => None,
    };
    match &program[id].kind {
        ExprKind::Prim { prim, args, .. } if RELATIONS.contains(prim) => {
            let comparison = binary(*args.first()?).filter(|inner| inner.prim == Prim::Compare)?;
            Some(Operation { prim: *prim, args: args.clone(), ..comparison })
        }
        // A division is an `EDIV` inside the check for zero.
        ExprKind::MatchOption { option, .. } => binary(*option).filter(|inner| inner.prim == Prim::Ediv),
        _ => binary(id),
    }
}

/// Where an operand starts, if it lies in `whole`. A `let` has the span of its body, so its bindings are looked at too.
fn start_within(program: &Program, id: ExprId, whole: Span) -> Option<u32> {
    if let ExprKind::Let(bindings, body) = &program[id].kind {
        let parts = bindings.iter().map(|binding| binding.value).chain([*body]);
        return parts.filter_map(|part| recurse(|| start_within(program, part, whole))).min();
    }
    let span = program[id].span;
    (span.file == whole.file && (whole.start..whole.end).contains(&span.start)).then_some(span.start)
}

/// The ways to write an operator, the usual one first.
fn signs(prim: Prim, dialect: Dialect) -> &'static [&'static str] {
    match (prim, dialect) {
        (Prim::Add, _) => &["+", "+="],
        (Prim::Sub, _) => &["-", "-="],
        (Prim::Mul, _) => &["*", "*="],
        (Prim::Ediv, Dialect::JsLigo) => &["/", "/=", "%", "%="],
        (Prim::Ediv, _) => &["/", "/=", "mod"],
        (Prim::And, Dialect::PascaLigo) => &["and"],
        (Prim::Or, Dialect::PascaLigo) => &["or"],
        (Prim::Neq, Dialect::PascaLigo) => &["=/="],
        (Prim::And, _) => &["&&"],
        (Prim::Or, Dialect::CameLigo | Dialect::ReasonLigo) => &["||", "or"],
        (Prim::Or, Dialect::JsLigo) => &["||"],
        (Prim::Eq, Dialect::CameLigo | Dialect::PascaLigo) => &["="],
        (Prim::Eq, Dialect::JsLigo | Dialect::ReasonLigo) => &["=="],
        (Prim::Neq, Dialect::CameLigo) => &["<>"],
        (Prim::Neq, Dialect::JsLigo | Dialect::ReasonLigo) => &["!="],
        (Prim::Lt, _) => &["<"],
        (Prim::Le, _) => &["<="],
        (Prim::Gt, _) => &[">"],
        (Prim::Ge, _) => &[">="],
        _ => &[],
    }
}

fn result_type(prim: Prim, left: Ty, right: Ty) -> Option<Ty> {
    match (prim, left, right) {
        (Prim::Add | Prim::Mul, Ty::NAT, Ty::NAT) => Some(Ty::NAT),
        (Prim::Add | Prim::Sub | Prim::Mul, Ty::INT | Ty::NAT, Ty::INT | Ty::NAT) => Some(Ty::INT),
        (Prim::Add | Prim::Sub, Ty::TIMESTAMP, Ty::INT) => Some(Ty::TIMESTAMP),
        (Prim::Mul, Ty::MUTEZ, Ty::NAT) => Some(Ty::MUTEZ),
        (Prim::Add | Prim::Sub | Prim::Mul, ..) => None,
        _ => Some(Ty::BOOL),
    }
}
