//! Loops. Each kind is a *turn*: from the state at its head it goes on, leaves the loop or fails.
//!
//! A loop that is not unrolled is summarised by its last turn. Fresh variables stand for the state at the head of the
//! first turn that does not go on, and that turn is run on them. So a loop's results and failures are ordinary terms,
//! and all that induction has to show is that two loops reach their last turns in the same state.

use super::{Ending, Flow, Runner, Slot, State};
use crate::prover::Attempt;
use crate::term::{FALSE, NIL, TRUE, Term, plain};
use micheline::{Node, Prim};
use michelson::{Shape, Type};
use source::recurse;
use std::cell::Cell;
use std::rc::Rc;

/// A loop whose turns are all decided by constants is unrolled, if it has no more than these.
const CONSTANT_TURNS: usize = 64;
const MAX_UNROLLED_TURNS: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A `LOOP` or a `LOOP_LEFT` that has been entered: the body, and then the test of its result.
    BodyFirst,
    /// A `LOOP` with its flag on top: the test, and then the body.
    TestFirst,
    /// With the items that are left on top.
    Iter,
    /// With the items that are left on top of the results so far.
    Map,
}

#[derive(Clone)]
pub struct Loop {
    pub kind: Kind,
    pub body: Rc<Node>,
    /// Whether it is a `LOOP`.
    pub is_on_flag: bool,
    /// What turns an item of the list into the item that the body takes.
    steps: Vec<Step>,
}

#[derive(Clone)]
enum Step {
    /// A set's key, from the entry of the map that stands for it.
    Key,
    Mapped(Rc<Mapping>),
}

/// A `MAP` on a list that changed nothing else. A loop over its result is run as one over its source, since an
/// optimiser may have joined the two.
pub struct Mapping {
    each: Loop,
    stack: Vec<Slot>,
    source: Slot,
    /// Where it holds.
    chain: Term,
    path: Term,
}

pub struct Turn {
    pub going_on: Option<State>,
    pub leaving: Option<State>,
}

/// The state at the head of a loop, with its pairs taken apart into fields.
pub struct Head {
    pub start: State,
    /// Whether each field ever changes.
    pub changes: Vec<bool>,
    /// The changing fields at the head of the last turn, if all that the loop does is to pour one list onto another.
    pub poured: Option<Vec<Term>>,
}

pub struct Summary {
    pub each: Loop,
    pub head: Head,
    /// The changing fields at the head of the last turn, which there is unless the loop is `endless`.
    pub last: Vec<Term>,
    pub endless: Term,
    pub is_paired: Cell<bool>,
}

impl Runner<'_, '_> {
    pub(super) fn looping(&mut self, node: &Node, body: &Node, mut state: State) -> Flow {
        let (path, top) = (state.path, state.stack[state.stack.len() - 1].clone());
        let is_on_flag = top.ty == Type::BOOL;
        let mut each = Loop { kind: Kind::BodyFirst, body: Rc::new(body.clone()), is_on_flag, steps: vec![] };
        match (node.as_prim().map(|(prim, _)| prim), top.ty.shape()) {
            (Some(Prim::Loop), _) if top.term != TRUE => self.repeat(Loop { kind: Kind::TestFirst, ..each }, state),
            (Some(Prim::Loop | Prim::LoopLeft), _) => {
                let (is_entered, [entered, skipped]) = self.open(state);
                let left = self.then(entered, |this, state| this.repeat(each, state))?;
                Ok(self.join(path, is_entered, left, skipped))
            }
            (Some(Prim::Iter), _) => {
                each.kind = Kind::Iter;
                state.pop();
                let items = self.items(top, &mut each, state.path);
                self.repeat(each, state.with(items.term, items.ty))
            }
            (_, shape) => {
                let ty = self.types_after(node, &state, state.stack.len())?.swap_remove(0);
                if let Shape::Option(_) = shape {
                    return self.map_option(body, ty, state);
                }
                each.kind = Kind::Map;
                state.pop();
                let empty = if let Shape::List(_) = shape { NIL } else { self.terms().empty(&ty) };
                let items = self.items(top, &mut each, state.path);
                self.repeat(each, state.with(empty, ty).with(items.term, items.ty))
            }
        }
    }

    fn map_option(&mut self, body: &Node, ty: Type, state: State) -> Flow {
        let path = state.path;
        let (is_none, [none, some]) = self.open(state);
        let nothing = self.terms().left(crate::term::UNIT);
        let some = self.then(some, |this, state| this.block(body, state))?.map(|mut state| {
            let inner = state.pop().term;
            state.with(self.terms().right(inner), ty.clone())
        });
        Ok(self.join(path, is_none, none.map(|state| state.with(nothing, ty)), some))
    }

    /// The list that a loop over a collection runs down.
    fn items(&mut self, collection: Slot, each: &mut Loop, path: Term) -> Slot {
        if let plain::Layer::Map(key, value) = plain::layer(&collection.ty) {
            each.steps.extend(matches!(collection.ty.shape(), Shape::Set(_)).then_some(Step::Key));
            let ty = Type::list(Type::pair(key, value));
            return Slot { term: self.terms().entries(collection.term, &ty), ty };
        }
        let holds = |mapping: &&Rc<Mapping>| {
            mapping.chain == self.chain && self.prover.terms.decided_by(path, mapping.path) == Some(true)
        };
        let Some(mapping) = self.prover.mappings.get(&collection.term).into_iter().flatten().rfind(holds) else {
            return collection;
        };
        each.steps = [&mapping.each.steps[..], &[Step::Mapped(mapping.clone())]].concat();
        mapping.source.clone()
    }

    pub(super) fn turn(&mut self, each: &Loop, state: State) -> Attempt<Turn> {
        self.prover.tick()?;
        if each.kind == Kind::BodyFirst {
            let ended = self.block(&each.body, state)?;
            let [going_on, leaving] = ended.map_or([None, None], |state| self.open(state).1);
            return Ok(Turn { going_on, leaving });
        }
        let (_, [entered, mut leaving]) = self.open(state);
        if each.kind == Kind::TestFirst {
            return Ok(Turn { going_on: self.then(entered, |this, state| this.block(&each.body, state))?, leaving });
        }
        if let Some(results) = leaving.as_mut().and_then(|state| state.stack.last_mut())
            && each.kind == Kind::Map
            && let Shape::List(_) = results.ty.shape()
        {
            results.term = self.terms().pour(results.term, NIL, &results.ty);
        }
        Ok(Turn { going_on: self.then(entered, |this, state| this.on_item(each, state))?, leaving })
    }

    /// Runs the body on the item that is on top of the rest of the list.
    fn on_item(&mut self, each: &Loop, mut state: State) -> Flow {
        let (mut item, rest) = (state.pop(), state.pop());
        for step in &each.steps {
            match step {
                Step::Key => [item, _] = self.halves(&item),
                Step::Mapped(mapping) => {
                    let then = State { stack: mapping.stack.clone(), path: state.path }.with(item.term, item.ty);
                    let Some(mut mapped) = self.block(&mapping.each.body, then)? else { return Ok(None) };
                    (item, state.path) = (mapped.pop(), mapped.path);
                }
            }
        }
        let results = (each.kind == Kind::Map).then(|| state.pop());
        let Some(mut state) = self.block(&each.body, state.with(item.term, item.ty))? else { return Ok(None) };
        if let Some(results) = results {
            let (result, terms) = (state.pop().term, self.terms());
            let more = if let Shape::List(_) = results.ty.shape() {
                terms.cons(result, results.term)
            } else {
                let value = terms.right(result);
                terms.update(results.term, terms.arg(item.term, 0), value)
            };
            state.push(more, results.ty);
        }
        Ok(Some(state.with(rest.term, rest.ty)))
    }

    fn repeat(&mut self, each: Loop, state: State) -> Flow {
        let bound = self.prover.method.bound;
        let is_finite = match each.kind {
            Kind::Iter | Kind::Map => self.prover.terms.is_finite(state.stack[state.stack.len() - 1].term),
            _ => bound.is_none() && self.aside().ends_by_constants(&each, state.clone())?,
        };
        match bound {
            _ if is_finite => self.unroll(&each, state, usize::MAX),
            Some(bound) => self.unroll(&each, state, bound),
            None => self.summarise(each, state),
        }
    }

    fn ends_by_constants(&mut self, each: &Loop, mut state: State) -> Attempt<bool> {
        for _ in 0..CONSTANT_TURNS {
            match self.turn(each, state)? {
                Turn { going_on: None, .. } => return Ok(true),
                Turn { going_on: Some(next), leaving: None } => state = next,
                _ => break,
            }
        }
        Ok(false)
    }

    /// Cuts off the runs that go on more than `bound` times where they could have left.
    fn unroll(&mut self, each: &Loop, state: State, bound: usize) -> Flow {
        let (path, mut next, mut exits) = (state.path, Some(state), vec![]);
        let mut turns = 0;
        while let Some(state) = next.take() {
            // A turn that tests first can leave with no run of the body.
            if exits.len() >= bound && each.kind != Kind::BodyFirst {
                let [entered, _] = self.open(state.clone()).1;
                let goes_on = entered.map_or(FALSE, |entered| entered.path);
                let Some(state) = self.end_if(goes_on, Ending::Cut, state) else { break };
                exits.extend(self.leave(each, state)?);
                break;
            } else if exits.len() > bound || (turns > MAX_UNROLLED_TURNS && bound != usize::MAX) {
                self.end_if(TRUE, Ending::Cut, state);
                break;
            }
            let turn = self.turn(each, state)?;
            exits.extend(turn.leaving);
            (next, turns) = (turn.going_on, turns + 1);
        }
        let mut merged = None;
        for exit in exits.into_iter().rev() {
            merged = self.join(path, exit.path, Some(exit), merged);
        }
        Ok(merged)
    }

    /// The turn of a loop that tests first, in a state whose path says that the test ends it.
    fn leave(&mut self, each: &Loop, mut state: State) -> Flow {
        let top = state.pop();
        let ended = if each.kind == Kind::TestFirst { FALSE } else { NIL };
        Ok(self.turn(each, state.with(ended, top.ty))?.leaving)
    }

    /// The fields of some slots, from the first.
    pub(super) fn fields(&self, slots: &[Slot]) -> Vec<Slot> {
        let (mut fields, mut pending): (_, Vec<Slot>) = (vec![], slots.iter().rev().cloned().collect());
        while let Some(slot) = pending.pop() {
            match slot.ty.shape() {
                Shape::Pair(..) => pending.extend(self.halves(&slot).into_iter().rev()),
                _ => fields.push(slot),
            }
        }
        fields
    }

    pub(super) fn changing(&self, slots: &[Slot], changes: &[bool]) -> Vec<Slot> {
        self.fields(slots).into_iter().zip(changes).filter(|(_, changes)| **changes).map(|(field, _)| field).collect()
    }

    /// The slots with `values` in their changing fields.
    pub(super) fn with_changing(&mut self, slots: &[Slot], changes: &[bool], values: &[Term]) -> Vec<Slot> {
        let mut values = values.iter().copied();
        let mut news = changes.iter().map(|&changes| if changes { values.next() } else { None });
        slots.iter().map(|slot| Slot { term: self.refilled(slot, &mut news), ty: slot.ty.clone() }).collect()
    }

    fn refilled(&mut self, slot: &Slot, news: &mut dyn Iterator<Item = Option<Term>>) -> Term {
        let Shape::Pair(..) = slot.ty.shape() else { return news.next().flatten().unwrap_or(slot.term) };
        let [left, right] = self.halves(slot).map(|half| recurse(|| self.refilled(&half, news)));
        self.terms().pair(left, right)
    }

    pub(super) fn state_at(&mut self, head: &Head, values: &[Term], path: Term) -> State {
        State { stack: self.with_changing(&head.start.stack, &head.changes, values), path }
    }

    /// A variable for a value that the script's own code has made, from these values if it holds operations.
    pub(super) fn made_from(&mut self, ty: &Type, sources: &[Slot]) -> Term {
        let variable = self.terms().mark();
        self.prover.inherited.insert(variable, sources.iter().map(|slot| slot.term).collect());
        self.terms().fresh(ty)
    }

    /// Finds the fields that change, by running turns with ever more of them unknown.
    pub(super) fn head(&mut self, each: &Loop, start: State) -> Attempt<Head> {
        let first = self.fields(&start.stack);
        let mut head = Head { changes: vec![false; first.len()], start, poured: None };
        head.changes[first.len() - 1] = each.kind != Kind::BodyFirst;
        loop {
            let changing = self.changing(&head.start.stack, &head.changes);
            let unknowns: Vec<Term> = changing.iter().map(|field| self.made_from(&field.ty, &[])).collect();
            let state = self.state_at(&head, &unknowns, head.start.path);
            let Some(next) = self.aside().turn(each, state)?.going_on else { return Ok(head) };
            let mut is_settled = true;
            for ((before, after), changes) in first.iter().zip(self.fields(&next.stack)).zip(&mut head.changes) {
                if !*changes && before.term != after.term {
                    (*changes, is_settled) = (true, false);
                }
            }
            if is_settled {
                let kept: Vec<bool> = head.changes.iter().map(|changes| !changes).collect();
                let kept = self.changing(&head.start.stack, &kept);
                for (state, others) in [(&head.start, &[][..]), (&next, &kept[..])] {
                    let changing: Vec<Term> =
                        self.changing(&state.stack, &head.changes).iter().map(|f| f.term).collect();
                    let all = self.terms().comb(&changing);
                    self.prover.look_for_copies(state.path, all, others)?;
                }
                head.poured = [0, 1].into_iter().find_map(|source| self.poured(&head, &unknowns, &next, source));
                return Ok(head);
            }
        }
    }

    /// The last state of a loop with two changing fields, if its turn from `unknowns` to `next` only moves an item from
    /// the field `source` to the other. Lists are reversed and joined so, and compilers leave out what cancels.
    fn poured(&mut self, head: &Head, unknowns: &[Term], next: &State, source: usize) -> Option<Vec<Term>> {
        let (first, after) =
            (self.changing(&head.start.stack, &head.changes), self.changing(&next.stack, &head.changes));
        if first.len() != 2 || first.iter().any(|field| !matches!(field.ty.shape(), Shape::List(_))) {
            return None;
        }
        let (terms, target) = (self.terms(), 1 - source);
        let opened = terms.uncons(unknowns[source]);
        let opened = terms.sides(opened);
        let (item, rest) = terms.halves(opened.right?);
        let moves = (after[source].term, after[target].term) == (rest, terms.cons(item, unknowns[target]));
        if !moves || next.path != terms.and_not(head.start.path, opened.is_left) {
            return None;
        }
        let mut last = vec![NIL; 2];
        last[target] = terms.pour(first[source].term, first[target].term, &first[target].ty);
        Some(last)
    }

    fn summarise(&mut self, each: Loop, state: State) -> Flow {
        self.prover.notes.has_summary = true;
        let head = self.head(&each, state)?;
        let summary = Rc::new(self.paired_summary(each, head)?);
        self.made.loops.push(summary.clone());
        let Summary { each, head, last, endless, .. } = &*summary;

        let state = self.state_at(head, last, head.start.path);
        let Some(state) = self.end_if(*endless, Ending::Endless, state) else { return Ok(None) };
        let Turn { going_on, leaving } = self.turn(each, state)?;
        if let Some(going_on) = going_on {
            let is_last = self.terms().not(going_on.path);
            self.add_fact_on_last_turn(&summary, is_last);
        }
        if let Some(left) = &leaving
            && each.kind == Kind::Map
        {
            self.note_mapping(&summary, left);
        }
        self.note_no_turn(&summary);
        Ok(leaving)
    }

    pub(super) fn add_fact_on_last_turn(&mut self, summary: &Summary, fact: Term) {
        for &value in summary.last.iter().chain([&summary.endless]) {
            if let Some(variable) = self.prover.terms.variable_of(value) {
                self.prover.add_fact(variable, fact);
            }
        }
    }

    /// A loop that has nothing to do ends as it starts. The other script may have left it out there.
    fn note_no_turn(&mut self, summary: &Summary) {
        let start = &summary.head.start;
        if summary.each.kind == Kind::BodyFirst {
            return;
        }
        let [_, Some(skipped)] = self.open(start.clone()).1 else { return };
        let first: Vec<Term> = self.changing(&start.stack, &summary.head.changes).iter().map(|f| f.term).collect();
        let terms = self.terms();
        let same = terms.all_eq(&first, &summary.last);
        let ends_so = terms.and_not(same, summary.endless);
        let fact = terms.implies(skipped.path, ends_so);
        self.add_fact_on_last_turn(summary, fact);
    }

    fn note_mapping(&mut self, summary: &Summary, left: &State) {
        let Summary { each, head, .. } = summary;
        let [stack @ .., results, source] = &head.start.stack[..] else { return };
        let changes_more = head.changes[..head.changes.len() - 2].contains(&true);
        let makes_operations = plain::holds(&results.ty, |shape| shape == Shape::Operation);
        if changes_more || makes_operations || !matches!(results.ty.shape(), Shape::List(_)) {
            return;
        }
        let (stack, source) = (stack.to_vec(), source.clone());
        let mapping = Mapping { each: each.clone(), stack, source, chain: self.chain, path: left.path };
        self.prover.mappings.entry(left.stack[left.stack.len() - 1].term).or_default().push(Rc::new(mapping));
    }
}
