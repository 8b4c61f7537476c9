//! The last look at code: refuses instructions that may not stand where they do, and spells lambdas the short way.

use crate::{Level, nest};
use micheline::{Node, Prim};
use michelson::{Instr, Op, Shape, Type, code_to_node};
use source::{Diagnostic, recurse};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Contract,
    View,
    Lambda,
}

pub(crate) fn finish(code: &mut Vec<Instr>, place: Place, level: Level) -> Result<(), Diagnostic> {
    let regroups = nest::is_too_deep(code);
    block(code, place, level, regroups).map(drop)
}

/// Finishes a block and those in it. Gives the greatest depth of blocks nested in it.
fn block(code: &mut Vec<Instr>, place: Place, level: Level, regroups: bool) -> Result<usize, Diagnostic> {
    let mut deepest = (0, 0);
    for (index, instr) in code.iter_mut().enumerate() {
        if let Some(message) = refusal(&instr.op, place) {
            return Err(Diagnostic::error(michelson::ErrorKind::ForbiddenInstruction.code(), instr.span, message));
        }
        let inside = if matches!(instr.op, Op::Lambda(..) | Op::LambdaRec(..)) { Place::Lambda } else { place };
        for inner in instr.op.blocks_mut() {
            deepest = deepest.max((1 + recurse(|| block(inner, inside, level, regroups))?, index));
        }
        respell_lambda(&mut instr.op, level);
    }
    if regroups && !nest::is_slight(code, deepest.0) {
        nest::regroup(code, deepest.1);
    }
    Ok(deepest.0)
}

/// `LAMBDA` has three arguments, which makes it 6 bytes longer than a `PUSH` of the same function. `LAMBDA_REC` stays,
/// since Taquito cannot read its literal.
fn respell_lambda(op: &mut Op, level: Level) {
    let (Op::Lambda(from, to, body) | Op::LambdaRec(from, to, body)) = &*op else { return };
    let (from, to, body) = (argument_type(from), to.to_node(), code_to_node(body));
    let node = match op {
        Op::LambdaRec(..) => Node::prim(Prim::LambdaRec, [from, to, body]),
        _ if level != Level::Plain => Node::prim(Prim::Push, [Node::prim(Prim::TLambda, [from, to]), body]),
        _ => Node::prim(Prim::Lambda, [from, to, body]),
    };
    *op = Op::Verbatim([node].into());
}

/// Taquito types `APPLY` wrongly unless the outermost pair of the argument has two fields as written.
fn argument_type(ty: &Type) -> Node {
    match ty.shape() {
        Shape::Pair(first, rest) => Node::prim(Prim::TPair, [first.to_node(), rest.to_node()]),
        _ => ty.to_node(),
    }
}

fn refusal(op: &Op, place: Place) -> Option<&'static str> {
    match (op, place) {
        (Op::SelfContract(_), Place::Lambda) => {
            Some("`Tezos.self` cannot be used in a function that is a value or is recursive")
        }
        (Op::SelfContract(_), Place::View) => Some("`Tezos.self` cannot be used in a view"),
        (Op::TransferTokens | Op::SetDelegate | Op::CreateContract(_), Place::View) => {
            Some("a view cannot make an operation")
        }
        _ => None,
    }
}
