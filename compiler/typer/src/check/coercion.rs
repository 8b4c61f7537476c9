//! Where a value may stand for one of another type: singletons, unions, and collections and numbers as conditions.

use super::literal::natural_type;
use super::{BOOL, Checker};
use crate::tree::{Coercion, Expr, ExprKind};
use crate::types::{Builtin, Label, Type, TypeId};
use ast::ExprKind as Written;
use source::{Code, Diagnostic, Span};

/// Coercions do not look deeper into records than this, which keeps a mismatch of huge types cheap.
const MAX_DEPTH: usize = 8;

impl Checker {
    pub(super) fn coerce(&mut self, mut expr: Expr, expected: TypeId) -> Expr {
        if self.unify(expr.ty, expected) {
            return expr;
        }
        if let Some(coercion) = self.coercion(expr.ty, expected, 0) {
            return coerced(expr, coercion, expected);
        }
        if let Some(adapted) = self.adapt_to_old_rules(&mut expr, expected) {
            return adapted;
        }
        self.mismatch(expr.ty, expected, expr.span);
        expr.ty = expected;
        expr
    }

    /// Reports unless the types can be made equal.
    pub(super) fn expect(&mut self, actual: TypeId, expected: TypeId, span: Span) {
        if !self.unify(actual, expected) {
            self.mismatch(actual, expected, span);
        }
    }

    /// Solves unknowns only if it succeeds.
    pub(super) fn coercion(&mut self, from: TypeId, to: TypeId, depth: usize) -> Option<Coercion> {
        if self.unify(from, to) {
            return Some(Coercion::Same);
        }
        let attempt = self.program.types.attempt();
        let found = (depth < MAX_DEPTH).then(|| self.proper_coercion(from, to, depth + 1)).flatten();
        self.program.types.finish(attempt, found.is_some());
        found
    }

    fn proper_coercion(&mut self, from: TypeId, to: TypeId, depth: usize) -> Option<Coercion> {
        match (self.types().get(from).clone(), self.types().get(to).clone()) {
            (Type::Variant(members), _) if members.is_numbered() => {
                let each = members.types().map(|member| self.coercion(member, to, depth)).collect::<Option<_>>();
                each.map(Coercion::Members).or_else(|| self.injection(from, to, depth))
            }
            (_, Type::Variant(members)) if members.is_numbered() => self.injection(from, to, depth),
            (Type::Singleton(literal), _) => self.coercion(natural_type(&literal), to, depth),
            (Type::Builtin(..), Type::Builtin(Builtin::Bool, _)) => self.has_truth(from).then_some(Coercion::Truthy),
            (Type::Record(from), Type::Builtin(Builtin::List, [item, _]))
                if self.file.arrays.contains(&from.layout) =>
            {
                from.types().map(|from| self.coercion(from, item, depth)).collect::<Option<_>>().map(Coercion::Items)
            }
            (Type::Record(from), Type::Record(to))
                if from.has_labels(to.fields.iter().map(|field| field.0))
                    && self.program.types.unify_layouts(from.layout, to.layout) =>
            {
                from.types()
                    .zip(to.types())
                    .map(|(from, to)| self.coercion(from, to, depth))
                    .collect::<Option<_>>()
                    .map(Coercion::Fields)
            }
            _ => None,
        }
    }

    /// The first member that is the type itself, or else the first that it coerces to.
    fn injection(&mut self, from: TypeId, union: TypeId, depth: usize) -> Option<Coercion> {
        let members = self.types().union(union)?.clone();
        let exact = members.types().position(|member| self.unify(from, member)).map(|index| (index, Coercion::Same));
        let (index, inner) = exact.or_else(|| {
            members.types().enumerate().find_map(|(index, member)| Some((index, self.coercion(from, member, depth)?)))
        })?;
        Some(Coercion::Inject(index, Box::new(inner)))
    }

    pub(super) fn has_truth(&self, ty: TypeId) -> bool {
        use Builtin as B;
        matches!(
            self.types().builtin(ty),
            Some((B::Int | B::Nat | B::Tez | B::String | B::Bytes | B::List | B::Set | B::Map, _))
        )
    }

    /// The plain type behind a singleton, or behind a union whose members all have the same one.
    pub(super) fn widened(&mut self, ty: TypeId) -> TypeId {
        match self.types().get(ty).clone() {
            Type::Singleton(literal) => natural_type(&literal),
            Type::Variant(row) if row.is_numbered() => {
                let members: Vec<TypeId> = row.types().map(|member| source::recurse(|| self.widened(member))).collect();
                if members.iter().all(|&member| self.program.types.could_unify(member, members[0])) {
                    members[0]
                } else {
                    ty
                }
            }
            _ => ty,
        }
    }

    pub(super) fn widen(&mut self, expr: Expr) -> Expr {
        let ty = self.widened(expr.ty);
        self.coerce(expr, ty)
    }

    /// The member of an expected union that a literal, an array or an object is written as.
    pub(super) fn member_for(&self, expr: &ast::Expr, expected: TypeId) -> Option<TypeId> {
        let members = self.types().union(expected)?;
        let is_exact = |member: &TypeId| {
            matches!(self.types().get(*member), Type::Singleton(_)) && self.is_written_as(expr, *member)
        };
        members.types().find(is_exact).or_else(|| {
            members.types().find_map(|member| {
                self.is_written_as(expr, member).then_some(member).or_else(|| self.member_for(expr, member))
            })
        })
    }

    fn is_written_as(&self, expr: &ast::Expr, ty: TypeId) -> bool {
        match (&expr.kind, self.types().get(ty)) {
            (Written::Literal(literal), Type::Singleton(only)) => *literal == **only,
            (Written::Literal(literal), _) => self.is_natural_for(literal, ty),
            (Written::Array(items), Type::Record(row)) => {
                row.is_numbered()
                    && row.fields.len() == items.len()
                    && items.iter().zip(row.types()).all(|(item, ty)| self.may_be(item, ty))
            }
            (Written::Array(_) | Written::List(_), Type::Builtin(Builtin::List, _)) => true,
            (Written::Record(fields), Type::Record(row)) => {
                let fits = |(name, value): &(ast::Ident, ast::Expr)| {
                    row.find(Label::Name(name.name)).is_some_and(|(_, ty)| self.may_be(value, ty))
                };
                row.fields.len() == fields.len() && fields.iter().all(fits)
            }
            _ => false,
        }
    }

    fn is_natural_for(&self, literal: &ast::Literal, ty: TypeId) -> bool {
        self.types().builtin(ty).is_some_and(|(builtin, _)| builtin.id() == natural_type(literal))
    }

    /// False if a field, as written, rules a member out.
    fn may_be(&self, expr: &ast::Expr, ty: TypeId) -> bool {
        match (&expr.kind, self.types().get(ty)) {
            (Written::Annotated(inner, _), Type::Singleton(_)) => self.may_be(inner, ty),
            (Written::Literal(literal), Type::Singleton(only)) => *literal == **only,
            (Written::Literal(ast::Literal::Int(_)), Type::Builtin(Builtin::Nat | Builtin::Tez, _)) => true,
            (Written::Literal(ast::Literal::String(_)), Type::Builtin(Builtin::Address | Builtin::Timestamp, _)) => {
                true
            }
            (Written::Literal(literal), Type::Builtin(..)) => self.is_natural_for(literal, ty),
            _ => true,
        }
    }

    pub(super) fn mismatch(&mut self, actual: TypeId, expected: TypeId, span: Span) {
        let (found, wanted) = (self.show(actual), self.show(expected));
        let mut diagnostic =
            Diagnostic::error(Code::TypeMismatch, span, format!("expected `{wanted}`, but this is `{found}`"));
        diagnostic.hints.extend(self.mismatch_hint(actual, expected));
        if let Some((actual, expected)) = self.first_difference(actual, expected, 0) {
            diagnostic = diagnostic.hint(self.explain_difference(actual, expected));
        }
        self.report(diagnostic);
    }

    fn mismatch_hint(&mut self, actual: TypeId, expected: TypeId) -> Option<String> {
        use Builtin as B;
        if let Some(inner) =
            self.types().argument_of(actual, B::Option).filter(|&inner| self.program.types.could_unify(inner, expected))
        {
            let reason = if self.types().is(inner, B::Tez) { "subtracting amounts gives an option; " } else { "" };
            return Some(format!("{reason}match on the option to handle `None`"));
        }
        if self.types().function(actual).is_some() && self.types().function(expected).is_none() {
            return Some("this is a function: is an argument missing?".into());
        }
        if let Some(hint) = self.hint_for_shape(actual, expected) {
            return Some(hint.into());
        }
        let hint = match (self.types().builtin(actual)?.0, self.types().builtin(expected)?.0) {
            (B::Int, B::Nat) => "convert with `is_nat` or `abs`; a natural number is written `1n`",
            (B::Nat, B::Int) => "convert with `int`",
            (B::Nat, B::Tez) => "multiply by `1mutez` or `1tez`",
            (B::Tez, B::Nat) => "divide by `1mutez`",
            (_, B::Option) => "wrap the value in `Some`",
            _ => return None,
        };
        Some(hint.into())
    }

    /// The innermost parts that disagree, if the types are too alike for that to be plain.
    fn first_difference(&mut self, actual: TypeId, expected: TypeId, depth: usize) -> Option<(TypeId, TypeId)> {
        let parts: Vec<(TypeId, TypeId)> = match (self.types().get(actual), self.types().get(expected)) {
            (Type::Record(left), Type::Record(right)) | (Type::Variant(left), Type::Variant(right)) => {
                if !left.has_labels(right.fields.iter().map(|field| field.0)) {
                    return (depth > 0 || !left.is_numbered()).then_some((actual, expected));
                }
                left.types().zip(right.types()).collect()
            }
            (Type::Function(a, b), Type::Function(c, d)) => vec![(*a, *c), (*b, *d)],
            (Type::Builtin(left, [a, b]), Type::Builtin(right, [c, d])) if left == right => vec![(*a, *c), (*b, *d)],
            _ => return (depth > 0).then_some((actual, expected)),
        };
        match parts.into_iter().find(|&(left, right)| !self.program.types.could_unify(left, right)) {
            Some((left, right)) if depth < 100 => self.first_difference(left, right, depth + 1),
            _ => Some((actual, expected)),
        }
    }

    fn explain_difference(&self, actual: TypeId, expected: TypeId) -> String {
        let [found, wanted] = [actual, expected].map(|ty| self.types().show_expanded(ty, self.file.dialect));
        match (self.types().get(actual), self.types().get(expected)) {
            (Type::Record(left), Type::Record(right)) | (Type::Variant(left), Type::Variant(right))
                if left.has_labels(right.fields.iter().map(|field| field.0)) =>
            {
                format!(
                    "`{found}` and `{wanted}` have different Michelson layouts: their order, `layout` or `annot` differs"
                )
            }
            _ => format!("`{found}` is not `{wanted}`"),
        }
    }

    pub(super) fn condition(&mut self, expr: Expr) -> Expr {
        self.coerce(expr, BOOL)
    }
}

pub(super) fn coerced(expr: Expr, coercion: Coercion, ty: TypeId) -> Expr {
    Expr { span: expr.span, kind: ExprKind::Coerce(Box::new(expr), Box::new(coercion)), ty }
}
