//! Unification. Every change goes on a trail, so that a failed attempt leaves no mark.

use super::{LayoutId, LayoutSlot, Row, Type, TypeId, Types};

#[derive(Clone, Debug)]
pub(super) enum Undo {
    Type(TypeId, Type),
    Layout(LayoutId),
}

/// The start of an attempt, to be passed to [`Types::finish`].
#[must_use]
pub(crate) struct Attempt(usize);

impl Types {
    /// Makes the two types equal, or changes nothing and returns false.
    pub(crate) fn unify(&mut self, left: TypeId, right: TypeId) -> bool {
        if self.resolve(left) == self.resolve(right) {
            return true;
        }
        let attempt = self.attempt();
        let unified = self.unify_parts(left, right);
        self.finish(attempt, unified);
        unified
    }

    pub(crate) fn could_unify(&mut self, left: TypeId, right: TypeId) -> bool {
        let attempt = self.attempt();
        let unified = self.unify_parts(left, right);
        self.finish(attempt, false);
        unified
    }

    pub(crate) fn attempt(&mut self) -> Attempt {
        self.attempts += 1;
        Attempt(self.trail.len())
    }

    /// Keeps or undoes all that was unified since the attempt began.
    pub(crate) fn finish(&mut self, attempt: Attempt, keep: bool) {
        self.attempts -= 1;
        while !keep && self.trail.len() > attempt.0 {
            match self.trail.pop() {
                Some(Undo::Type(id, ty)) => self.nodes[id.index()].ty = ty,
                Some(Undo::Layout(id)) => self.layouts[id.0 as usize] = LayoutSlot::Unknown,
                None => {}
            }
        }
        if self.attempts == 0 {
            self.trail.clear();
        }
    }

    fn replace(&mut self, id: TypeId, ty: Type) {
        let old = std::mem::replace(&mut self.nodes[id.index()].ty, ty);
        if self.attempts > 0 {
            self.trail.push(Undo::Type(id, old));
        }
    }

    fn unify_parts(&mut self, left: TypeId, right: TypeId) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
            return true;
        }
        let equal = match (self.get(left).clone(), self.get(right).clone()) {
            // The younger unknown points to the older, which keeps chains short.
            (Type::Unknown { .. }, Type::Unknown { level }) if right.0 > left.0 => {
                return self.solve(right, level, left);
            }
            (Type::Unknown { level }, _) => return self.solve(left, level, right),
            (_, Type::Unknown { level }) => return self.solve(right, level, left),
            (Type::Error, _) | (_, Type::Error) => return true,
            (Type::Singleton(left), Type::Singleton(right)) => return left == right,
            (Type::Builtin(left, [a, b]), Type::Builtin(right, [c, d])) => {
                left == right && self.unify_pairs(a, b, c, d)
            }
            (Type::Function(a, b), Type::Function(c, d)) => self.unify_pairs(a, b, c, d),
            (Type::Record(left), Type::Record(right)) | (Type::Variant(left), Type::Variant(right)) => {
                source::recurse(|| self.unify_rows(&left, &right))
            }
            _ => false,
        };
        if equal {
            self.merge(left, right);
        }
        equal
    }

    fn unify_pairs(&mut self, a: TypeId, b: TypeId, c: TypeId, d: TypeId) -> bool {
        source::recurse(|| self.unify_parts(a, c) && self.unify_parts(b, d))
    }

    fn unify_rows(&mut self, left: &Row, right: &Row) -> bool {
        left.has_labels(right.fields.iter().map(|field| field.0))
            && self.unify_layouts(left.layout, right.layout)
            && left.types().zip(right.types()).all(|(left, right)| self.unify_parts(left, right))
    }

    /// Records that two compound types are equal, so that comparing them again costs nothing.
    fn merge(&mut self, left: TypeId, right: TypeId) {
        let (left, right) = (self.resolve(left), self.resolve(right));
        let rank = |id: TypeId| (self.nodes[id.index()].open, id.0);
        let (kept, merged) = if rank(left) < rank(right) { (left, right) } else { (right, left) };
        // A declared type keeps its own name in messages, and `mutez` its unit.
        if kept != merged && merged != TypeId::MUTEZ && !self.names.contains_key(&merged) {
            self.replace(merged, Type::Link(kept));
        }
    }

    pub(crate) fn unify_layouts(&mut self, left: LayoutId, right: LayoutId) -> bool {
        let (left, right) = (self.resolve_layout(left), self.resolve_layout(right));
        let (unknown, known) = match (&self.layouts[left.0 as usize], &self.layouts[right.0 as usize]) {
            _ if left == right => return true,
            (LayoutSlot::Known(left), LayoutSlot::Known(right)) => return left == right,
            (LayoutSlot::Known(_), _) => (right, left),
            (_, LayoutSlot::Known(_)) => (left, right),
            _ if left.0 > right.0 => (left, right),
            _ => (right, left),
        };
        self.layouts[unknown.0 as usize] = LayoutSlot::Link(known);
        if self.attempts > 0 {
            self.trail.push(Undo::Layout(unknown));
        }
        true
    }

    /// Fails if the solution contains the unknown itself, or a parameter that is not in scope where the unknown is.
    fn solve(&mut self, unknown: TypeId, level: u32, solution: TypeId) -> bool {
        let sound = self.all_variables(solution, |types, variable| match *types.get(variable) {
            Type::Unknown { level: inner } => {
                if inner > level {
                    types.replace(variable, Type::Unknown { level });
                }
                variable != unknown
            }
            Type::Parameter { level: inner, .. } => inner <= level,
            _ => true,
        });
        if sound {
            self.replace(unknown, Type::Link(solution));
        }
        sound
    }

    /// Keeps the unknowns of a type from being generalised by any `let` inside `level`.
    pub(crate) fn hold(&mut self, id: TypeId, level: u32) {
        self.all_variables(id, |types, variable| {
            if matches!(*types.get(variable), Type::Unknown { level: inner } if inner > level) {
                types.replace(variable, Type::Unknown { level });
            }
            true
        });
    }

    /// Turns the unknowns that nothing outside `level` can reach into parameters, and adds them to `parameters`.
    pub(crate) fn generalise(&mut self, id: TypeId, level: u32, parameters: &mut Vec<TypeId>) {
        self.all_variables(id, |types, variable| {
            if matches!(*types.get(variable), Type::Unknown { level: inner } if inner > level) {
                types.replace(variable, Type::Parameter { name: None, level: level + 1 });
                parameters.push(variable);
            }
            true
        });
    }
}
