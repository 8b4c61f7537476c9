//! Lists, maps and texts. Reads go through writes and choices, down to a collection that is unknown.

use super::data::MAX_FOLDED_BYTES;
use super::plain::{self, Layer};
use super::{Memo, NIL, Op, TRUE, Term, Terms, UNIT, ZERO};
use michelson::{Type, Value};
use source::recurse;

/// Doubling a text again and again would otherwise make a term of exponential size.
const MAX_PARTS: usize = 256;
/// Sorting entries whose keys are unknown takes a choice for each two of them.
const MAX_SORTED_WRITES: usize = 12;

impl Terms {
    pub fn cons(&mut self, head: Term, tail: Term) -> Term {
        self.raw(Op::Cons, &[head, tail], None)
    }

    /// Reads both branches of a choice.
    fn read_both(&mut self, choice: Term, read: impl Fn(&mut Terms, Term) -> Term) -> Term {
        let [first, second] = [1, 2].map(|index| read(self, self.arg(choice, index)));
        self.ite(self.arg(choice, 0), first, second)
    }

    fn layer_of(&self, term: Term) -> Layer {
        self.type_of(term).map_or(Layer::Leaf, plain::layer)
    }

    /// `None`, or the pair of the head and the tail.
    pub fn uncons(&mut self, list: Term) -> Term {
        self.memoised(Memo::Uncons(list), |terms| match (terms.op(list), terms.layer_of(list)) {
            (Op::Nil, _) => terms.left(UNIT),
            (Op::Cons, _) => {
                let both = terms.comb(&terms.args(list));
                terms.right(both)
            }
            (Op::Ite, _) => terms.read_both(list, Terms::uncons),
            (_, Layer::List(item)) => {
                terms.unknown(Op::Uncons, &[list], Type::option(Type::pair(item.clone(), Type::list(item))))
            }
            _ => unreachable!("the type checker found a list"),
        })
    }

    /// The reverse of `list`, followed by `onto`.
    pub fn pour(&mut self, mut list: Term, mut onto: Term, ty: &Type) -> Term {
        while *self.op(list) == Op::Cons {
            onto = self.cons(self.arg(list, 0), onto);
            list = self.arg(list, 1);
        }
        match self.op(list) {
            Op::Nil => onto,
            Op::Pour if onto == NIL && self.arg(list, 1) == NIL => self.arg(list, 0),
            _ => self.raw(Op::Pour, &[list, onto], Some(ty.clone())),
        }
    }

    pub fn empty(&mut self, ty: &Type) -> Term {
        self.raw(Op::Empty, &[], Some(plain::as_written(ty)))
    }

    /// Writes with constant keys are kept in order, the greatest key outermost.
    pub fn update(&mut self, map: Term, key: Term, value: Term) -> Term {
        match self.op(map) {
            Op::Empty if *self.op(value) == Op::Left => return map,
            Op::Update => {
                let (inner, last_key, last_value) = (self.arg(map, 0), self.arg(map, 1), self.arg(map, 2));
                if key == last_key {
                    return self.update(inner, key, value);
                } else if self.is_constant(key) && self.is_constant(last_key) && self.less(key, last_key) == TRUE {
                    let inner = recurse(|| self.update(inner, key, value));
                    return self.update(inner, last_key, last_value);
                }
            }
            _ => {}
        }
        self.raw(Op::Update, &[map, key, value], None)
    }

    pub fn get(&mut self, map: Term, key: Term) -> Term {
        self.memoised(Memo::Get(map, key), |terms| match terms.op(map) {
            Op::Empty => terms.left(UNIT),
            Op::Ite => terms.read_both(map, |terms, map| terms.get(map, key)),
            Op::Update => {
                let is_written = terms.eq(terms.arg(map, 1), key);
                if is_written == TRUE {
                    return terms.arg(map, 2);
                }
                let earlier = terms.get(terms.arg(map, 0), key);
                terms.ite(is_written, terms.arg(map, 2), earlier)
            }
            _ => match terms.layer_of(map) {
                Layer::Map(_, value) => terms.unknown(Op::Get, &[map, key], Type::option(value)),
                _ => unreachable!("the type checker found a map"),
            },
        })
    }

    /// The pairs of a map's keys and values in order, as a list of type `ty`.
    pub fn entries(&mut self, map: Term, ty: &Type) -> Term {
        let (mut rest, mut listed) = (map, NIL);
        while *self.op(rest) == Op::Update {
            let (inner, key, value) = (self.arg(rest, 0), self.arg(rest, 1), self.arg(rest, 2));
            if !self.is_constant(key) || *self.op(value) != Op::Right {
                break;
            }
            let entry = self.pair(key, self.arg(value, 0));
            (rest, listed) = (inner, self.cons(entry, listed));
        }
        if *self.op(rest) == Op::Empty {
            return listed;
        }
        let mut fuel = MAX_SORTED_WRITES;
        if self.is_small(map, &mut fuel) { self.sorted(map) } else { self.unknown(Op::Entries, &[map], ty.clone()) }
    }

    /// Whether a map is made from empty ones by at most `fuel` writes and choices.
    fn is_small(&self, map: Term, fuel: &mut usize) -> bool {
        let parts = match self.op(map) {
            Op::Empty => return true,
            Op::Update => &self.node(map).args[..1],
            Op::Ite => &self.node(map).args[1..],
            _ => return false,
        };
        *fuel = fuel.saturating_sub(1);
        *fuel > 0 && parts.iter().all(|&part| self.is_small(part, fuel))
    }

    fn sorted(&mut self, map: Term) -> Term {
        match self.op(map) {
            Op::Ite => self.read_both(map, Terms::sorted),
            Op::Update => {
                let before = self.sorted(self.arg(map, 0));
                self.inserted(before, self.arg(map, 1), self.arg(map, 2))
            }
            _ => NIL,
        }
    }

    /// A finite list of entries in order, after a write.
    fn inserted(&mut self, entries: Term, key: Term, value: Term) -> Term {
        let written = self.sides(value);
        let before = |terms: &mut Terms, rest: Term| {
            let Some(value) = written.right else { return rest };
            let entry = terms.pair(key, value);
            let longer = terms.cons(entry, rest);
            terms.ite(written.is_left, rest, longer)
        };
        let (opened, at_front) = (self.uncons(entries), before(self, entries));
        let opened = self.sides(opened);
        let Some((head, tail)) = opened.right.map(|both| self.halves(both)) else { return at_front };
        let (is_less, is_same) = (self.less(key, self.arg(head, 0)), self.eq(key, self.arg(head, 0)));
        let (in_place, further) = (before(self, tail), self.inserted(tail, key, value));
        let (is_first, further) = (self.or(opened.is_left, is_less), self.cons(head, further));
        let later = self.ite(is_same, in_place, further);
        self.ite(is_first, at_front, later)
    }

    pub fn size(&mut self, whole: Term) -> Term {
        self.memoised(Memo::Size(whole), |terms| {
            let args = terms.args(whole);
            let size = match (terms.op(whole), terms.text(whole)) {
                (_, Some(text)) => terms.int(text.len()),
                (Op::Nil | Op::Empty, _) => ZERO,
                (Op::Ite, _) => terms.read_both(whole, Terms::size),
                (Op::Cons, _) => {
                    let rest = terms.size(args[1]);
                    terms.plus(rest, 1)
                }
                (Op::Concat, _) => args.iter().fold(ZERO, |total, &part| {
                    let size = terms.size(part);
                    terms.add(total, size)
                }),
                (Op::Update, _) => {
                    let (before, old, one) = (terms.size(args[0]), terms.get(args[0], args[1]), terms.int(1));
                    let [removed, added] = [old, args[2]].map(|entry| terms.ite(terms.sides(entry).is_left, ZERO, one));
                    let change = terms.sub(added, removed);
                    terms.add(before, change)
                }
                _ => terms.unknown(Op::Size, &[whole], Type::NAT),
            };
            terms.never_negative(size)
        })
    }

    fn text(&self, term: Term) -> Option<&[u8]> {
        let Op::Literal(index) = self.op(term) else { return None };
        match &self.literals[*index] {
            Value::String(text) => Some(text.as_bytes()),
            Value::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }

    fn text_literal(&mut self, text: &[u8], ty: &Type) -> Term {
        let value =
            if *ty == Type::STRING { Value::string(&String::from_utf8_lossy(text)) } else { Value::bytes(text) };
        self.literal(value)
    }

    /// Joins strings, or bytes, as one flat sequence in which no constant is empty or next to another.
    pub fn concat(&mut self, parts: &[Term], ty: &Type) -> Term {
        let mut joined: Vec<Term> = vec![];
        for &part in parts {
            let is_spliced = *self.op(part) == Op::Concat && self.node(part).args.len() < MAX_PARTS;
            for piece in if is_spliced { self.args(part) } else { [part][..].into() } {
                match (joined.last().and_then(|&last| self.text(last)), self.text(piece)) {
                    (_, Some([])) => {}
                    (Some(before), Some(after)) if before.len() + after.len() <= MAX_FOLDED_BYTES => {
                        let both = [before, after].concat();
                        joined.pop();
                        joined.push(self.text_literal(&both, ty));
                    }
                    _ => joined.push(piece),
                }
            }
        }
        match joined[..] {
            [] => self.text_literal(&[], ty),
            [only] => only,
            _ => self.raw(Op::Concat, &joined, Some(ty.clone())),
        }
    }
}
