//! Types as source that compiles to the same Michelson: in full, with layouts and annotations.

use crate::Interface;
use ast::Literal;
use driver::{field_comment, spelled};
use rustc_hash::FxHashMap;
use source::{Dialect, Name, Rule, Span};
use typer::index::{Index, Kind, Meaning};
use typer::types::{Builtin, Label, Layout, Row, Type, TypeId, Types};

pub struct Catalogue<'a> {
    interface: &'a Interface<'a>,
    index: &'a Index,
    types: &'a Types,
    dialect: Dialect,
    names: FxHashMap<TypeId, String>,
    /// Each named type and its body, after those that it uses.
    definitions: Vec<(String, String)>,
}

impl<'a> Catalogue<'a> {
    pub fn new(interface: &'a Interface<'a>, index: &'a Index, dialect: Dialect) -> Catalogue<'a> {
        let types = &interface.session.program().types;
        Catalogue { interface, index, types, dialect, names: FxHashMap::default(), definitions: vec![] }
    }

    /// The declarations of the names that have been shown.
    pub fn definitions(&self) -> String {
        let end = self.pick("", ";");
        let sign = if self.dialect == Dialect::PascaLigo { "is" } else { "=" };
        let declare =
            |(name, body): &(String, String)| format!("type {name} {sign} {body}{end}\n").replace(" \n", "\n");
        self.definitions.iter().map(declare).collect::<Vec<_>>().join("\n")
    }

    /// The doc comment of a type's declaration.
    pub fn comment(&self, ty: TypeId) -> Option<String> {
        self.interface.comment(self.index.declarations.get(&self.declared_at(ty)?)?.doc)
    }

    /// The comment of a field or a constructor.
    pub fn member_comment(&self, ty: TypeId, name: Name) -> Option<String> {
        let extent = self.index.declarations.get(&self.declared_at(ty)?)?.declaration;
        let row = self.types.record(ty).or(self.types.variant(ty))?;
        let is_own = |members: &&Vec<typer::index::Symbol>| {
            members.len() == row.fields.len()
                && members.iter().all(|member| extent.to(member.span) == extent && member.span.file == extent.file)
        };
        let member = self.index.rows.iter().rfind(is_own)?.iter().find(|member| member.name == name)?;
        field_comment(self.interface.session.files(), member.span)
    }

    fn declared_at(&self, ty: TypeId) -> Option<Span> {
        let name = self.types.name_of(ty)?;
        let is_it = |body: TypeId| self.types.resolve(body) == self.types.resolve(ty);
        let mut named =
            self.index.occurrences.iter().filter(|found| (found.symbol.name, found.symbol.kind) == (name, Kind::Type));
        let is_original = |span: Span| {
            let written = self
                .index
                .declarations
                .get(&span)
                .map_or("", |found| self.interface.session.files().text(found.declaration));
            written.contains(['{', '|', '*', '[']) || written.contains(" of ")
        };
        let found = named.find(|found| {
            matches!(found.meaning, Meaning::Type(body) if is_it(body)) && is_original(found.symbol.span)
        });
        Some(found?.symbol.span)
    }

    fn pick<T>(&self, cameligo: T, jsligo: T) -> T {
        if self.dialect == Dialect::JsLigo { jsligo } else { cameligo }
    }

    /// On one line. Named records, variants and tuples go into the definitions.
    pub fn show(&mut self, ty: TypeId) -> String {
        let ty = self.types.resolve(ty);
        let Some(name) = self.types.name_of(ty) else { return source::recurse(|| self.structure(ty, false)) };
        if let Some(known) = self.names.get(&ty) {
            return known.clone();
        }
        let body = source::recurse(|| self.structure(ty, true));
        // Different modules may use one name for different types.
        let is_builtin = Builtin::ALL.iter().any(|builtin| name == builtin.name());
        let spellings = (1 + usize::from(is_builtin)..)
            .map(|count| if count == 1 { spelled(&name, self.dialect) } else { format!("{name}_{count}") });
        let mut free = spellings
            .filter(|spelling| self.definitions.iter().all(|(taken, other)| taken != spelling || *other == body));
        let chosen = free.next().unwrap_or_default();
        if self.definitions.iter().all(|(taken, _)| *taken != chosen) {
            self.definitions.push((chosen.clone(), body));
        }
        self.names.insert(ty, chosen.clone());
        chosen
    }

    fn operand(&mut self, ty: TypeId) -> String {
        let is_loose = match self.types.get(ty) {
            Type::Function(..) | Type::Variant(_) => true,
            Type::Record(row) => {
                matches!(self.dialect, Dialect::CameLigo | Dialect::PascaLigo)
                    && (row.is_numbered() || !self.layout(row).is_empty())
            }
            _ => false,
        };
        let text = self.show(ty);
        if is_loose && self.types.name_of(ty).is_none() { format!("({text})") } else { text }
    }

    fn structure(&mut self, ty: TypeId, is_spread: bool) -> String {
        let types = self.types;
        match types.get(ty) {
            Type::Builtin(builtin, arguments) => self.application(builtin.name(), &arguments[..builtin.arity()]),
            Type::Function(from, to) => match self.dialect {
                Dialect::CameLigo | Dialect::PascaLigo => format!("{} -> {}", self.operand(*from), self.operand(*to)),
                Dialect::ReasonLigo => format!("{} => {}", self.operand(*from), self.operand(*to)),
                Dialect::JsLigo => format!("(_: {}) => {}", self.show(*from), self.operand(*to)),
            },
            Type::Record(row) | Type::Variant(row) if row.is_numbered() => {
                self.numbered(row, types.union(ty).is_some())
            }
            Type::Record(row) => self.record(ty, row, is_spread),
            Type::Variant(row) => self.variant(ty, row, is_spread),
            Type::Singleton(literal) => literal_text(literal),
            Type::Unknown { .. } | Type::Link(_) | Type::Parameter { .. } | Type::Error => "unit".into(),
        }
    }

    fn application(&mut self, name: &str, arguments: &[TypeId]) -> String {
        match (arguments, self.dialect) {
            ([], _) => name.to_owned(),
            (&[only], Dialect::CameLigo) => format!("{} {name}", self.operand(only)),
            _ => {
                let list = arguments.iter().map(|&ty| self.show(ty)).collect::<Vec<_>>().join(", ");
                match self.dialect {
                    Dialect::CameLigo => format!("({list}) {name}"),
                    Dialect::JsLigo => format!("{name}<{list}>"),
                    Dialect::PascaLigo | Dialect::ReasonLigo => format!("{name}({list})"),
                }
            }
        }
    }

    /// The attribute, if the row's layout is not what the edition would give it unasked.
    fn layout(&self, row: &Row) -> String {
        let Layout { is_tree, leaves } = &*self.types.layout(row);
        let is_sorted = leaves.is_sorted_by_key(|leaf| leaf.0);
        match self.types.edition() {
            edition if !edition.has(Rule::TreeLayoutByDefault) && *is_tree => self.attribute("layout", "tree"),
            edition if edition.has(Rule::TreeLayoutByDefault) && !is_tree && (leaves.len() > 2 || !is_sorted) => {
                self.attribute("layout", "comb")
            }
            _ => String::new(),
        }
    }

    fn attribute(&self, name: &str, value: &str) -> String {
        self.pick(format!("[@{name}:{value}] "), format!("@{name}(\"{value}\") "))
    }

    fn numbered(&mut self, row: &Row, is_union: bool) -> String {
        if let ([(_, left), (_, right)], [(_, Some(first)), (_, Some(second))]) =
            (&row.fields[..], &self.types.layout(row).leaves[..])
        {
            let list = format!("{}, \"{first}\", {}, \"{second}\"", self.show(*left), self.show(*right));
            return match self.dialect {
                Dialect::CameLigo => format!("({list}) michelson_pair"),
                Dialect::JsLigo => format!("michelson_pair<[{list}]>"),
                Dialect::PascaLigo | Dialect::ReasonLigo => format!("michelson_pair({list})"),
            };
        }
        let (layout, parts) = (self.layout(row), row.types().map(|ty| self.operand(ty)).collect::<Vec<_>>());
        match (is_union, self.dialect) {
            (true, _) if layout.is_empty() => parts.join(" | "),
            (true, _) => format!("{layout}| {}", parts.join(" | ")),
            (false, Dialect::JsLigo) => format!("{layout}[{}]", parts.join(", ")),
            (false, Dialect::ReasonLigo) => format!("{layout}({})", parts.join(", ")),
            (false, _) if layout.is_empty() => parts.join(" * "),
            (false, _) => format!("{layout}({})", parts.join(" * ")),
        }
    }

    /// In the order of the layout: each one's comment, if there is room for it, its annotation, its name and its type.
    fn members(&self, ty: TypeId, row: &Row, is_spread: bool) -> Vec<(String, String, Name, TypeId)> {
        let member = |&(index, annotation): &(usize, Option<Name>)| {
            let (Label::Name(name), own) = row.fields[index] else { return None };
            let comment = is_spread.then(|| self.member_comment(ty, name)).flatten();
            // In JsLIGO, a comment that starts with `@` may be a decorator.
            let comment =
                comment.map(|text| format!(" // {}", text.trim_start_matches('@').replace(char::is_control, " ")));
            let annotation = annotation.map(|text| self.attribute("annot", &text));
            Some((comment.unwrap_or_default(), annotation.unwrap_or_default(), name, own))
        };
        self.types.layout(row).leaves.iter().filter_map(member).collect()
    }

    fn record(&mut self, ty: TypeId, row: &Row, is_spread: bool) -> String {
        let [open, colon, separator, close] = match self.dialect {
            Dialect::CameLigo => ["{", " :", ";", "}"],
            Dialect::PascaLigo => ["record [", " :", ";", "]"],
            Dialect::JsLigo | Dialect::ReasonLigo => ["{", ":", ",", "}"],
        };
        let mut fields = Vec::new();
        for (comment, annotation, name, ty) in self.members(ty, row, is_spread) {
            let field = format!("{annotation}{}{colon} {}", spelled(&name, self.dialect), self.show(ty));
            fields.push(if is_spread { format!("  {field}{separator}{comment}\n") } else { field });
        }
        match is_spread {
            true => format!("{}{open}\n{}{close}", self.layout(row), fields.concat()),
            false => format!("{}{open} {} {close}", self.layout(row), fields.join(&format!("{separator} "))),
        }
    }

    fn variant(&mut self, ty: TypeId, row: &Row, is_spread: bool) -> String {
        let mut text = self.layout(row);
        for (comment, annotation, name, argument) in self.members(ty, row, is_spread) {
            let case = match (self.types.is(argument, Builtin::Unit), self.dialect) {
                (true, Dialect::JsLigo) => format!("[\"{name}\"]"),
                (true, _) => name.to_string(),
                (false, Dialect::ReasonLigo) => format!("{name}({})", self.show(argument)),
                (false, Dialect::CameLigo | Dialect::PascaLigo) => format!("{name} of {}", self.operand(argument)),
                (false, Dialect::JsLigo) => format!("[\"{name}\", {}]", self.show(argument)),
            };
            let above = if comment.is_empty() { comment } else { format!("\n {comment}") };
            text +=
                &if is_spread { format!("{above}\n  | {annotation}{case}") } else { format!("| {annotation}{case} ") };
        }
        text.trim_end().to_owned()
    }
}

pub fn literal_text(literal: &Literal) -> String {
    match literal {
        Literal::Unit => "unit".into(),
        Literal::Bool(value) => value.to_string(),
        Literal::Int(value) => value.to_string(),
        Literal::Nat(value) => format!("{value}n"),
        Literal::Mutez(value) => format!("{value}mutez"),
        Literal::String(text) => micheline::Node::string(text).to_string(),
        Literal::Bytes(bytes) => format!("0x{}", hex::encode(bytes)),
    }
}
