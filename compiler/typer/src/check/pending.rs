//! Questions that wait until more is inferred. All are settled when their top-level declaration ends.

use super::operator::Overload;
use super::{Checker, UNIT};
use crate::tree::VarId;
use crate::types::{Builtin, Label, Type, TypeId};
use ast::Nesting;
use source::{Code, Diagnostic, Span};

#[derive(Clone)]
pub(super) struct Pending {
    question: Question,
    span: Span,
}

#[derive(Clone, Copy)]
enum Question {
    /// The two operands and the result.
    Overload(Overload, [TypeId; 3]),
    Field {
        record: TypeId,
        label: Label,
        result: TypeId,
    },
    /// A key, a value, and a map or big map between them: the old `Map` and `Big_map` each took both.
    AnyMap([TypeId; 3], Builtin),
    /// JsLIGO's `[]` is unit or a list.
    Empty(TypeId),
    /// A record or a variant, and the comb that `Layout` converts it to or from.
    Comb(TypeId, TypeId, Nesting),
}

impl Question {
    fn types(self) -> [TypeId; 3] {
        match self {
            Question::Overload(_, types) | Question::AnyMap(types, _) => types,
            Question::Field { record, result, .. } => [record, result, UNIT],
            Question::Empty(ty) => [ty, UNIT, UNIT],
            Question::Comb(row, comb, _) => [row, comb, UNIT],
        }
    }
}

impl Checker {
    pub(super) fn require_overload(&mut self, overload: Overload, types: [TypeId; 3], span: Span) {
        if !self.try_overload(overload, types, false, span) {
            self.file.pending.push(Pending { question: Question::Overload(overload, types), span });
        }
    }

    pub(super) fn defer_field(&mut self, record: TypeId, label: Label, span: Span) -> TypeId {
        let result = self.fresh();
        self.file.pending.push(Pending { question: Question::Field { record, label, result }, span });
        result
    }

    pub(super) fn defer_empty(&mut self, ty: TypeId, span: Span) {
        self.file.pending.push(Pending { question: Question::Empty(ty), span });
    }

    /// The library marks an overloaded function with its table; its type parameters are its operands and its result.
    pub(super) fn constrain_library_use(&mut self, function: VarId, arguments: &[TypeId], span: Span) {
        let variable = &self.program[function];
        if let (Some(nesting), &[row, comb]) = (Nesting::of_conversion(&variable.attributes), arguments) {
            return self.file.pending.push(Pending { question: Question::Comb(row, comb, nesting), span });
        }
        let table = ast::attribute(&variable.attributes, "overloaded")
            .and_then(|table| Overload::named(table.value.as_deref()?));
        let question = match (table, arguments) {
            (_, &[key, value, map]) if variable.has("map") => Question::AnyMap([key, value, map], Builtin::Map),
            (_, &[key, value, map]) if variable.has("big_map") => Question::AnyMap([key, value, map], Builtin::BigMap),
            (Some(overload), &[operand, result]) => Question::Overload(overload, [operand, UNIT, result]),
            (Some(overload), &[left, right, result]) => Question::Overload(overload, [left, right, result]),
            _ => return,
        };
        self.file.pending.push(Pending { question, span });
    }

    /// Called before a decision that depends on `ty`.
    pub(super) fn resolve_pending_for(&mut self, ty: TypeId) {
        if self.types().is_unknown(ty) {
            self.answer_pending();
        }
    }

    /// Before a local `let` is generalised: what is still in question stays monomorphic.
    pub(super) fn hold_pending(&mut self) {
        self.answer_pending();
        for pending in &self.file.pending {
            pending.question.types().into_iter().for_each(|ty| self.program.types.hold(ty, self.file.level));
        }
    }

    /// Answers every question, the oldest first, by default where nothing decides it.
    pub(super) fn settle_pending(&mut self) {
        self.answer_pending();
        for pending in std::mem::take(&mut self.file.pending) {
            self.answer(&pending, true);
        }
    }

    pub(super) fn answer_pending(&mut self) {
        loop {
            let mut open = std::mem::take(&mut self.file.pending);
            let before = open.len();
            open.retain(|pending| !self.answer(pending, false));
            let is_stuck = open.len() == before;
            self.file.pending = open;
            if is_stuck {
                return;
            }
        }
    }

    /// Whether the question is done with, by an answer or an error.
    fn answer(&mut self, pending: &Pending, is_final: bool) -> bool {
        let span = pending.span;
        match pending.question {
            Question::Overload(overload, types) => return self.try_overload(overload, types, is_final, span),
            Question::Field { record: ty, .. }
            | Question::Comb(ty, ..)
            | Question::Empty(ty)
            | Question::AnyMap([.., ty], _)
                if self.types().is_unknown(ty) && !is_final =>
            {
                return false;
            }
            Question::Field { record, label, .. } if self.types().is_unknown(record) => {
                let message = format!("cannot tell what type this takes `{label}` from");
                self.report(
                    Diagnostic::error(Code::AnnotationNeeded, span, message).hint("annotate the value with its type"),
                );
            }
            Question::Field { record, label, result } => {
                let field = self.field_type(record, label, span);
                self.expect(field, result, span);
            }
            Question::Comb(row, ..) if self.types().is_unknown(row) => {
                let fault = Diagnostic::error(Code::AnnotationNeeded, span, "cannot tell which type this converts");
                self.report(fault.hint("annotate the record or the variant with its type"));
            }
            Question::Comb(row, comb, nesting) => {
                let wanted = self.comb_of(row, nesting, span);
                self.expect(comb, wanted, span);
            }
            Question::AnyMap([key, value, map], default) => {
                let builtin =
                    [Builtin::Map, Builtin::BigMap].into_iter().find(|&builtin| self.types().is(map, builtin));
                let wanted = self.program.types.add(Type::Builtin(builtin.unwrap_or(default), [key, value]));
                self.expect(map, wanted, span);
            }
            Question::Empty(ty) if self.types().is(ty, Builtin::List) => {}
            Question::Empty(ty) => self.expect(UNIT, ty, span),
        }
        true
    }
}
