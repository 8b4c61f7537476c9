//! Narrowing: after `if (x.kind == "A")` or in `case "A":` of `switch (x.kind)`, `x` has only the members that fit.
//!
//! The test becomes a match on the union, and in each branch a new variable of the narrower type takes the name.

use super::coercion::coerced;
use super::{BOOL, Checker, conditional};
use crate::tree::{Coercion, Expr, ExprKind, Pattern, PatternKind, VarId};
use crate::types::{Label, Type, TypeId};
use crate::{Member, Namespace};
use ast::{ExprKind as Written, Operator};
use source::Span;

/// A variable, or a field of it, whose value is known for each member of the variable's type.
pub(super) struct Discriminant {
    variable: VarId,
    pub is_field: bool,
    /// The union is one that edition 0.x has made a variant.
    pub is_old_variant: bool,
    /// Each member, and the singleton type that the discriminant has in it.
    pub members: Vec<(TypeId, TypeId)>,
}

impl Checker {
    /// Types the two branches of a condition; `arm` is told whether it holds.
    pub(super) fn branch(
        &mut self,
        condition: &ast::Expr,
        span: Span,
        mut arm: impl FnMut(&mut Checker, bool) -> Expr,
    ) -> Expr {
        if let Written::Binary(operator @ (Operator::Equal | Operator::NotEqual), left, right) = &condition.kind
            && let Some((tested, value)) = [(left, right), (right, left)].into_iter().find(|pair| is_literal(pair.1))
            && let Some(discriminant) = self.discriminant(tested)
        {
            let holds =
                |&(_, tag): &(TypeId, TypeId)| self.is_singleton_of(tag, value) == (*operator == Operator::Equal);
            let groups: Vec<usize> = discriminant.members.iter().map(|member| usize::from(!holds(member))).collect();
            if groups.contains(&0) && groups.contains(&1) {
                return self.narrowed_match(&discriminant, &groups, 2, span, |checker, group| arm(checker, group == 0));
            }
        }
        let condition = self.check(condition, BOOL);
        let (yes, no) = (arm(self, true), arm(self, false));
        conditional(condition, yes, no, span)
    }

    pub(super) fn discriminant(&mut self, mut expr: &ast::Expr) -> Option<Discriminant> {
        while let Written::Annotated(inner, _) = &expr.kind {
            expr = inner;
        }
        let (whole, label) = match &expr.kind {
            Written::Select(record, selector) => (&**record, Some(super::record::label_of(*selector).0)),
            _ => (expr, None),
        };
        let Written::Variable(path) = &whole.kind else { return None };
        if !path.modules.is_empty() {
            return None;
        }
        let Some(&Member::Value(variable)) = self.file.scope.get(Namespace::Value, path.last.name) else {
            return None;
        };
        let tag_in = |member: TypeId| {
            let tag = label.map_or(Some(member), |label: Label| Some(self.types().record(member)?.find(label)?.1))?;
            matches!(self.types().get(tag), Type::Singleton(_)).then_some((member, tag))
        };
        let ty = self.program[variable].ty;
        let members = match self.types().union(ty) {
            Some(union) => union.types().map(tag_in).collect::<Option<_>>()?,
            None if label.is_some() => self.old_discriminants(ty)?,
            None => return None,
        };
        // A mutable variable that is itself the discriminant gains nothing, and may be assigned in a branch.
        let is_useful =
            self.program[variable].generics.is_empty() && (label.is_some() || !self.program[variable].mutable);
        is_useful.then(|| {
            self.note_use(variable, whole.span);
            self.warn_of_leak(path.last, variable);
            Discriminant {
                variable,
                is_field: label.is_some(),
                is_old_variant: self.types().union(ty).is_none(),
                members,
            }
        })
    }

    pub(super) fn is_singleton_of(&self, ty: TypeId, mut expr: &ast::Expr) -> bool {
        while let Written::Annotated(inner, _) = &expr.kind {
            expr = inner;
        }
        matches!((self.types().get(ty), &expr.kind), (Type::Singleton(only), Written::Literal(literal)) if **only == *literal)
    }

    /// A match with an arm for each of `count` groups of members. An empty group's arm is checked and left out.
    pub(super) fn narrowed_match(
        &mut self,
        discriminant: &Discriminant,
        groups: &[usize],
        count: usize,
        span: Span,
        mut arm: impl FnMut(&mut Checker, usize) -> Expr,
    ) -> Expr {
        let mut coercions = vec![Coercion::Same; groups.len()];
        let mut arms: Vec<(Pattern, Expr)> = Vec::new();
        for group in 0..count {
            let indices: Vec<usize> = (0..groups.len()).filter(|&index| groups[index] == group).collect();
            let members: Vec<TypeId> = indices.iter().map(|&index| discriminant.members[index].0).collect();
            let ty = match members[..] {
                [] => {
                    arm(self, group);
                    continue;
                }
                [only] => only,
                _ => self.union_of(&members),
            };
            for (position, &index) in indices.iter().enumerate() {
                let into_group = if members.len() > 1 {
                    Coercion::Inject(position, Box::new(Coercion::Same))
                } else {
                    Coercion::Same
                };
                coercions[index] = Coercion::Inject(arms.len(), Box::new(into_group));
            }
            let name = self.program[discriminant.variable].name;
            let narrowed = self.add_variable(name, span, ty);
            self.variable_mut(narrowed).usage.narrows = Some(discriminant.variable);
            let body = self.scoped(|checker| {
                checker.bind(name, Member::Value(narrowed));
                arm(checker, group)
            });
            arms.push((Pattern { kind: PatternKind::Variable(narrowed), ty, span }, body));
        }
        let sorted = self.union_of(&arms.iter().map(|(pattern, _)| pattern.ty).collect::<Vec<_>>());
        let subject = coerced(self.read(discriminant.variable, span), Coercion::Members(coercions), sorted);
        let ty = arms[0].1.ty;
        let case = |(tag, (pattern, body)): (usize, (Pattern, Expr))| {
            (Pattern { kind: PatternKind::Case(tag, vec![pattern]), ty: sorted, span }, body)
        };
        Expr { kind: ExprKind::Match(Box::new(subject), arms.into_iter().enumerate().map(case).collect()), ty, span }
    }

    fn union_of(&mut self, members: &[TypeId]) -> TypeId {
        let row = self.program.types.numbered(members, true);
        self.program.types.add(Type::Variant(row.into()))
    }
}

pub(super) fn is_literal(expr: &ast::Expr) -> bool {
    match &expr.kind {
        Written::Annotated(inner, annotation) => {
            matches!(annotation.kind, ast::TypeKind::Literal(_)) && is_literal(inner)
        }
        kind => matches!(kind, Written::Literal(_)),
    }
}
