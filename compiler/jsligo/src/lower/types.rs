use super::Lower;
use crate::lexer::Kind;
use crate::tree::{Row, Type, TypeKind};
use ast::{Attribute, Ident, TypeKind as Core};
use source::{Name, Span};

impl Lower<'_> {
    pub fn ty(&mut self, ty: Type<'_>) -> ast::Type {
        let span = self.tokens.span(ty.range);
        let kind = match ty.kind {
            TypeKind::Named(path, []) => Some(Core::Named(self.path(path), vec![])),
            _ => self.nested(span, |this| this.compound_type(ty, span)).flatten(),
        };
        ast::Type { kind: kind.unwrap_or_else(|| unit(span).kind), span }
    }

    fn types(&mut self, types: &[Type<'_>]) -> Vec<ast::Type> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    fn compound_type(&mut self, ty: Type<'_>, span: Span) -> Option<Core> {
        let start = ty.range.start;
        Some(match ty.kind {
            TypeKind::Literal if self.tokens[start].kind == Kind::Minus => {
                Core::Literal(self.cx.negative(&self.tokens[start + 1])?)
            }
            TypeKind::Literal => Core::Literal(self.cx.literal(&self.tokens[start])?),
            TypeKind::Named(path, arguments) => Core::Named(self.path(path), self.types(arguments)),
            TypeKind::ParameterOf(path) => Core::ParameterOf(self.path(path)),
            TypeKind::Union(bar, members) => {
                let attributes = if bar.is_some() { self.decorators(start) } else { vec![] };
                self.union(members, attributes)
            }
            TypeKind::Function(parameters, result) => {
                let mut parameters: Vec<ast::Type> = parameters.iter().map(|(_, ty)| self.ty(ty)).collect();
                if parameters.is_empty() {
                    parameters.push(unit(span));
                }
                Core::Function(parameters, Box::new(self.ty(result)))
            }
            TypeKind::Generic(names, body) => Core::Forall(self.idents(names), Box::new(self.ty(body))),
            _ if self.constructor_parts(ty).is_some() => self.union(&[ty], vec![]),
            TypeKind::Decorated(inner) => {
                let attributes = self.decorators(start);
                self.decorated(inner, attributes)
            }
            TypeKind::Parens(_) | TypeKind::Array(_) | TypeKind::Object(_) => {
                let attributes = self.decorators(start);
                self.decorated(ty, attributes)
            }
        })
    }

    fn decorated(&mut self, ty: Type<'_>, attributes: Vec<Attribute>) -> Core {
        let mut kind = match ty.kind {
            TypeKind::Array([]) => unit(self.tokens.span(ty.range)).kind,
            TypeKind::Array(items) => Core::Tuple(self.types(items), vec![]),
            TypeKind::Object(rows) => {
                Core::Record(ast::Row { fields: rows.iter().map(|row| self.field(row)).collect(), attributes: vec![] })
            }
            TypeKind::Parens(inner) => self.ty(inner).kind,
            _ => self.ty(ty).kind,
        };
        self.cx.attach_to_type(&mut kind, attributes);
        kind
    }

    fn field(&mut self, row: &Row<'_>) -> ast::Field {
        let name = self.key(row.name);
        let punned = || ast::Type { kind: Core::Named(name.into(), vec![]), span: name.span };
        let ty = row.content.map_or_else(punned, |ty| self.ty(ty));
        ast::Field { name, ty: Some(ty), attributes: self.decorators(row.start) }
    }

    /// A variant, if each member is a constructor.
    fn union(&mut self, members: &[Type<'_>], attributes: Vec<Attribute>) -> Core {
        let constructors: Option<Vec<_>> = members.iter().map(|member| self.constructor_parts(member)).collect();
        match (constructors, members) {
            (Some(constructors), _) => {
                let fields = members.iter().zip(constructors).map(|(member, parts)| self.constructor(member, parts));
                Core::Variant(ast::Row { fields: fields.collect(), attributes })
            }
            (None, [only]) => self.ty(only).kind,
            (None, _) => {
                let members = self.types(members);
                members.iter().for_each(|member| self.note_union_tags(member));
                Core::Union(members, attributes)
            }
        }
    }

    /// The name and the arguments of `["Name", a, b]`.
    fn constructor_parts<'a>(&self, ty: Type<'a>) -> Option<(Type<'a>, &'a [Type<'a>])> {
        match ty.kind {
            TypeKind::Decorated(inner) => self.constructor_parts(inner),
            TypeKind::Array([name, arguments @ ..]) => {
                let is_string =
                    matches!(name.kind, TypeKind::Literal) && self.tokens[name.range.start].kind == Kind::String;
                is_string.then_some((name, arguments))
            }
            _ => None,
        }
    }

    fn constructor(&mut self, member: Type<'_>, (name, arguments): (Type<'_>, &[Type<'_>])) -> ast::Field {
        let ty = match arguments {
            [] => None,
            [only] => Some(self.ty(only)),
            _ => Some(ast::Type {
                kind: Core::Tuple(self.types(arguments), vec![]),
                span: self.tokens.span(member.range),
            }),
        };
        ast::Field { name: self.key(name.range.start), ty, attributes: self.decorators(member.range.start) }
    }
}

fn unit(span: Span) -> ast::Type {
    ast::Type { kind: Core::Named(Ident { name: Name::new("unit"), span }.into(), vec![]), span }
}
