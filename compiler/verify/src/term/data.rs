//! Pairs, sums, constants, unknown values and the instructions that are only known as functions.

use super::plain::{self, Layer};
use super::{FALSE, Function, Memo, NIL, Op, Part, TRUE, Term, Terms, UNIT};
use micheline::{Node, Prim};
use michelson::{Checker, Mode, Offline, Type, Value};
use source::recurse;
use std::rc::Rc;

/// Constants beyond this many bytes are not computed with.
pub(super) const MAX_FOLDED_BYTES: usize = 1 << 16;

/// A sum taken apart. The contents of a side mean something only when the sum is on that side.
#[derive(Clone, Copy)]
pub struct Sides {
    pub is_left: Term,
    pub left: Option<Term>,
    pub right: Option<Term>,
}

impl Terms {
    pub fn pair(&mut self, left: Term, right: Term) -> Term {
        self.raw(Op::Pair, &[left, right], None)
    }

    pub fn halves(&self, pair: Term) -> (Term, Term) {
        (self.arg(pair, 0), self.arg(pair, 1))
    }

    pub fn comb(&mut self, items: &[Term]) -> Term {
        items.iter().rev().copied().reduce(|right, left| self.pair(left, right)).unwrap_or(UNIT)
    }

    pub fn left(&mut self, inner: Term) -> Term {
        self.raw(Op::Left, &[inner], None)
    }

    pub fn right(&mut self, inner: Term) -> Term {
        self.raw(Op::Right, &[inner], None)
    }

    pub fn some_if(&mut self, condition: Term, inner: Term) -> Term {
        let is_none = self.not(condition);
        self.either(is_none, Some(UNIT), Some(inner))
    }

    pub fn either(&mut self, is_left: Term, left: Option<Term>, right: Option<Term>) -> Term {
        match (if is_left == FALSE { None } else { left }, if is_left == TRUE { None } else { right }) {
            (Some(left), Some(right)) => {
                let args = [is_left, self.left(left), self.right(right)];
                self.raw(Op::Ite, &args, None)
            }
            (None, Some(right)) => self.right(right),
            (left, None) => self.left(left.unwrap_or(UNIT)),
        }
    }

    pub fn sides(&self, sum: Term) -> Sides {
        let inner = |term| Some(self.arg(term, 0));
        match self.op(sum) {
            Op::Left => Sides { is_left: TRUE, left: inner(sum), right: None },
            Op::Right => Sides { is_left: FALSE, left: None, right: inner(sum) },
            _ => Sides { is_left: self.arg(sum, 0), left: inner(self.arg(sum, 1)), right: inner(self.arg(sum, 2)) },
        }
    }

    /// Any value of the type.
    pub fn fresh(&mut self, ty: &Type) -> Term {
        self.unknown(Op::Var(self.nodes.len()), &[], ty.clone())
    }

    /// The variable that [`Terms::fresh`] made this value of.
    pub fn variable_of(&self, value: Term) -> Option<Term> {
        match self.op(value) {
            Op::Var(_) => Some(value),
            Op::Select(_) | Op::Pair | Op::Left | Op::Right | Op::Ite => {
                self.node(value).args.iter().find_map(|&arg| recurse(|| self.variable_of(arg)))
            }
            _ => None,
        }
    }

    /// An application of which only the type is known, taken apart.
    pub fn unknown(&mut self, op: Op, args: &[Term], ty: Type) -> Term {
        let whole = self.raw(op, args, Some(ty));
        self.expand(whole)
    }

    pub fn expand(&mut self, whole: Term) -> Term {
        let Some(ty) = self.node(whole).ty.clone() else { return whole };
        let select = |terms: &mut Terms, part, ty| terms.unknown(Op::Select(part), &[whole], ty);
        match plain::layer(&ty) {
            Layer::Pair(left, right) => self.memoised(Memo::Expand(whole), |terms| {
                let (left, right) = (select(terms, Part::Car, left), select(terms, Part::Cdr, right));
                terms.pair(left, right)
            }),
            Layer::Sum(left, right) => self.memoised(Memo::Expand(whole), |terms| {
                let is_left = match (plain::is_inhabited(&left), plain::is_inhabited(&right)) {
                    (true, true) => select(terms, Part::IsLeft, Type::BOOL),
                    (has_left, _) => Terms::bool(has_left),
                };
                let (left, right) = (select(terms, Part::Left, left), select(terms, Part::Right, right));
                terms.either(is_left, Some(left), Some(right))
            }),
            _ if ty == Type::UNIT => UNIT,
            _ => whole,
        }
    }

    pub fn literal(&mut self, value: Value) -> Term {
        let key = (std::mem::discriminant(&value), value.to_node(Mode::Optimised));
        let size = key.1.size();
        let index = *self.literal_places.entry(key).or_insert(self.literals.len());
        if index == self.literals.len() {
            self.weight += 2 * size;
            self.literals.push(value);
        }
        self.raw(Op::Literal(index), &[], None)
    }

    pub fn closure(&mut self, function: Function) -> Term {
        let ty = Type::lambda(function.argument.clone(), function.result.clone());
        let (index, _) = self.functions.insert_full(Rc::new(function));
        self.raw(Op::Closure(index), &[], Some(ty))
    }

    pub fn created(&mut self, script: &Node) -> Term {
        let (index, _) = self.scripts.insert_full(Rc::new(script.clone()));
        self.raw(Op::Script(index), &[], None)
    }

    /// The term for a plain value.
    pub fn constant(&mut self, value: &Value, ty: &Type) -> Term {
        recurse(|| match (value, plain::layer(ty)) {
            (Value::Unit, _) => UNIT,
            (Value::Bool(truth), _) => Terms::bool(*truth),
            (Value::Int(number), _) => self.int(number.clone()),
            (Value::Pair(pair), Layer::Pair(left, right)) => {
                let (left, right) = (self.constant(&pair.0, &left), self.constant(&pair.1, &right));
                self.pair(left, right)
            }
            (Value::Left(inner), Layer::Sum(ty, _)) | (Value::Right(inner), Layer::Sum(_, ty)) => {
                let inner = self.constant(inner, &ty);
                if matches!(value, Value::Left(_)) { self.left(inner) } else { self.right(inner) }
            }
            (Value::List(items), Layer::List(ty)) => {
                let items: Vec<Term> = items.iter().map(|item| self.constant(item, &ty)).collect();
                items.into_iter().rev().fold(NIL, |tail, head| self.cons(head, tail))
            }
            (Value::Map(entries), Layer::Map(key_type, value_type)) => {
                let mut map = self.empty(ty);
                for (key, value) in entries.iter() {
                    let (key, value) = (self.constant(key, &key_type), self.constant(value, &value_type));
                    let value = self.right(value);
                    map = self.update(map, key, value);
                }
                map
            }
            (Value::Lambda(lambda), _) => self.closure(Function {
                argument: lambda.argument.clone(),
                result: lambda.result.clone(),
                recursive: lambda.recursive,
                body: lambda.source.clone(),
            }),
            _ => self.literal(value.clone()),
        })
    }

    /// The plain value of a constant. Sharing can make a small term spell a huge value, so each part takes `fuel`.
    fn value_of(&self, term: Term, fuel: &mut usize) -> Option<Value> {
        *fuel = fuel.checked_sub(1)?;
        let node = self.node(term);
        if let (Op::Closure(index), Some(ty)) = (&node.op, &node.ty) {
            let Function { recursive, body, .. } = &*self.functions[*index];
            let written = if *recursive { Node::prim(Prim::DLambdaRec, [body.clone()]) } else { body.clone() };
            return Checker::new(&Offline).legacy().data(&written, ty).ok();
        }
        let args: Vec<Value> =
            recurse(|| node.args.iter().map(|&arg| self.value_of(arg, fuel)).collect::<Option<_>>())?;
        let value = self.construct(&node.op, &args)?;
        *fuel = fuel.checked_sub(if args.is_empty() { value.to_node(Mode::Optimised).size() } else { 0 })?;
        Some(value)
    }

    /// The bytes of a value that is written out in full, even one with functions in it.
    pub fn packed_exactly(&mut self, term: Term, ty: &Type) -> Option<Term> {
        let mut fuel = MAX_FOLDED_BYTES;
        let value = self.value_of(term, &mut fuel)?;
        let bytes =
            interpret(Prim::Pack, &[value], std::slice::from_ref(ty), &Type::BYTES, &|code, _| Some(code.clone()))?;
        Some(self.literal(bytes))
    }

    /// What a constructor makes of plain values.
    pub fn construct(&self, op: &Op, args: &[Value]) -> Option<Value> {
        Some(match (op, args) {
            (Op::Unit, _) => Value::Unit,
            (Op::Bool(truth), _) => Value::Bool(*truth),
            (Op::Int(number), _) => Value::Int(number.clone()),
            (Op::Literal(index), _) => self.literals[*index].clone(),
            (Op::Pair, [left, right]) => Value::pair(left.clone(), right.clone()),
            (Op::Left, [inner]) => plain::left(inner.clone()),
            (Op::Right, [inner]) => plain::right(inner.clone()),
            (Op::Nil, _) => Value::list([]),
            (Op::Cons, [head, Value::List(tail)]) => Value::List(tail.push_front(head.clone())),
            (Op::Empty, _) => plain::map([]),
            (Op::Update, [Value::Map(map), key, Value::Right(new)]) => {
                Value::Map(map.insert(key.clone(), Value::clone(new)).into())
            }
            (Op::Update, [Value::Map(map), key, _]) => Value::Map(map.remove(key).into()),
            _ => return None,
        })
    }

    /// An instruction that only computes, not yet taken apart. The interpreter runs it if its operands are constants.
    pub fn pure(&mut self, prim: Prim, args: &[Term], operands: &[Type], result: Type) -> Term {
        if args.iter().all(|&arg| self.is_constant(arg)) {
            let mut fuel = MAX_FOLDED_BYTES;
            let values: Option<Vec<Value>> = args.iter().map(|&arg| self.value_of(arg, &mut fuel)).collect();
            if let Some(value) = values.and_then(|values| interpret(prim, &values, operands, &result, &|_, _| None)) {
                return self.constant(&value, &result);
            }
        }
        let mut args = args.to_vec();
        if matches!(prim, Prim::And | Prim::Or | Prim::Xor) && operands[0] == operands[1] {
            args.sort_unstable();
        }
        self.raw(Op::Pure(prim, operands.into()), &args, Some(result))
    }
}

/// Runs an [`Op::Pure`] on plain values.
pub fn interpret(
    prim: Prim,
    args: &[Value],
    operands: &[Type],
    result: &Type,
    function: plain::MakeFunction<'_>,
) -> Option<Value> {
    let args = args.iter().zip(operands).map(|(arg, ty)| plain::raise(arg, ty, function));
    let args: Vec<Value> = args.collect::<Option<_>>()?;
    let value = match (prim, &args[..]) {
        (Prim::Unpack, [Value::Bytes(bytes)]) => Value::option(vm::ops::unpack(bytes, &result.args()[0])),
        (Prim::Concat, [Value::List(parts)]) if parts.is_empty() && *result == Type::STRING => Value::string(""),
        (Prim::Concat, [Value::List(parts)]) if parts.is_empty() => Value::bytes(&[]),
        _ => vm::ops::eval(prim, args)?.ok()?,
    };
    Some(plain::lower(&value))
}
