//! The entrypoints that the annotations of a parameter type declare.

use crate::{Error, ErrorKind, Shape, Type, Value, limits::MAX_ENTRYPOINT};
use source::{Name, Span};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A branch of a parameter type.
#[derive(Clone, Debug)]
pub struct Entrypoint<'a> {
    pub ty: &'a Type,
    /// From the root, `true` for each `Right`.
    path: Vec<bool>,
}

impl<'a> Entrypoint<'a> {
    /// The whole parameter that calls this entrypoint with `argument`.
    pub fn wrap(&self, argument: Value) -> Value {
        let side =
            |value, &right: &bool| if right { Value::Right(Arc::new(value)) } else { Value::Left(Arc::new(value)) };
        self.path.iter().rev().fold(argument, side)
    }

    /// The protocol takes a longer annotation for no name at all.
    pub fn name(&self) -> Option<&'static str> {
        self.ty.field().filter(|name| name.len() <= MAX_ENTRYPOINT)
    }
}

impl Type {
    /// Every branch of the `or`s at the root, named or not, each before those inside it.
    fn branches(&self) -> impl Iterator<Item = Entrypoint<'_>> {
        let mut pending = vec![Entrypoint { ty: self, path: vec![] }];
        std::iter::from_fn(move || {
            let branch = pending.pop()?;
            if let Shape::Or(left, right) = branch.ty.shape() {
                let below = |ty, side| Entrypoint { ty, path: [&branch.path[..], &[side]].concat() };
                pending.extend([below(right, true), below(left, false)]);
            }
            Some(branch)
        })
    }

    /// The entrypoint of this parameter type with the given name; `None` asks for the default one.
    pub fn entrypoint(&self, name: Option<Name>) -> Option<Entrypoint<'_>> {
        let name = name.map_or("default", Name::as_str);
        let root = || (name == "default").then(|| Entrypoint { ty: self, path: vec![] });
        self.branches().find(|branch| branch.name() == Some(name)).or_else(root)
    }

    /// The name under which this parameter type takes an `argument` at entrypoint `name`, as `CONTRACT` finds it.
    pub fn entrypoint_for(&self, name: Option<Name>, argument: &Type) -> Option<Option<Name>> {
        if self.entrypoint(name)?.ty == argument {
            return Some(name);
        }
        (name.is_none() && self.field() == Some("root") && self == argument).then(|| Some(Name::new("root")))
    }

    /// The innermost named entrypoint that a whole `parameter` value selects.
    pub fn entrypoint_of(&self, mut parameter: &Value) -> Option<&'static str> {
        let (mut ty, mut name) = (self, self.field());
        loop {
            (ty, parameter) = match (ty.shape(), parameter) {
                (Shape::Or(branch, _), Value::Left(inner)) | (Shape::Or(_, branch), Value::Right(inner)) => {
                    (branch, inner)
                }
                _ => return name,
            };
            name = ty.field().or(name);
        }
    }

    pub(crate) fn check_entrypoints(&self, span: Span) -> Result<(), Error> {
        let (mut names, mut unnamed_leaf) = (BTreeSet::new(), None);
        let mut pending = vec![(self, false)];
        while let Some((ty, reachable)) = pending.pop() {
            let name = Entrypoint { ty, path: vec![] }.name();
            if let Some(name) = name.filter(|name| !names.insert(*name)) {
                return Err(ErrorKind::BadEntrypoint.at(span, format!("there are two entrypoints named `{name}`")));
            }
            let reachable = reachable || name.is_some();
            match ty.shape() {
                Shape::Or(left, right) => pending.extend([(right, reachable), (left, reachable)]),
                _ if !reachable => unnamed_leaf = Some(ty),
                _ => {}
            }
        }
        match unnamed_leaf {
            Some(ty) if names.contains("default") => {
                let message =
                    format!("the branch of type `{ty}` cannot be called: it has no name, and `default` is taken");
                Err(ErrorKind::BadEntrypoint.at(span, message))
            }
            _ => Ok(()),
        }
    }
}
