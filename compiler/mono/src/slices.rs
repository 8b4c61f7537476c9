//! Slices and shifts can fail, but LIGO takes them for harmless, and contracts that work only because of that must go on
//! working. So a constant that is bound to one is not computed if it is never used, and a slice that is used once is
//! computed at that use. A mutable variable is only dropped, and only if its operands need no computing. The typer warns wherever this loses a failure.

use crate::Lowering;
use ir::{Binding, ExprId, ExprKind, Pattern, Prim, Ty, TypeKind, Var};
use rustc_hash::FxHashMap;
use source::Span;

/// What is in an expression that has no effect but the failure of a slice or a shift.
#[derive(Default)]
struct Contents {
    has_slice: bool,
    has_shift: bool,
    /// It reads what may change, or what cannot be copied into a loop or a function.
    is_pinned: bool,
}

#[derive(Clone, Copy)]
enum Uses {
    Once(ExprId),
    Several,
}

impl Lowering<'_> {
    pub(crate) fn slice_or_fail(&mut self, args: Vec<ExprId>, ty: Ty, span: Span) -> ExprKind {
        let optional = self.program.types.intern(TypeKind::Option(ty));
        let (option, payload) = (self.prim(Prim::Slice, args, optional, span), self.program.var(None, ty, span));
        let (none, some) = (self.failure("SLICE", ty, span), self.program.read(payload, span));
        ExprKind::MatchOption { option, none, payload, some }
    }

    /// Gives the bindings of a block that stay where they are.
    pub(crate) fn delay_slices(&mut self, bindings: Vec<Binding>, tail: ExprId) -> Vec<Binding> {
        if !bindings.iter().any(|binding| self.delayed_part(binding).is_some()) {
            return bindings;
        }
        let uses = self.uses(bindings.iter().map(|binding| binding.value).chain([tail]));
        let mut kept = Vec::with_capacity(bindings.len());
        for binding in bindings {
            let used = if let Pattern::Var(var) = binding.pattern { uses.get(&var).copied() } else { None };
            match (self.delayed_part(&binding), used) {
                (Some((operands, ..)), None) => kept.extend(operands),
                (Some((operands, part, true)), Some(Uses::Once(place)))
                    if self.type_of(place) == self.type_of(part) =>
                {
                    kept.extend(operands);
                    self.program[place] = self.program[part].clone();
                }
                _ => kept.push(binding),
            }
        }
        kept
    }

    /// The bindings that must run in place, the rest of the value, and whether that may move as well as go.
    fn delayed_part(&self, binding: &Binding) -> Option<(Vec<Binding>, ExprId, bool)> {
        match binding.pattern {
            Pattern::Var(var) if self.program[var].name.is_some() => {}
            Pattern::Ignore => {}
            _ => return None,
        }
        let mut call = binding.value;
        let mut operands: Vec<&[Binding]> = Vec::new();
        while let ExprKind::Let(bindings, body) = &self.program[call].kind {
            operands.push(bindings);
            call = *body;
        }
        let whole = self.contents(binding.value).filter(|found| found.has_slice || found.has_shift);
        if matches!(binding.pattern, Pattern::Var(var) if self.program[var].mutable) {
            return whole.map(|_| (Vec::new(), binding.value, false));
        }
        let can_move = whole.as_ref().is_some_and(|found| !found.has_shift && !found.is_pinned);
        if !can_move && self.slice_in(call).is_some() {
            // The library has bound each operand to a variable of its own.
            return Some((operands.concat(), call, true));
        }
        whole.map(|_| (Vec::new(), binding.value, can_move))
    }

    /// The `SLICE` of an expression that [`Self::slice_or_fail`] made.
    fn slice_in(&self, expr: ExprId) -> Option<ExprId> {
        let ExprKind::MatchOption { option, .. } = self.program[expr].kind else { return None };
        matches!(self.program[option].kind, ExprKind::Prim { prim: Prim::Slice, .. }).then_some(option)
    }

    /// `None` if it has anything that LIGO is not known to move.
    fn contents(&self, value: ExprId) -> Option<Contents> {
        use Prim::{And, Compare, Concat, Cons, Eq, Ge, Gt, Le, Lsl, Lsr, Lt, Neg, Neq, Nil, Not, Or, Size, Slice};
        let (mut found, mut pending) = (Contents::default(), vec![value]);
        while let Some(expr) = pending.pop() {
            let kind = &self.program[self.slice_in(expr).unwrap_or(expr)].kind;
            match kind {
                ExprKind::Var(var) => found.is_pinned |= self.program[*var].mutable || !self.is_plain_data(*var),
                ExprKind::Prim { prim: Slice, .. } => found.has_slice = true,
                ExprKind::Prim { prim: Lsl | Lsr, .. } => found.has_shift = true,
                ExprKind::Prim { prim: Compare | Eq | Neq | Lt | Gt | Le | Ge | Not | Neg, .. } => {}
                ExprKind::Prim { prim: And | Or, .. } if self.type_of(expr) == Ty::BOOL => {}
                ExprKind::Prim { prim: Size | Concat | Cons | Nil | Prim::Some | Prim::None, .. } => {}
                ExprKind::Prim { prim: Prim::EmptySet | Prim::EmptyMap, .. } => {}
                ExprKind::Literal(_) | ExprKind::Let(..) | ExprKind::If { .. } | ExprKind::Coerce(_) => {}
                ExprKind::Match { .. } | ExprKind::MatchOption { .. } | ExprKind::MatchList { .. } => {}
                ExprKind::Record(_) | ExprKind::Field { .. } | ExprKind::Update { .. } => {}
                ExprKind::Elements(_) if matches!(self.program.types[self.type_of(expr)], TypeKind::List(_)) => {}
                // LIGO keeps what needs a `LEFT` or a `RIGHT`.
                ExprKind::Construct { .. } if self.field_types(self.type_of(expr)).len() == 1 => {}
                ExprKind::Lambda { .. } => {
                    found.is_pinned = true;
                    continue;
                }
                _ => return None,
            }
            kind.for_each_child(|child| pending.push(child));
        }
        Some(found)
    }

    fn is_plain_data(&self, var: Var) -> bool {
        self.program.types.michelson(self.program[var].ty).is_some_and(|ty| ty.is_pushable())
    }

    /// An assignment, or a use in a created contract, counts as several uses.
    fn uses(&self, roots: impl Iterator<Item = ExprId>) -> FxHashMap<Var, Uses> {
        let mut uses = FxHashMap::default();
        let mut pending: Vec<(ExprId, bool)> = roots.map(|root| (root, false)).collect();
        while let Some((expr, is_in_script)) = pending.pop() {
            match &self.program[expr].kind {
                ExprKind::Var(var) if !is_in_script && !uses.contains_key(var) => {
                    uses.insert(*var, Uses::Once(expr));
                }
                ExprKind::Var(var) | ExprKind::Assign(var, _) => {
                    uses.insert(*var, Uses::Several);
                }
                ExprKind::CreateContract { script: ir::Script::Source(contract), .. } => {
                    let codes = contract.views.iter().map(|view| view.code).chain([contract.code]);
                    pending.extend(codes.map(|code| (code, true)));
                }
                _ => {}
            }
            self.program[expr].kind.for_each_child(|child| pending.push((child, is_in_script)));
        }
        uses
    }
}
