//! Types in the notation of PascaLIGO and ReasonLIGO.

use super::show::{Place, Printer, show_literal};
use super::{Builtin, Row, Type, TypeId};
use source::Dialect;
use std::fmt::Write;

impl Printer<'_> {
    pub(super) fn retired_structure(&mut self, id: TypeId, place: Place) {
        let (ty, is_pascal) = (self.types.get(id), self.dialect == Dialect::PascaLigo);
        let parenthesised = match ty {
            Type::Function(..) | Type::Variant(_) => place > Place::Anywhere,
            Type::Record(row) => is_pascal && row.is_numbered() && place == Place::Operand,
            _ => false,
        };
        self.out.extend(parenthesised.then_some('('));
        match ty {
            Type::Parameter { name: Some(name), .. } => self.out.push_str(name),
            Type::Parameter { .. } => self.variable(self.types.resolve(id)),
            Type::Unknown { .. } | Type::Error | Type::Link(_) => self.out.push('_'),
            Type::Builtin(builtin, _) if builtin.arity() == 0 => self.out.push_str(builtin.name()),
            Type::Builtin(builtin, arguments) => {
                let arguments = arguments[..builtin.arity()].iter().copied();
                self.list(&format!("{}(", builtin.name()), arguments, ", ", ")", Place::Anywhere);
            }
            Type::Function(from, to) => {
                self.list("", [*from], "", if is_pascal { " -> " } else { " => " }, Place::BeforeArrow);
                self.ty(*to, Place::Anywhere);
            }
            Type::Record(row) if !row.is_numbered() => self.retired_record(row, is_pascal),
            Type::Record(row) if is_pascal => self.list("", row.types(), " * ", "", Place::Operand),
            Type::Record(row) => self.list("(", row.types(), ", ", ")", Place::Anywhere),
            Type::Variant(row) => self.retired_variant(row, is_pascal),
            Type::Singleton(literal) => self.out.push_str(&show_literal(literal)),
        }
        self.out.extend(parenthesised.then_some(')'));
    }

    fn retired_record(&mut self, row: &Row, is_pascal: bool) {
        let [open, separator, colon, close] =
            if is_pascal { ["record [", ";", " :", " ]"] } else { ["{", ",", ":", " }"] };
        self.out.push_str(open);
        for (position, &(index, _)) in self.types.layout(row).leaves.iter().enumerate() {
            let (label, ty) = row.fields[index];
            let _ = write!(self.out, "{} {label}{colon} ", if position > 0 { separator } else { "" });
            self.ty(ty, Place::Anywhere);
        }
        self.out.push_str(close);
    }

    fn retired_variant(&mut self, row: &Row, is_pascal: bool) {
        for (position, &(index, _)) in self.types.layout(row).leaves.iter().enumerate() {
            let (label, ty) = row.fields[index];
            let _ = write!(self.out, "{}{label}", if position > 0 { " | " } else { "" });
            match (self.types.is(ty, Builtin::Unit), is_pascal) {
                (true, _) => {}
                (false, true) => self.list(" of ", [ty], "", "", Place::BeforeArrow),
                (false, false) => self.list("(", [ty], "", ")", Place::Anywhere),
            }
        }
    }
}
