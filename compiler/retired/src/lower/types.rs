use super::Lower;
use crate::tree::{Row, Type, TypeKind};
use ast::{Attribute, TypeKind as Core};

impl Lower<'_> {
    pub(super) fn ty(&mut self, ty: Type<'_>) -> ast::Type {
        let span = self.tokens.span(ty.range);
        let kind = self.nested(span, |this| this.type_kind(ty)).flatten();
        ast::Type { kind: kind.unwrap_or(Core::Literal(ast::Literal::Unit)), span }
    }

    fn types(&mut self, types: &[Type<'_>]) -> Vec<ast::Type> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    fn type_kind(&mut self, ty: Type<'_>) -> Option<Core> {
        Some(match ty.kind {
            TypeKind::Literal => Core::Literal(self.cx.literal(&self.tokens[ty.range.start])?),
            TypeKind::Variable => Core::Variable(self.ident(ty.range.start)),
            TypeKind::Named(path, arguments) => Core::Named(self.path(path), self.types(arguments)),
            TypeKind::Attributed(attributes, inner) => {
                let mut kind = self.ty(inner).kind;
                let attributes = self.attributes(attributes);
                self.cx.attach_to_type(&mut kind, attributes);
                kind
            }
            TypeKind::Tuple([only]) => self.ty(only).kind,
            TypeKind::Tuple(items) => Core::Tuple(self.types(items), vec![]),
            TypeKind::Function(from, to) => Core::Function(vec![self.ty(from)], Box::new(self.ty(to))),
            TypeKind::Record(rows) => {
                let mut row = self.row(rows, vec![]);
                for ast::Field { name, ty, .. } in &mut row.fields {
                    ty.get_or_insert_with(|| ast::Type { kind: Core::Named((*name).into(), vec![]), span: name.span });
                }
                Core::Record(row)
            }
            TypeKind::Variant(attributes, rows) => Core::Variant(self.row(rows, self.attributes(attributes))),
        })
    }

    fn row(&mut self, rows: &[Row<'_>], attributes: Vec<Attribute>) -> ast::Row {
        let lower = |row: &Row<'_>| ast::Field {
            name: self.ident(row.name),
            ty: row.content.map(|ty| self.ty(ty)),
            attributes: self.attributes(row.attributes),
        };
        ast::Row { fields: rows.iter().map(lower).collect(), attributes }
    }
}
