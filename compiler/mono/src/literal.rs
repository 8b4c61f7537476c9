//! Literals. Those that stand for an address, a key or a time are checked here, where their line is known.

use crate::Lowering;
use ast::Literal;
use ir::{ExprId, Literal as Constant, Ty};
use micheline::Node;
use source::{Code, Diagnostic, Span};

impl Lowering<'_> {
    pub(crate) fn literal(&mut self, literal: &Literal, ty: Ty, span: Span) -> ExprId {
        let constant = match literal {
            Literal::Unit => Ok(Constant::Unit),
            Literal::Bool(value) => Ok(Constant::Bool(*value)),
            Literal::Int(number) | Literal::Nat(number) => Ok(Constant::Int(number.clone())),
            Literal::Mutez(amount) => Ok(Constant::Int((*amount).into())),
            Literal::String(text) if ty == Ty::TIMESTAMP => michelson::literal::timestamp(text).map(Constant::Int),
            Literal::String(text) if ty == Ty::STRING => Ok(Constant::String(text.as_str().into())),
            Literal::String(text) => {
                self.check_data(Node::string(text.as_str()), ty).map(|()| Constant::String(text.as_str().into()))
            }
            Literal::Bytes(bytes) if ty == Ty::BYTES => Ok(Constant::Bytes(bytes[..].into())),
            Literal::Bytes(bytes) => {
                self.check_data(Node::bytes(bytes.clone()), ty).map(|()| Constant::Bytes(bytes[..].into()))
            }
        };
        match constant {
            Ok(constant) => self.constant(constant, ty, span),
            Err(message) => self.fail(Diagnostic::error(Code::InvalidLiteral, span, message), ty),
        }
    }

    fn check_data(&self, data: Node, ty: Ty) -> Result<(), String> {
        let Some(ty) = self.program.types.michelson(ty) else { return Ok(()) };
        michelson::check_data(&data, &ty).map(drop).map_err(|fault| fault.message)
    }
}
