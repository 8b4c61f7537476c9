//! What there is to prove: one task for each entrypoint and view.

use micheline::{Node, Prim};
use michelson::typed::{Code, Contract};
use michelson::{Checker, Offline, Shape, Type};
use source::recurse;
use std::collections::BTreeMap;

/// A script that has passed the type checker.
pub struct Script<'s> {
    node: &'s Node,
    contract: Contract,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Entrypoint,
    View,
    /// The parameter or the storage as a whole.
    Interface,
}

/// What one script does for a task.
pub struct Side<'s> {
    pub node: &'s Node,
    pub code: &'s Code,
    /// Where the entrypoint is in the parameter: `true` for each `Right`, from the root.
    pub path: Vec<bool>,
    /// The parameter's type, or that of a view's argument.
    pub input: &'s Type,
}

pub struct Pair<'s> {
    pub sides: [Side<'s>; 2],
    pub argument: &'s Type,
    pub storage: &'s Type,
    pub is_view: bool,
}

pub struct Task<'s> {
    pub name: String,
    pub kind: Kind,
    /// Or how the interfaces differ.
    pub pair: Result<Pair<'s>, String>,
}

/// A branch of a parameter that has no named branch inside it.
struct Branch<'s> {
    name: String,
    path: Vec<bool>,
    ty: &'s Type,
}

fn has_names(ty: &Type) -> bool {
    matches!(ty.shape(), Shape::Or(..))
        && ty.args().iter().any(|side| side.field().is_some() || recurse(|| has_names(side)))
}

fn branches<'s>(ty: &'s Type, path: Vec<bool>, outer: &str, found: &mut Vec<Branch<'s>>) {
    let name = ty.field().unwrap_or(outer);
    if !has_names(ty) {
        return found.push(Branch { name: name.into(), path, ty });
    }
    for (side, word) in ty.args().iter().zip(["left", "right"]) {
        recurse(|| branches(side, [&path[..], &[word == "right"]].concat(), &format!("{name}/{word}"), found));
    }
}

/// Every name that a caller can use, with the place that it leads to.
fn names(ty: &Type, path: Vec<bool>, found: &mut BTreeMap<&str, Vec<bool>>) {
    if let Shape::Or(left, right) = ty.shape() {
        for (side, is_right) in [(left, false), (right, true)] {
            recurse(|| names(side, [&path[..], &[is_right]].concat(), found));
        }
    }
    found.extend(ty.field().map(|name| (name, path)));
}

impl<'s> Script<'s> {
    /// A script that is already on chain may hold what the protocol no longer takes in a new one.
    pub fn new(node: &'s Node) -> Result<Script<'s>, michelson::Error> {
        Ok(Script { node, contract: Checker::new(&Offline).legacy().script(node)? })
    }

    fn branches(&'s self) -> Vec<Branch<'s>> {
        let mut found = vec![];
        branches(&self.contract.parameter, vec![], "default", &mut found);
        found
    }

    fn names(&self) -> BTreeMap<&str, Vec<bool>> {
        let mut found = BTreeMap::from([("default", vec![])]);
        let mut written = BTreeMap::new();
        names(&self.contract.parameter, vec![], &mut written);
        found.extend(written);
        found
    }

    /// The code of the contract, or of its view with this place among the views.
    fn code(&self, prim: Prim, index: usize) -> &'s Node {
        let mut sections =
            self.node.children().iter().filter(|section| section.as_prim().is_some_and(|(head, _)| head == prim));
        sections.nth(index).and_then(|section| section.children().last()).expect("the type checker found this section")
    }

    fn entrypoint(&'s self, path: Vec<bool>) -> Side<'s> {
        Side { node: self.code(Prim::KCode, 0), code: &self.contract.code, path, input: &self.contract.parameter }
    }

    fn view(&'s self, index: usize) -> Side<'s> {
        let view = &self.contract.views[index];
        Side { node: self.code(Prim::KView, index), code: &view.code, path: vec![], input: &view.argument }
    }
}

fn same_type(what: &str, first: &Type, second: &Type) -> Result<(), String> {
    if first == second {
        Ok(())
    } else {
        Err(format!("{what} is `{first}` in the first script and `{second}` in the second"))
    }
}

fn only_in(side: &str) -> String {
    format!("only the {side} script has it")
}

pub fn tasks<'s>(first: &'s Script<'s>, second: &'s Script<'s>) -> Vec<Task<'s>> {
    let storage = &first.contract.storage;
    let task = |name: &str, kind, pair| Task { name: name.into(), kind, pair };
    if let Err(difference) = same_type("its type", storage, &second.contract.storage) {
        return vec![task("storage", Kind::Interface, Err(difference))];
    }
    let mut tasks = vec![];
    let parameters = [first, second].map(|script| &script.contract.parameter);
    let (ours, theirs) = (first.branches(), second.branches());
    let pair = |paths: [&Vec<bool>; 2], argument| {
        let sides = [first.entrypoint(paths[0].clone()), second.entrypoint(paths[1].clone())];
        Pair { sides, argument, storage, is_view: false }
    };
    if parameters[0] == parameters[1] && first.names() == second.names() {
        let each = |branch: &Branch<'s>| task(&branch.name, Kind::Entrypoint, Ok(pair([&branch.path; 2], branch.ty)));
        tasks.extend(ours.iter().map(each));
    } else {
        let [a, b] = parameters.map(Type::to_annotated_node);
        let difference = format!("its type is `{a}` in the first script and `{b}` in the second");
        tasks.push(task("parameter", Kind::Interface, Err(difference)));
        // Calls by name may still do the same.
        for branch in &ours {
            let like = theirs.iter().find(|other| other.name == branch.name).ok_or_else(|| only_in("first"));
            let both = like.and_then(|like| {
                same_type("its argument", branch.ty, like.ty).map(|()| pair([&branch.path, &like.path], branch.ty))
            });
            tasks.push(task(&branch.name, Kind::Entrypoint, both));
        }
        let added = theirs.iter().filter(|branch| ours.iter().all(|other| other.name != branch.name));
        tasks.extend(added.map(|branch| task(&branch.name, Kind::Entrypoint, Err(only_in("second")))));
    }
    let views = [first, second].map(|script| &script.contract.views);
    for (index, view) in views[0].iter().enumerate() {
        let like = views[1].iter().position(|other| other.name == view.name).ok_or_else(|| only_in("first"));
        let both = like.and_then(|like| {
            same_type("its argument", &view.argument, &views[1][like].argument)?;
            same_type("its result", &view.result, &views[1][like].result)?;
            Ok(Pair { sides: [first.view(index), second.view(like)], argument: &view.argument, storage, is_view: true })
        });
        tasks.push(task(&view.name, Kind::View, both));
    }
    let added = views[1].iter().filter(|view| views[0].iter().all(|other| other.name != view.name));
    tasks.extend(added.map(|view| task(&view.name, Kind::View, Err(only_in("second")))));
    tasks
}
