//! Hand-written Michelson, and the library's primitives. Their types are taken on trust here; the Michelson type
//! checker has the last word.

use super::{Checker, error};
use crate::tree::{Code, Expr, ExprKind};
use crate::types::{Builtin, TypeId};
use ast::{Insertion, InsertionKind};
use source::{Diagnostic, Span};

const OPT_OUT: &str = "OPT_OUT_ENTRY";

/// Whether this is the mark of a dynamic entrypoint that the initial storage leaves out.
pub(super) fn is_opt_out(expr: &ast::Expr) -> bool {
    match &expr.kind {
        ast::ExprKind::Annotated(inner, _) => is_opt_out(inner),
        ast::ExprKind::Insertion(insertion) => {
            insertion.kind == InsertionKind::External
                && matches!(&insertion.code, ast::Code::Text(name, _) if name == OPT_OUT)
        }
        _ => false,
    }
}

impl Checker {
    /// An opted-out entrypoint has only a type.
    pub(super) fn opted_out(&mut self, expr: &ast::Expr, ty: TypeId) -> Expr {
        if let ast::ExprKind::Annotated(_, annotation) = &expr.kind {
            let annotated = self.annotation(annotation);
            self.expect(annotated, ty, expr.span);
        }
        Expr { kind: ExprKind::Unreachable, ty, span: expr.span }
    }

    pub(super) fn insertion(&mut self, insertion: &Insertion, hint: TypeId, span: Span) -> Expr {
        let ty = insertion.annotation.as_ref().map_or(hint, |annotation| self.annotation(annotation));
        let arguments: Vec<Expr> = insertion.arguments.iter().map(|argument| self.infer(argument)).collect();
        let code = match &insertion.code {
            ast::Code::Text(text, span) => Code::Text(text.clone(), *span),
            ast::Code::File(index) => match self.file.links.insertions.get(*index) {
                Some(&file) => Code::File(file),
                None => return error(span),
            },
        };
        let kind = match (insertion.kind, code) {
            (InsertionKind::External, Code::Text(name, _)) if self.file.in_library => {
                ExprKind::External(name.as_str().into(), arguments)
            }
            (InsertionKind::External, Code::Text(name, _)) if name == OPT_OUT => {
                return self.fail(Diagnostic::error(
                    source::Code::MisplacedOptOut,
                    span,
                    format!("`{OPT_OUT}` can only be the whole value of a dynamic entrypoint"),
                ));
            }
            (InsertionKind::External, _) => {
                let fault = Diagnostic::error(
                    source::Code::PrivatePrimitive,
                    span,
                    "only the standard library can name a primitive",
                );
                return self.fail(fault.hint("call the library's function, or insert Michelson"));
            }
            (InsertionKind::CreateContract, code) => {
                return Expr { kind: ExprKind::Originator(code), ty: self.originator_type(), span };
            }
            _ if self.types().is_unknown(ty) => {
                let hint =
                    self.in_dialect("write `[%Michelson ({| … |} : a -> b)]`", "write (Michelson `…` as (x: A) => B)");
                return self.fail(
                    Diagnostic::error(
                        source::Code::AnnotationNeeded,
                        span,
                        "Michelson code must be annotated with its type",
                    )
                    .hint(hint),
                );
            }
            (kind, code) => {
                let is_function =
                    kind == InsertionKind::Michelson && arguments.is_empty() && self.types().function(ty).is_some();
                ExprKind::Michelson { code, is_function, arguments }
            }
        };
        Expr { kind, ty, span }
    }

    /// `key_hash option -> tez -> 'storage -> operation * address`
    fn originator_type(&mut self) -> TypeId {
        let storage = self.fresh();
        let types = &mut self.program.types;
        let parameters = [types.apply(Builtin::Option, Builtin::KeyHash.id()), Builtin::Tez.id(), storage];
        let result = types.add_tuple(&[Builtin::Operation.id(), Builtin::Address.id()]);
        parameters.into_iter().rfold(result, |to, from| types.arrow(from, to))
    }
}
