//! Expressions. Wherever a node has several operands, they are evaluated from the last to the first.

use crate::{Prim, Ty, Var};
use micheline::Node;
use num_bigint::BigInt;
use source::{Name, Span};
use std::sync::Arc;

/// An expression's index in its [`Program`](crate::Program).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub(crate) u32);

/// The name of a [`ExprKind::Block`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub(crate) u32);

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Ty,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Var(Var),
    Literal(Literal),
    /// A list or set literal. A set's elements need be neither constant, sorted nor distinct.
    Elements(Vec<ExprId>),
    /// A map or big map literal. Of two equal keys the later one wins.
    Entries(Vec<(ExprId, ExprId)>),
    /// The global constant with this hash, as a value of the node's type.
    GlobalConstant(Name),

    /// The bindings run from first to last, and each sees those before it.
    Let(Vec<Binding>, ExprId),
    /// A function of one argument. `itself` names the function inside a recursive body.
    Lambda {
        itself: Option<Var>,
        param: Var,
        body: ExprId,
    },
    /// The argument is evaluated before the function.
    Apply {
        function: ExprId,
        argument: ExprId,
    },

    /// A tuple or a record, with its fields in the order of its [`Row`](crate::Row).
    Record(Vec<ExprId>),
    Field {
        record: ExprId,
        index: u32,
    },
    /// A copy of the record with one field replaced. The value is evaluated before the record.
    Update {
        record: ExprId,
        index: u32,
        value: ExprId,
    },
    /// A variant's constructor. Options and lists are built by [`Prim`]s.
    Construct {
        index: u32,
        payload: ExprId,
    },

    If {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    /// Arms come in any order, one at most for a constructor; `default` takes the rest.
    Match {
        variant: ExprId,
        arms: Vec<Arm>,
        default: Option<ExprId>,
    },
    MatchOption {
        option: ExprId,
        none: ExprId,
        payload: Var,
        some: ExprId,
    },
    MatchList {
        list: ExprId,
        nil: ExprId,
        head: Var,
        tail: Var,
        cons: ExprId,
    },

    /// Sets a mutable variable and gives unit.
    Assign(Var, ExprId),
    /// Gives unit. The body's value is dropped, as in `ForEach`.
    While {
        condition: ExprId,
        body: ExprId,
    },
    /// Runs over a list, a set or a map, whose items are two-field records of key and value.
    ForEach {
        item: Var,
        collection: ExprId,
        body: ExprId,
    },
    /// Michelson's `MAP` over a list, an option or a map. No `Exit` leaves its body.
    Map {
        item: Var,
        collection: ExprId,
        body: ExprId,
    },
    /// Gives the value of its body, or of the first `Exit` to its label.
    Block(Label, ExprId),
    /// Leaves an enclosing block of the same function. It has any type.
    Exit(Label, ExprId),

    /// A Michelson instruction on `args`, the first on top. `name` is the entrypoint of `SELF` and `CONTRACT`, the
    /// tag of `EMIT` or the view of `VIEW`, without a `%`. Type arguments are read from the types of the nodes.
    Prim {
        prim: Prim,
        name: Option<Name>,
        args: Vec<ExprId>,
    },
    /// Hand-written instructions that turn a stack of `args`, the first on top, into one value.
    Michelson {
        code: Arc<Node>,
        args: Vec<ExprId>,
    },
    /// Hand-written instructions as the body of a function value.
    MichelsonLambda(Arc<Node>),
    /// `args` are the delegate, the amount and the storage. Gives the pair of the operation and the address.
    CreateContract {
        script: Script,
        args: [ExprId; 3],
    },
    /// Something that only the test runner can do.
    Host {
        name: Name,
        args: Vec<ExprId>,
    },
    /// The same value at another type with the same Michelson shape.
    Coerce(ExprId),
}

impl ExprKind {
    /// Visits the expressions directly inside, apart from the code of a created contract.
    pub fn for_each_child(&self, mut visit: impl FnMut(ExprId)) {
        use ExprKind::*;
        match self {
            Var(_) | Literal(_) | GlobalConstant(_) | MichelsonLambda(_) => {}
            Elements(items) | Record(items) => items.iter().copied().for_each(visit),
            Prim { args, .. } | Michelson { args, .. } | Host { args, .. } => args.iter().copied().for_each(visit),
            CreateContract { args, .. } => args.iter().copied().for_each(visit),
            Entries(entries) => entries.iter().flat_map(|&(key, value)| [key, value]).for_each(visit),
            Let(bindings, body) => bindings.iter().map(|binding| binding.value).chain([*body]).for_each(visit),
            Lambda { body: only, .. } | Field { record: only, .. } | Construct { payload: only, .. } => visit(*only),
            Assign(_, only) | Block(_, only) | Exit(_, only) | Coerce(only) => visit(*only),
            Apply { function: first, argument: second }
            | Update { record: first, value: second, .. }
            | While { condition: first, body: second }
            | ForEach { collection: first, body: second, .. }
            | Map { collection: first, body: second, .. } => [*first, *second].into_iter().for_each(visit),
            If { condition: first, then: second, otherwise: third }
            | MatchOption { option: first, none: second, some: third, .. }
            | MatchList { list: first, nil: second, cons: third, .. } => {
                [*first, *second, *third].into_iter().for_each(visit);
            }
            Match { variant, arms, default } => {
                [*variant].into_iter().chain(arms.iter().map(|arm| arm.body)).chain(*default).for_each(visit);
            }
        }
    }
}

/// A constant. The node's type says which: an `Int` may be mutez or a timestamp, a `String` an address or a key.
#[derive(Clone, Debug)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int(BigInt),
    String(Arc<str>),
    Bytes(Arc<[u8]>),
    /// Michelson data of the node's type.
    Data(Arc<Node>),
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub pattern: Pattern,
    pub value: ExprId,
}

#[derive(Clone, Debug)]
pub enum Pattern {
    /// A statement: the value, of any type, is dropped.
    Ignore,
    Var(Var),
    /// Takes a record apart, with a variable for every field.
    Fields(Vec<Var>),
}

#[derive(Clone, Debug)]
pub struct Arm {
    pub index: u32,
    pub payload: Var,
    pub body: ExprId,
}

#[derive(Clone, Debug)]
pub enum Script {
    /// Its code may name constants and functions that are in scope, if they can be copied into it.
    Source(Arc<Contract>),
    /// A whole script, as read from a file.
    Ready(Arc<Node>),
}

#[derive(Clone, Debug)]
pub struct Contract {
    pub parameter: Ty,
    pub storage: Ty,
    /// Gives a function from the pair of parameter and storage to the pair of operations and storage.
    pub code: ExprId,
    pub views: Vec<View>,
}

#[derive(Clone, Debug)]
pub struct View {
    pub name: Name,
    pub input: Ty,
    pub output: Ty,
    /// Gives a function from the pair of input and storage to the output.
    pub code: ExprId,
}
