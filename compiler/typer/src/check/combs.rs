//! `michelson_pair_right_comb` and its like, with which the LIGO of 2020 chose layouts.
//!
//! The comb of a record is nested `michelson_pair`s of its fields, in the order of their declaration and annotated with
//! their names. That of a variant is made of `michelson_or`.

use super::Checker;
use crate::types::{Label, Type, TypeId};
use ast::Nesting;
use source::{Code, Diagnostic, Name, Span};

impl Checker {
    pub(super) fn written_comb(&mut self, kind: (bool, Nesting), arguments: &[TypeId], span: Span) -> TypeId {
        let (is_variant, nesting) = kind;
        match *arguments {
            [row] if self.types().is_error(row) => row,
            [row] if self.types().variant(row).is_some() == is_variant => self.comb_of(row, nesting, span),
            _ => {
                let message =
                    format!("this takes one type, which is a {}", if is_variant { "variant" } else { "record" });
                self.report(Diagnostic::error(Code::TypeArity, span, message));
                TypeId::ERROR
            }
        }
    }

    pub(super) fn comb_of(&mut self, row: TypeId, nesting: Nesting, span: Span) -> TypeId {
        let is_variant = self.types().variant(row).is_some();
        let Some(leaves) = self.leaves_as_declared(row, is_variant).filter(|leaves| leaves.len() > 1) else {
            if !self.types().is_error(row) {
                let message = format!("`{}` cannot be made a comb", self.show(row));
                let hint = "that takes a declared record or variant of two or more parts, none with an `[@annot]`";
                self.report(Diagnostic::error(Code::TypeMismatch, span, message).hint(hint));
            }
            return TypeId::ERROR;
        };
        let joined = nesting.join(leaves, |sides| (self.annotated_sides(is_variant, sides), Name::new("")));
        joined.map_or(TypeId::ERROR, |(ty, _)| ty)
    }

    /// Each part's type and annotation.
    fn leaves_as_declared(&self, ty: TypeId, is_variant: bool) -> Option<Vec<(TypeId, Name)>> {
        let (Type::Record(row) | Type::Variant(row)) = self.types().get(ty) else { return None };
        if self.types().layout(row).leaves.iter().any(|(_, annotation)| annotation.is_some()) {
            return None;
        }
        let leaf = |&index: &usize| {
            let (Label::Name(name), ty) = row.fields[index] else { return None };
            Some((ty, if is_variant { name.uncapitalised() } else { name }))
        };
        self.types().declared_order(row)?.iter().map(leaf).collect()
    }
}
