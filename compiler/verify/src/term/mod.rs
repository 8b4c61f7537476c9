//! The store of terms that both scripts compute into. Equal terms are one term, and every constructor gives a normal
//! form, so most of a comparison is already done when the two runs end.
//!
//! Terms have fewer types than Michelson: see [`plain`]. A pair is always a [`Op::Pair`] node and a sum always shows
//! its tag, so an unknown value is a tree whose leaves are [`Op::Select`]ions from it.

mod collections;
mod data;
mod logic;
mod numbers;
pub mod plain;

use indexmap::IndexSet;
use micheline::{Node, Prim};
use michelson::limits::MAX_MUTEZ;
use michelson::{Shape, Type, Value};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use source::{Name, recurse};
use std::rc::Rc;

pub use data::interpret;
pub use numbers::Linear;

/// A term's place in the store. Its arguments come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub u32);

pub const FALSE: Term = Term(0);
pub const TRUE: Term = Term(1);
pub const UNIT: Term = Term(2);
pub const NIL: Term = Term(3);
pub const ZERO: Term = Term(4);

pub type Args = SmallVec<[Term; 4]>;

/// Every operator is a total function. One that has a type gives some value of that type, whatever its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Bool(bool),
    Int(BigInt),
    Unit,
    /// A string, an address or the like. Different literals are different values.
    Literal(usize),
    Var(usize),

    Not,
    And,
    Ite,
    Eq,
    /// The order of values that are not numbers.
    Less,
    /// Whether the [`Op::Linear`] with these coefficients is at most zero.
    AtMostZero(Box<[BigInt]>),

    /// A coefficient for each argument, and then a constant.
    Linear(Box<[BigInt]>),
    Mul,
    /// Euclidean, and 0 for a divisor of 0, as is [`Op::Mod`].
    Div,
    Mod,
    Compare,

    Pair,
    Left,
    Right,
    Select(Part),

    Nil,
    Cons,
    /// The head and tail of a list, in an option.
    Uncons,
    /// The items of a list, pushed one by one onto another.
    Pour,
    Empty,
    /// A map, a key and an option.
    Update,
    Get,
    /// The list of a map's keys and values.
    Entries,
    Size,
    Concat,

    /// An instruction that is known only as a function, with the types of its operands.
    Pure(Prim, Box<[Type]>),
    /// What only the chain can tell.
    Ask(Question),
    /// Its name holds all that is fixed in the code, such as an event's tag and type.
    Operation(Name),
    Closure(usize),
    /// A captured value and a function.
    Applied,
    /// An unknown function, its argument, the chain and the world; gives a failure, or a result and a new world.
    Call,
    Script(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Car,
    Cdr,
    IsLeft,
    Left,
    Right,
}

/// The first argument of each is the chain: a variable that stands for one call in one block.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// `SENDER`, `VOTING_POWER` and the like.
    Context(Prim),
    SelfAt(Name),
    Contract(Option<Name>),
    /// With the type of its argument. Of an address, an argument and the address registry.
    View(Name, Type),
    /// The address of the origination with a given number.
    NewAddress,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Bool,
    Int,
    Pair,
    Sum,
    Other,
}

/// The least and the greatest value of a number, where they are known.
pub type Range = (Option<i128>, Option<i128>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Application {
    pub op: Op,
    pub args: Args,
    pub ty: Option<Type>,
}

/// A function whose code is known. Its identity is its text, which is what `PACK` shows.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub argument: Type,
    pub result: Type,
    pub recursive: bool,
    pub body: Node,
}

struct Known {
    sort: Sort,
    is_constant: bool,
    range: Range,
}

#[derive(PartialEq, Eq, Hash)]
enum Memo {
    Ite(Term, Term, Term),
    Eq(Term, Term),
    Get(Term, Term),
    Uncons(Term),
    Size(Term),
    Expand(Term),
}

#[derive(Default)]
pub struct Terms {
    nodes: IndexSet<Application, FxBuildHasher>,
    known: Vec<Known>,
    memo: FxHashMap<Memo, Term>,
    literals: Vec<Value>,
    literal_places: FxHashMap<(std::mem::Discriminant<Value>, Node), usize>,
    functions: IndexSet<Rc<Function>, FxBuildHasher>,
    scripts: IndexSet<Rc<Node>, FxBuildHasher>,
    /// The two numbers that a formula says are equal.
    pub equations: FxHashMap<Term, (Term, Term)>,
    /// About the bytes that the store holds.
    pub weight: usize,
}

impl Terms {
    pub fn new() -> Terms {
        let mut terms = Terms::default();
        for op in [Op::Bool(false), Op::Bool(true), Op::Unit, Op::Nil, Op::Int(BigInt::ZERO)] {
            terms.raw(op, &[], None);
        }
        terms
    }

    /// The term that the next new one will be.
    pub fn mark(&self) -> Term {
        Term(self.nodes.len() as u32)
    }

    pub fn node(&self, term: Term) -> &Application {
        &self.nodes[term.0 as usize]
    }

    pub fn op(&self, term: Term) -> &Op {
        &self.node(term).op
    }

    pub fn args(&self, term: Term) -> Args {
        self.node(term).args.clone()
    }

    pub fn arg(&self, term: Term, index: usize) -> Term {
        self.node(term).args[index]
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.known[term.0 as usize].sort
    }

    pub fn range(&self, term: Term) -> Range {
        self.known[term.0 as usize].range
    }

    /// Whether it is data that is written out in full, with no function in it.
    pub fn is_constant(&self, term: Term) -> bool {
        self.known[term.0 as usize].is_constant
    }

    /// The type of a map, a function or an unknown value.
    pub fn type_of(&self, mut term: Term) -> Option<&Type> {
        loop {
            term = match self.op(term) {
                Op::Ite => self.arg(term, 1),
                Op::Update => self.arg(term, 0),
                _ => return self.node(term).ty.as_ref(),
            };
        }
    }

    pub fn function(&self, index: usize) -> Rc<Function> {
        self.functions[index].clone()
    }

    pub fn script(&self, index: usize) -> Rc<Node> {
        self.scripts[index].clone()
    }

    /// A term exactly as given, with no rule applied.
    pub fn raw(&mut self, op: Op, args: &[Term], ty: Option<Type>) -> Term {
        let (index, is_new) = self.nodes.insert_full(Application { op, args: args.into(), ty });
        if is_new {
            let node = &self.nodes[index];
            let digits = match &node.op {
                Op::Int(value) => value.bits() / 8,
                Op::Linear(values) | Op::AtMostZero(values) => values.iter().map(|value| 32 + value.bits() / 8).sum(),
                _ => 0,
            };
            self.weight += 200 + 4 * args.len() + digits as usize;
            self.known.push(self.inspect(node));
        }
        Term(index as u32)
    }

    fn inspect(&self, node: &Application) -> Known {
        let shape = node.ty.as_ref().map(Type::shape);
        let sort = match (&node.op, shape) {
            (Op::Bool(_) | Op::Not | Op::And | Op::Eq | Op::Less | Op::AtMostZero(_), _) => Sort::Bool,
            (Op::Int(_) | Op::Linear(_) | Op::Mul | Op::Div | Op::Mod | Op::Compare, _) => Sort::Int,
            (Op::Pair, _) => Sort::Pair,
            (Op::Left | Op::Right, _) => Sort::Sum,
            (Op::Ite, _) => self.sort(node.args[1]),
            (_, Some(Shape::Bool)) => Sort::Bool,
            (_, Some(Shape::Int | Shape::Nat | Shape::Mutez | Shape::Timestamp)) => Sort::Int,
            _ => Sort::Other,
        };
        let is_constant = match node.op {
            Op::Bool(_) | Op::Int(_) | Op::Unit | Op::Literal(_) | Op::Nil | Op::Empty => true,
            Op::Pair | Op::Left | Op::Right | Op::Cons | Op::Update => {
                node.args.iter().all(|&arg| self.is_constant(arg))
            }
            _ => false,
        };
        let range = match (&node.op, shape) {
            (Op::Int(value), _) => (value.to_i128(), value.to_i128()),
            (_, Some(Shape::Nat)) => (Some(0), None),
            (_, Some(Shape::Mutez)) => (Some(0), Some(MAX_MUTEZ.into())),
            _ if sort == Sort::Int => self.range_of(&node.op, &node.args),
            _ => (None, None),
        };
        Known { sort, is_constant, range }
    }

    fn memoised(&mut self, key: Memo, make: impl FnOnce(&mut Terms) -> Term) -> Term {
        if let Some(&known) = self.memo.get(&key) {
            return known;
        }
        let made = recurse(|| make(self));
        self.weight += 32;
        self.memo.insert(key, made);
        made
    }

    /// The operator of `term` on other arguments, in normal form.
    pub fn rebuild(&mut self, term: Term, args: &[Term]) -> Term {
        if self.node(term).args[..] == *args {
            return term;
        }
        let Application { op, ty, .. } = self.node(term).clone();
        match (op, args) {
            (Op::Not, &[a]) => self.not(a),
            (Op::And, &[a, b]) => self.and(a, b),
            (Op::Ite, &[condition, a, b]) => self.ite(condition, a, b),
            (Op::Eq, &[a, b]) => self.eq(a, b),
            (Op::Less, &[a, b]) => self.less(a, b),
            (Op::AtMostZero(coefficients), _) => {
                let sum = self.combination(&coefficients, args);
                self.at_most_zero(sum)
            }
            (Op::Linear(coefficients), _) => {
                let sum = self.combination(&coefficients, args);
                self.sum(sum)
            }
            (Op::Mul, [first, rest @ ..]) => rest.iter().fold(*first, |product, &factor| self.mul(product, factor)),
            (Op::Div, &[a, b]) => self.div(a, b),
            (Op::Mod, &[a, b]) => self.modulo(a, b),
            (Op::Compare, &[a, b]) => self.compare(a, b),
            (Op::Update, &[map, key, value]) => self.update(map, key, value),
            (Op::Pour, &[list, onto]) => self.pour(list, onto, &ty.unwrap_or(Type::UNIT)),
            (Op::Concat, _) => self.concat(args, &ty.unwrap_or(Type::BYTES)),
            (Op::Size, &[whole]) if self.is_constant(whole) => self.size(whole),
            (Op::Pure(prim, operands), _) => self.pure(prim, args, &operands, ty.unwrap_or(Type::UNIT)),
            (Op::Select(part), &[whole]) if self.is_constant(whole) => match (part, self.op(whole)) {
                (Part::Car, Op::Pair) | (Part::Left, Op::Left) | (Part::Right, Op::Right) => self.arg(whole, 0),
                (Part::Cdr, Op::Pair) => self.arg(whole, 1),
                (Part::IsLeft, Op::Left) => TRUE,
                (Part::IsLeft, Op::Right) => FALSE,
                _ => self.raw(Op::Select(part), args, ty),
            },
            (op, _) => self.raw(op, args, ty),
        }
    }

    /// Whether two terms apply the same function.
    pub fn are_alike(&self, a: Term, b: Term) -> bool {
        let (a, b) = (self.node(a), self.node(b));
        if (&a.op, &a.ty, a.args.len()) != (&b.op, &b.ty, b.args.len()) {
            return false;
        }
        // These give one result type for operands of different types, and such operands cannot be compared.
        let is_overloaded = matches!(a.op, Op::Call | Op::Size | Op::Get | Op::Entries);
        !is_overloaded || self.type_of(a.args[0]).zip(self.type_of(b.args[0])).is_none_or(|(a, b)| a == b)
    }

    /// Whether the size of a collection has been asked for.
    pub fn is_measured(&self, whole: Term) -> bool {
        self.memo.contains_key(&Memo::Size(whole))
    }

    /// Whether `found` holds of `root` or of a term under it. Terms before `oldest` are not looked at.
    pub fn reaches(&self, root: Term, oldest: Term, found: impl Fn(Term) -> bool) -> bool {
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![root]);
        while let Some(term) = pending.pop() {
            if term < oldest || !seen.insert(term) {
                continue;
            }
            if found(term) {
                return true;
            }
            pending.extend(&self.node(term).args);
        }
        false
    }
}
