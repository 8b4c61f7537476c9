//! Hand-written Michelson, and the library's primitives. Their types are taken on trust here; the Michelson type
//! checker has the last word.

use super::{Checker, UNIT, error};
use crate::desugar::{block, effect};
use crate::tree::{Exposure, Expr, ExprKind, Inserted};
use crate::types::{Builtin, TypeId};
use ast::{Insertion, InsertionKind};
use source::{Code, Diagnostic, Span};

const OPT_OUT: &str = "OPT_OUT_ENTRY";

/// Whether this is the mark of a dynamic entrypoint that the initial storage leaves out.
pub(super) fn is_opt_out(expr: &ast::Expr) -> bool {
    match &expr.kind {
        ast::ExprKind::Annotated(inner, _) => is_opt_out(inner),
        ast::ExprKind::Function(function) => is_opt_out(&function.body),
        ast::ExprKind::Body(statements) => {
            matches!(&statements[..], [ast::Statement { kind: ast::StatementKind::Return(Some(value)), .. }] if is_opt_out(value))
        }
        ast::ExprKind::Insertion(insertion) => {
            insertion.kind == InsertionKind::External
                && matches!(&insertion.code, ast::Inserted::Text(name, _) if name == OPT_OUT)
        }
        _ => false,
    }
}

impl Checker {
    /// An opted-out entrypoint has only a type.
    pub(super) fn opted_out(&mut self, expr: &ast::Expr, ty: TypeId) -> Expr {
        match &expr.kind {
            ast::ExprKind::Annotated(_, annotation) => {
                let annotated = self.annotation(annotation);
                self.expect(annotated, ty, expr.span);
            }
            ast::ExprKind::Function(function) => {
                let mut rest = ty;
                for parameter in &function.parameters {
                    let (from, to) = self.as_function(rest).unwrap_or((TypeId::ERROR, TypeId::ERROR));
                    for variable in self.irrefutable(parameter, from).variables() {
                        self.variable_mut(variable).usage.read = true;
                    }
                    rest = to;
                }
                if let Some(result) = &function.result {
                    let annotated = self.annotation(result);
                    self.expect(annotated, rest, result.span);
                }
                self.opted_out(&function.body, rest);
            }
            _ => {}
        }
        Expr { kind: ExprKind::Unreachable, ty, span: expr.span }
    }

    pub(super) fn insertion(&mut self, insertion: &Insertion, hint: TypeId, span: Span) -> Expr {
        let ty = insertion.annotation.as_ref().map_or(hint, |annotation| self.annotation(annotation));
        let arguments: Vec<Expr> = insertion.arguments.iter().map(|argument| self.infer(argument)).collect();
        let code = match &insertion.code {
            ast::Inserted::Text(text, span) => Inserted::Text(text.clone(), *span),
            ast::Inserted::File(index) => match self.file.links.insertions.get(*index) {
                Some(&file) => Inserted::File(file),
                None => return error(span),
            },
        };
        let kind = match (insertion.kind, code) {
            (InsertionKind::External, Inserted::Text(name, _)) if self.file.in_library => {
                self.expose_operands(name.as_str().into(), &arguments, ty, span);
                ExprKind::External(name.as_str().into(), arguments)
            }
            (InsertionKind::External, Inserted::Text(name, _)) if name == OPT_OUT => {
                return self.fail(Diagnostic::error(
                    Code::MisplacedOptOut,
                    span,
                    format!("`{OPT_OUT}` can only be the whole value of a dynamic entrypoint"),
                ));
            }
            (InsertionKind::External, code) => {
                if let Inserted::Text(name, _) = code
                    && let Some(call) = self.test_primitive(&name, arguments, span)
                {
                    return call;
                }
                let fault =
                    Diagnostic::error(Code::PrivatePrimitive, span, "only the standard library can name a primitive");
                return self.fail(fault.hint("call the library's function, or insert Michelson"));
            }
            (InsertionKind::CreateContract, code) => {
                let storage = self.fresh();
                let ty = self.originator_type(storage);
                self.expose(ty, Exposure::Matched, "create_contract_of_file".into(), span);
                return Expr { kind: ExprKind::Originator(Box::new(code)), ty, span };
            }
            (InsertionKind::OfFile, Inserted::File(file))
                if self.types().is_unknown(ty) || self.types().is(ty, Builtin::String) =>
            {
                return Expr { kind: ExprKind::FileText(file), ty: Builtin::String.id(), span };
            }
            _ if self.types().is_unknown(ty) => {
                let hint =
                    self.in_dialect("write `[%Michelson ({| … |} : a -> b)]`", "write (Michelson `…` as (x: A) => B)");
                return self.fail(
                    Diagnostic::error(Code::AnnotationNeeded, span, "Michelson code must be annotated with its type")
                        .hint(hint),
                );
            }
            (kind, code) => {
                let is_function = kind != InsertionKind::AppliedMichelson
                    && arguments.is_empty()
                    && self.types().function(ty).is_some();
                for exposed in arguments.iter().map(|argument| argument.ty).chain([ty]) {
                    self.expose(exposed, Exposure::Shown, "Michelson".into(), span);
                }
                ExprKind::Michelson { code: Box::new(code), is_function, arguments }
            }
        };
        Expr { kind, ty, span }
    }

    /// Those of LIGO's own primitives that test helpers are known to name, with the types that they have there.
    fn test_primitive(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Option<Expr> {
        let [argument]: [Expr; 1] = arguments.try_into().ok()?;
        match name {
            "TEST_NEW_ACCOUNT" => {
                self.expect(argument.ty, UNIT, argument.span);
                let ty = self.program.types.add_tuple(&[Builtin::String.id(), Builtin::Key.id()]);
                let account = Expr { kind: ExprKind::External(name.into(), vec![]), ty, span };
                Some(block(vec![effect(argument)], account, span))
            }
            "TEST_LAST_EVENTS" => {
                self.expect(argument.ty, Builtin::String.id(), argument.span);
                let payload = self.fresh();
                let event = self.program.types.add_tuple(&[Builtin::Address.id(), payload]);
                let ty = self.program.types.apply(Builtin::List, event);
                Some(Expr { kind: ExprKind::External("TEST_TAGGED_EVENTS".into(), vec![argument]), ty, span })
            }
            _ => None,
        }
    }

    /// `key_hash option -> tez -> 'storage -> operation * address`
    pub(super) fn originator_type(&mut self, storage: TypeId) -> TypeId {
        let types = &mut self.program.types;
        let parameters = [types.apply(Builtin::Option, Builtin::KeyHash.id()), Builtin::Tez.id(), storage];
        let result = types.add_tuple(&[Builtin::Operation.id(), Builtin::Address.id()]);
        parameters.into_iter().rfold(result, |to, from| types.arrow(from, to))
    }
}
