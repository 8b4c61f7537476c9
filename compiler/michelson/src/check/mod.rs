//! The type checker, by the rules of protocol 025. It reads Micheline whose macros and constants are expanded.

mod annotations;
mod code;
mod data;
mod operators;
mod script;
mod types;

use crate::typed::{Code, Contract};
use crate::{Error, ErrorKind, Map, Type, Value, error::brief, gas};
use micheline::Node;
use micheline::identity::Account;
use source::{Name, Span};

type Checked<T> = Result<T, Error>;

/// What a script shows to the outside. The types keep their field annotations.
#[derive(Clone, Debug)]
pub struct Interface {
    pub parameter: Type,
    pub storage: Type,
    /// Each view's name, argument and result.
    pub views: Vec<(Name, Type, Type)>,
}

/// Checks a whole script without keeping its code.
pub fn check_script(script: &Node) -> Checked<Interface> {
    let Contract { parameter, storage, views, .. } =
        Checker { keep: false, ..Checker::new(&Offline) }.script(script)?;
    let views = views.into_iter().map(|view| (view.name, view.argument, view.result)).collect();
    Ok(Interface { parameter, storage, views })
}

/// The stack that `code` leaves, or `None` if it always fails. Stacks are listed from the top.
///
/// With no `parameter` type, `SELF` is refused.
pub fn check_code(code: &Node, stack: &[Type], parameter: Option<&Type>) -> Checked<Option<Vec<Type>>> {
    Ok(Checker { keep: false, ..Checker::new(&Offline) }.code(code, stack, parameter)?.1)
}

/// Reads a value, trusting the contracts, big map identifiers and tickets that it names.
pub fn check_data(data: &Node, ty: &Type) -> Checked<Value> {
    Checker::new(&Offline).forging().data(data, ty)
}

/// What the checker asks of a chain about the values that refer to it.
pub trait World {
    /// The entrypoint under which an originated `account` takes `argument` at `entrypoint`, if it does.
    fn accepts(&self, account: &Account, entrypoint: Option<Name>, argument: &Type) -> Option<Option<Name>>;

    /// The contents of a big map, if it exists with these types.
    fn big_map(&self, id: i64, key: &Type, value: &Type) -> Option<Map>;
}

/// No chain: every contract exists with the type asked for, and so does every big map, empty.
pub struct Offline;

impl World for Offline {
    fn accepts(&self, _: &Account, entrypoint: Option<Name>, _: &Type) -> Option<Option<Name>> {
        Some(entrypoint)
    }

    fn big_map(&self, _: i64, _: &Type, _: &Type) -> Option<Map> {
        Some(Map::default())
    }
}

/// The checker in full: it gives code that can run, and counts its own gas.
pub struct Checker<'a> {
    world: &'a dyn World,
    /// Milligas so far.
    pub gas: u64,
    keep: bool,
    legacy: bool,
    forging: bool,
    place: Place,
    depth: usize,
    /// The lambdas that are open, and the nodes of all those whose source has been kept.
    open_lambdas: usize,
    kept_nodes: usize,
}

/// Where code stands, which decides the instructions that it may use.
#[derive(Clone)]
enum Place {
    Contract(Type),
    View,
    Lambda,
}

impl<'a> Checker<'a> {
    pub fn new(world: &'a dyn World) -> Checker<'a> {
        Checker {
            world,
            gas: 0,
            keep: true,
            legacy: false,
            forging: false,
            place: Place::Lambda,
            depth: 0,
            open_lambdas: 0,
            kept_nodes: 0,
        }
    }

    /// Also accepts what only contracts that are already on chain may contain, such as `SUB` on mutez.
    pub fn legacy(self) -> Checker<'a> {
        Checker { legacy: true, ..self }
    }

    /// Also accepts tickets and big map identifiers in data.
    pub fn forging(self) -> Checker<'a> {
        Checker { forging: true, ..self }
    }

    /// As [`check_code`], with the code to run.
    pub fn code(
        &mut self,
        code: &Node,
        stack: &[Type],
        parameter: Option<&Type>,
    ) -> Checked<(Code, Option<Vec<Type>>)> {
        self.place = parameter.map_or(Place::Lambda, |parameter| Place::Contract(parameter.clone()));
        let (mut stack, mut steps) = (stack.iter().rev().cloned().collect(), vec![]);
        let returns = self.instruction(code, &mut stack, &mut steps)?;
        stack.reverse();
        Ok((Code::new(steps.into()), returns.then_some(stack)))
    }

    fn same(&mut self, expected: &Type, found: &Type, span: Span) -> Checked<()> {
        self.gas += gas::type_equality(expected);
        if expected == found {
            return Ok(());
        }
        Err(ErrorKind::Mismatch.at(span, format!("expected `{}`, found `{}`", brief(expected), brief(found))))
    }
}

impl Type {
    /// Reads a type. It keeps field annotations, the root's too.
    pub fn from_node(node: &Node) -> Checked<Type> {
        Checker::new(&Offline).field_type(node)
    }
}

/// A stack in a message, from the top.
fn show_stack(stack: &[Type]) -> String {
    let shown = stack.iter().rev().take(8).map(brief).chain((stack.len() > 8).then(|| "…".to_owned()));
    format!("[{}]", shown.collect::<Vec<_>>().join(" : "))
}

/// The arguments of a primitive that takes exactly `N`.
fn arguments<const N: usize>(node: &Node) -> Checked<&[Node; N]> {
    node.children().try_into().map_err(|_| {
        let name = node.as_prim().map_or("this", |(prim, _)| prim.name());
        let count = ["no argument", "one argument", "two arguments", "three arguments", "four arguments"][N];
        ErrorKind::Malformed.at(node.span, format!("`{name}` takes {count}, not {}", node.children().len()))
    })
}

/// The error for a node that is not `expected`, with the nearest known word if it is a slip.
fn unexpected(node: &Node, expected: &str) -> Error {
    let message = match node.as_prim() {
        Some((micheline::Prim::HConstant, args)) => {
            let hash = args.first().and_then(Node::as_str).unwrap_or_default();
            return ErrorKind::UnknownConstant.at(node.span, format!("the global constant {hash} is not registered"));
        }
        Some((prim, _)) => {
            let near = source::closest(prim.name(), micheline::Prim::NAMES.iter().copied());
            let near = if prim.code().is_none() { near.map(|near| format!("; did you mean `{near}`?")) } else { None };
            format!("`{prim}` is not {expected}{}", near.unwrap_or_default())
        }
        None => format!("`{}` is not {expected}", brief(node)),
    };
    ErrorKind::Malformed.at(node.span, message)
}
