//! The last look at code: refuses instructions that may not stand where they do, and spells lambdas the short way.

use crate::Options;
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
        // `LAMBDA_REC` stays, since Taquito cannot read its literal.
        if let (Op::Lambda(from, to, body), true) = (&instr.op, options.optimise) {
            instr.op = Op::push(Type::lambda(from.clone(), to.clone()), code_to_node(body));
        }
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
