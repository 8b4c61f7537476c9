//! Types in the notation of a dialect.

use super::{Builtin, Row, Type, TypeId, Types};
use ast::Literal;
use source::{Dialect, Name};
use std::fmt::Write;

/// Past this many characters the rest of a type is elided.
const ROOM: usize = 400;
const ROOM_IN_A_LISTING: usize = 100_000;

impl Types {
    /// A type, by its declared name if it has one.
    pub fn show(&self, id: TypeId, dialect: Dialect) -> String {
        self.print(id, dialect, false, ROOM, vec![])
    }

    /// A type with its outermost name spelled out.
    pub fn show_expanded(&self, id: TypeId, dialect: Dialect) -> String {
        self.print(id, dialect, true, ROOM, vec![])
    }

    /// As [`Types::show`] or [`Types::show_expanded`], for a listing: even a long type is written out.
    pub fn show_in_full(&self, id: TypeId, dialect: Dialect, expand: bool) -> String {
        self.print(id, dialect, expand, ROOM_IN_A_LISTING, vec![])
    }

    /// A function's type, with the names of its parameters where the dialect has them.
    pub(crate) fn show_function(&self, id: TypeId, dialect: Dialect, parameter_names: Vec<Option<Name>>) -> String {
        self.print(id, dialect, false, ROOM_IN_A_LISTING, parameter_names)
    }

    fn print(
        &self,
        id: TypeId,
        dialect: Dialect,
        expand: bool,
        room: usize,
        parameter_names: Vec<Option<Name>>,
    ) -> String {
        let mut printer = Printer {
            types: self,
            room,
            dialect,
            js: dialect == Dialect::JsLigo,
            out: String::new(),
            unnamed: vec![],
            parameter_names,
        };
        if expand {
            printer.structure(id, Place::Anywhere);
        } else {
            printer.ty(id, Place::Anywhere);
        }
        printer.out
    }
}

/// How tightly the surroundings bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Place {
    Anywhere,
    BeforeArrow,
    Operand,
}

pub(super) struct Printer<'a> {
    pub types: &'a Types,
    room: usize,
    pub dialect: Dialect,
    js: bool,
    pub out: String,
    unnamed: Vec<TypeId>,
    /// Those of the outermost function.
    parameter_names: Vec<Option<Name>>,
}

impl Printer<'_> {
    pub(super) fn ty(&mut self, id: TypeId, place: Place) {
        match self.types.name_of(id) {
            _ if self.out.len() > self.room => self.out.push('…'),
            Some(name) => self.out.push_str(&name),
            None => source::recurse(|| self.structure(id, place)),
        }
    }

    fn structure(&mut self, id: TypeId, place: Place) {
        if self.dialect.is_retired() {
            return self.retired_structure(id, place);
        }
        let ty = self.types.get(id);
        let parenthesised = match ty {
            Type::Function(..) | Type::Variant(_) => place > Place::Anywhere,
            Type::Record(row) => !self.js && row.is_numbered() && place == Place::Operand,
            _ => false,
        };
        self.out.extend(parenthesised.then_some('('));
        match ty {
            Type::Parameter { name: Some(name), .. } => self.out.push_str(name),
            Type::Parameter { .. } => self.variable(self.types.resolve(id)),
            Type::Unknown { .. } | Type::Error | Type::Link(_) => self.out.push('_'),
            Type::Builtin(builtin, arguments) => self.application(builtin.name(), &arguments[..builtin.arity()]),
            Type::Function(from, to) if self.js => {
                let (mut from, mut to, mut open) = (*from, *to, "(");
                let mut names = std::mem::take(&mut self.parameter_names).into_iter();
                // JsLIGO calls a curried function with all its arguments at once.
                loop {
                    let name = names.next().flatten();
                    self.list(&format!("{open}{}: ", name.as_deref().unwrap_or("_")), [from], "", "", Place::Anywhere);
                    let (Some(next), None) = (self.types.function(to), self.types.name_of(to)) else {
                        break;
                    };
                    ((from, to), open) = (next, ", ");
                }
                self.out.push_str(") => ");
                self.ty(to, Place::Anywhere);
            }
            Type::Function(from, to) => {
                self.list("", [*from], "", " -> ", Place::BeforeArrow);
                self.ty(*to, Place::Anywhere);
            }
            Type::Record(row) if !row.is_numbered() => self.record(row),
            Type::Record(row) if self.js => self.list("[", row.types(), ", ", "]", Place::Anywhere),
            Type::Record(row) => self.list("", row.types(), " * ", "", Place::Operand),
            Type::Variant(row) if row.is_numbered() => self.list("", row.types(), " | ", "", Place::BeforeArrow),
            Type::Variant(row) => self.variant(row),
            Type::Singleton(literal) => self.out.push_str(&show_literal(literal)),
        }
        self.out.extend(parenthesised.then_some(')'));
    }

    pub(super) fn variable(&mut self, id: TypeId) {
        let index = self.unnamed.iter().position(|&seen| seen == id).unwrap_or_else(|| {
            self.unnamed.push(id);
            self.unnamed.len() - 1
        });
        let letter = (b'a' + (index % 26) as u8) as char;
        self.out.extend(
            if self.js { [None, Some(letter.to_ascii_uppercase())] } else { [Some('\''), Some(letter)] }
                .into_iter()
                .flatten(),
        );
    }

    pub(super) fn list(
        &mut self,
        open: &str,
        items: impl IntoIterator<Item = TypeId>,
        separator: &str,
        close: &str,
        place: Place,
    ) {
        self.out.push_str(open);
        for (index, item) in items.into_iter().enumerate() {
            self.out.push_str(if index > 0 { separator } else { "" });
            self.ty(item, place);
        }
        self.out.push_str(close);
    }

    fn application(&mut self, name: &str, arguments: &[TypeId]) {
        let items = arguments.iter().copied();
        match arguments.len() {
            0 => self.out.push_str(name),
            _ if self.js => self.list(&format!("{name}<"), items, ", ", ">", Place::Anywhere),
            1 => self.list("", items, "", &format!(" {name}"), Place::Operand),
            _ => self.list("(", items, ", ", &format!(") {name}"), Place::Anywhere),
        }
    }

    fn record(&mut self, row: &Row) {
        let (separator, colon) = if self.js { (",", ":") } else { (";", " :") };
        self.out.push('{');
        for (position, &(index, _)) in self.types.layout(row).leaves.iter().enumerate() {
            let (label, ty) = row.fields[index];
            let _ = write!(self.out, "{} {label}{colon} ", if position > 0 { separator } else { "" });
            self.ty(ty, Place::Anywhere);
        }
        self.out.push_str(" }");
    }

    fn variant(&mut self, row: &Row) {
        for (position, &(index, _)) in self.types.layout(row).leaves.iter().enumerate() {
            let (label, ty) = row.fields[index];
            self.out.push_str(if position > 0 { " | " } else { "" });
            match (self.js, self.types.is(ty, Builtin::Unit)) {
                (true, true) => self.out.push_str(&format!("[\"{label}\"]")),
                (true, false) => self.list(&format!("[\"{label}\", "), [ty], "", "]", Place::Anywhere),
                (false, true) => self.out.push_str(&label.to_string()),
                (false, false) => self.list(&format!("{label} of "), [ty], "", "", Place::BeforeArrow),
            }
        }
    }
}

pub(super) fn show_literal(literal: &Literal) -> String {
    match literal {
        Literal::Unit => "()".into(),
        Literal::Bool(value) => value.to_string(),
        Literal::Int(value) => value.to_string(),
        Literal::Nat(value) => format!("{value}n"),
        Literal::Mutez(value) => format!("{value}mutez"),
        Literal::String(text) => format!("{text:?}"),
        Literal::Bytes(bytes) => format!("0x{}", hex::encode(bytes)),
    }
}
