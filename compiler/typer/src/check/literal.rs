//! Literals, which take the type expected of them where they can: `1` may be a `nat`, `"tz1…"` an `address`.

use super::Checker;
use crate::tree::{Expr, ExprKind};
use crate::types::{Builtin, Type, TypeId};
use ast::Literal;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use source::{Code, Diagnostic, Dialect, Span};

const MUTEZ_IN_A_TEZ: u64 = 1_000_000;

/// The type that a literal has when nothing is expected of it.
pub(super) fn natural_type(literal: &Literal) -> TypeId {
    let builtin = match literal {
        Literal::Unit => Builtin::Unit,
        Literal::Bool(_) => Builtin::Bool,
        Literal::Int(_) => Builtin::Int,
        Literal::Nat(_) => Builtin::Nat,
        Literal::Mutez(_) => Builtin::Tez,
        Literal::String(_) => Builtin::String,
        Literal::Bytes(_) => Builtin::Bytes,
    };
    builtin.id()
}

impl Checker {
    pub(super) fn literal(&mut self, literal: &Literal, hint: TypeId, span: Span) -> Expr {
        use Builtin as B;
        let as_hinted = |literal: Literal| Expr { kind: ExprKind::Literal(literal), ty: hint, span };
        let hinted = match self.types().get(hint) {
            Type::Singleton(only) if **only == *literal => return as_hinted(literal.clone()),
            Type::Builtin(builtin, _) => Some(*builtin),
            _ => None,
        };
        match (literal, hinted) {
            (Literal::Int(number), Some(B::Nat)) if !number.is_negative() => as_hinted(Literal::Nat(number.clone())),
            (Literal::Int(number), Some(B::Tez)) => {
                let is_mutez = self.types().resolve(hint) == TypeId::MUTEZ;
                if !number.is_zero() {
                    let unit = if is_mutez { "mutez" } else { "tez" };
                    let message = format!("this number has no unit, and is read as {number} {unit}");
                    let mut warning = Diagnostic::warning(Code::ImplicitTez, span, message)
                        .hint(format!("write `{number}tez` or `{number}mutez`"));
                    warning.hints.extend(is_mutez.then(|| "ligoc 0.1.0 read it as tez".to_owned()));
                    self.report(warning);
                }
                self.mutez(number * if is_mutez { 1 } else { MUTEZ_IN_A_TEZ }, span)
            }
            (Literal::String(text), Some(B::Bytes)) => match hex::decode(text.strip_prefix("0x").unwrap_or(text)) {
                Ok(bytes) => as_hinted(Literal::Bytes(bytes)),
                Err(_) => {
                    let hint = self.in_dialect(
                        "for the bytes of a text, write `[%bytes \"…\"]`",
                        "for the bytes of a text, write bytes`…`",
                    );
                    self.fail(
                        Diagnostic::error(
                            Code::InvalidLiteral,
                            span,
                            "a string used as bytes must be pairs of hexadecimal digits",
                        )
                        .hint(hint),
                    )
                }
            },
            (Literal::Int(_), Some(B::Timestamp | B::Fr))
            | (Literal::String(_), Some(B::Address | B::Key | B::KeyHash | B::Signature | B::ChainId | B::Timestamp))
            | (Literal::Bytes(_), Some(B::G1 | B::G2 | B::Fr | B::Chest | B::ChestKey)) => as_hinted(literal.clone()),
            _ => Expr { kind: ExprKind::Literal(literal.clone()), ty: natural_type(literal), span },
        }
    }

    /// `1 as tez` and `1 as mutez`, where the name of the type is the unit.
    pub(super) fn amount(&mut self, expr: &ast::Expr, annotation: &ast::Type, ty: TypeId) -> Option<Expr> {
        let ast::ExprKind::Literal(Literal::Int(number)) = &expr.kind else { return None };
        let says = |unit: &str| matches!(&annotation.kind, ast::TypeKind::Named(path, _) if path.last.name == unit);
        let says_mutez = says("mutez");
        if !self.types().is(ty, Builtin::Tez) {
            if self.file.dialect == Dialect::JsLigo && (says_mutez || says("tez")) {
                let message = format!("LIGO reads this as an amount, and ligoc as a `{}`", self.show(ty));
                let hint = "this program declares a type with the name of a unit; rename that type";
                self.report(Diagnostic::warning(Code::ImplicitTez, expr.span, message).hint(hint));
            }
            return None;
        }
        let is_alias = !says_mutez && self.types().resolve(ty) == TypeId::MUTEZ;
        if is_alias && !number.is_zero() {
            self.warn_of_change(
                expr.span,
                format!("this is {number} mutez"),
                &format!("read it as tez; write `{number}mutez`"),
            );
        }
        Some(self.mutez(number * if says_mutez || is_alias { 1 } else { MUTEZ_IN_A_TEZ }, expr.span))
    }

    fn mutez(&mut self, amount: BigInt, span: Span) -> Expr {
        match amount.to_i64().and_then(|amount| amount.to_u64()) {
            Some(amount) => Expr { kind: ExprKind::Literal(Literal::Mutez(amount)), ty: Builtin::Tez.id(), span },
            None => self.fail(Diagnostic::error(
                Code::InvalidLiteral,
                span,
                format!("an amount must be from 0 to {} mutez", i64::MAX),
            )),
        }
    }
}
