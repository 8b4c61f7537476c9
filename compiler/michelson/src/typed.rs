//! Code that has passed the type checker, in the form that the interpreter runs.

use crate::{Type, Value};
use micheline::{Children, Node, Prim};
use source::{Name, Span};
use std::sync::Arc;

pub type Code = Arc<Children<Step>>;

#[derive(Debug)]
pub struct Step {
    pub action: Action,
    /// The milligas that does not depend on the stack.
    pub gas: u32,
    pub span: Span,
}

#[derive(Debug)]
pub enum Action {
    Drop(usize),
    Dup(usize),
    Dig(usize),
    Dug(usize),
    Dip(usize, Code),
    Pair(usize),
    Unpair(usize),
    Get(usize),
    Update(usize),
    Push(Value),
    If(Code, Code),
    IfNone(Code, Code),
    IfLeft(Code, Code),
    IfCons(Code, Code),
    Loop(Code),
    LoopLeft(Code),
    Iter(Code),
    Map(Code),
    /// The body of a function to which `APPLY` has given a first argument.
    Block(Code),
    Exec,
    /// `CONCAT` on a list, with its result for an empty one.
    Concat(Value),
    Unpack(Type),
    Contract(Option<Name>, Type),
    SelfContract(Option<Name>),
    /// The tag, and the type as the event publishes it.
    Emit(Option<Name>, Arc<Node>),
    View {
        name: Name,
        argument: Type,
        result: Type,
    },
    CreateContract(Arc<Node>),
    /// An instruction whose operands tell what it does.
    Plain(Prim),
}

/// A contract that is ready to run.
#[derive(Debug)]
pub struct Contract {
    pub parameter: Type,
    pub storage: Type,
    pub code: Code,
    pub views: Vec<View>,
    /// The milligas of checking the parameter type, and of checking all but the views.
    pub parameter_gas: u64,
    pub gas: u64,
}

#[derive(Debug)]
pub struct View {
    pub name: Name,
    pub argument: Type,
    pub result: Type,
    pub code: Code,
    /// The milligas of checking it.
    pub gas: u64,
}
