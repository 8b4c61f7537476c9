//! The names in scope: one table, with a log that undoes a block's declarations when it ends.

use super::Checker;
use crate::tree::VarId;
use crate::types::Label;
use crate::{Member, Namespace};
use rustc_hash::FxHashMap;
use source::Name;

#[derive(Clone, Default)]
pub(super) struct Scope {
    names: FxHashMap<(Namespace, Name), Member>,
    undo: Vec<((Namespace, Name), Option<Member>)>,
    /// Every type and module that this file has declared, each with the one before it in its scope.
    /// Entries outlive their block, so that a position here records what was in scope at some point.
    declared: Vec<(Name, Member, Position)>,
    position: Position,
}

/// The last type or module in scope.
#[derive(Clone, Copy, Default)]
pub(super) struct Position(Option<usize>);

impl Scope {
    pub fn get(&self, namespace: Namespace, name: Name) -> Option<&Member> {
        self.names.get(&(namespace, name))
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = Name> {
        self.names.keys().filter(move |key| key.0 == namespace).map(|key| key.1)
    }

    pub fn position(&self) -> Position {
        self.position
    }

    /// The types and modules in scope at a position, the latest first.
    pub fn declared(&self, position: Position) -> impl Iterator<Item = (Name, &Member)> {
        std::iter::successors(position.0, |&index| self.declared[index].2.0)
            .map(|index| (self.declared[index].0, &self.declared[index].1))
    }

    fn insert(&mut self, namespace: Namespace, name: Name, member: Member) {
        let previous = self.names.insert((namespace, name), member);
        self.undo.push(((namespace, name), previous));
    }
}

impl Checker {
    pub(super) fn bind(&mut self, name: Name, member: Member) {
        self.note_binding(name, &member);
        let scope = &mut self.file.scope;
        if let Member::Type(definition) = &member {
            for &(label, _) in self.program.types.variant(definition.body).iter().flat_map(|row| row.fields.iter()) {
                if let Label::Name(constructor) = label {
                    scope.insert(Namespace::Constructor, constructor, member.clone());
                }
            }
        }
        if matches!(member, Member::Type(_) | Member::Module(_)) {
            scope.declared.push((name, member.clone(), scope.position));
            scope.position = Position(Some(scope.declared.len() - 1));
        }
        scope.insert(member.namespace(), name, member);
    }

    /// As [`Self::scoped`], and gives the variables that `work` bound.
    pub(super) fn scoped_with_variables<R>(&mut self, work: impl FnOnce(&mut Checker) -> R) -> (R, Vec<VarId>) {
        self.scoped(|checker| {
            let start = checker.file.scope.undo.len();
            let (result, scope) = (work(checker), &checker.file.scope);
            let variables = scope.undo[start..].iter().filter_map(|(key, _)| match scope.names.get(key) {
                Some(&Member::Value(variable)) => Some(variable),
                _ => None,
            });
            (result, variables.collect())
        })
    }

    /// Runs `work`, and then forgets the names that it bound.
    pub(super) fn scoped<R>(&mut self, work: impl FnOnce(&mut Checker) -> R) -> R {
        let (length, position) = (self.file.scope.undo.len(), self.file.scope.position);
        let noted = self.noted_scope();
        let result = source::recurse(|| work(self));
        self.note_scope_end(noted);
        let scope = &mut self.file.scope;
        for (key, previous) in scope.undo.drain(length..).rev() {
            match previous {
                Some(member) => scope.names.insert(key, member),
                None => scope.names.remove(&key),
            };
        }
        scope.position = position;
        result
    }
}
