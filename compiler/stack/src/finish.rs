//! The last look at code: refuses instructions that may not stand where they do, and spells lambdas the short way.

use crate::Options;
use micheline::{Node, Prim};
use michelson::{Instr, Op, Type, code_to_node};
use source::{Diagnostic, recurse};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Contract,
    View,
    Lambda,
}

pub(crate) fn finish(code: &mut [Instr], place: Place, options: Options) -> Result<(), Diagnostic> {
    for instr in code {
        if let Some(message) = refusal(&instr.op, place) {
            return Err(Diagnostic::error(michelson::ErrorKind::ForbiddenInstruction.code(), instr.span, message));
        }
        let inside = if matches!(instr.op, Op::Lambda(..) | Op::LambdaRec(..)) { Place::Lambda } else { place };
        instr.op.blocks_mut().try_for_each(|block| recurse(|| finish(block, inside, options)))?;
        // `LAMBDA` has three arguments, which makes it 6 bytes longer than a `PUSH` of the same function.
        let (from, to, data) = match &instr.op {
            Op::Lambda(from, to, body) if options.optimise => (from, to, code_to_node(body)),
            Op::LambdaRec(from, to, body) if options.optimise => {
                (from, to, Node::prim(Prim::DLambdaRec, [code_to_node(body)]))
            }
            _ => continue,
        };
        instr.op = Op::push(Type::lambda(from.clone(), to.clone()), data);
    }
    Ok(())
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
