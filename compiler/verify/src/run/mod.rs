//! Running code on terms. Both arms of a branch are run and their stacks merged, so the work follows the size of the
//! code. Each run ends in one result and a list of failures, each with the condition under which it happens.

mod calls;
mod copies;
mod loops;
mod operators;
mod pairing;
mod tables;

use crate::prover::{Attempt, Prover, Stop};
use crate::term::{FALSE, Function, NIL, Op, TRUE, Term, Terms, UNIT, plain};
use micheline::{Node, Prim};
use michelson::{Checker, Offline, Shape, Type, Value};
use num_traits::ToPrimitive;
use source::recurse;
use std::collections::BTreeMap;
use std::rc::Rc;

pub use loops::Mapping;
pub use tables::Tables;

#[derive(Clone, Debug)]
pub struct Slot {
    pub term: Term,
    pub ty: Type,
}

/// A stack, and the condition under which the code gets here. The terms mean something only under that condition.
///
/// The bottom slot is the world: the state that instructions change without showing it. See [`World`].
#[derive(Clone)]
pub struct State {
    stack: Vec<Slot>,
    path: Term,
}

/// `None` where no run gets.
type Flow = Attempt<Option<State>>;

/// The three numbers of the world.
#[derive(Clone, Copy)]
pub struct World {
    pub operations: Term,
    pub originations: Term,
    /// Stands for the contents of the address registry.
    pub registry: Term,
}

/// A failure's value is the packed argument of `FAILWITH`, or bytes that no value packs to.
#[derive(Clone, Copy)]
pub enum Ending {
    Trap,
    Endless,
    /// Beyond the bound on loops.
    Cut,
}

#[derive(Clone, Copy)]
pub struct Failure {
    pub path: Term,
    pub value: Term,
}

/// The ways in which a run ends. Exactly one path holds.
pub struct Outcome {
    /// The path, and the pair of the result and the world.
    pub returned: Option<(Term, Term)>,
    pub failures: Vec<Failure>,
}

/// The loops and recursions that a run has summarised.
#[derive(Default)]
pub struct Summaries {
    loops: Vec<Rc<loops::Summary>>,
    recursions: Vec<Rc<calls::Recursion>>,
}

pub struct Runner<'p, 'a> {
    prover: &'p mut Prover<'a>,
    /// The variable that stands for the chain.
    chain: Term,
    /// The contract's parameter type, which `SELF` needs.
    parameter: Option<Type>,
    /// Those of the first script, if this is the run of the second.
    earlier: Option<Rc<Summaries>>,
    made: Summaries,
    failures: Vec<Failure>,
    calls: calls::Open,
    /// The arm of a conditional that is watched for, and the condition under which it has been entered.
    watched: Option<(*const Node, Term)>,
}

impl Ending {
    pub fn term(self, terms: &mut Terms) -> Term {
        terms.literal(Value::bytes(&[self as u8]))
    }
}

impl World {
    pub fn ty() -> Type {
        Type::comb([Type::INT, Type::INT, Type::INT])
    }

    pub fn of(terms: &Terms, world: Term) -> World {
        let (operations, rest) = terms.halves(world);
        let (originations, registry) = terms.halves(rest);
        World { operations, originations, registry }
    }

    fn term(self, terms: &mut Terms) -> Term {
        terms.comb(&[self.operations, self.originations, self.registry])
    }
}

impl Outcome {
    pub fn failures_by_value(&self, terms: &mut Terms) -> BTreeMap<Term, Term> {
        let mut paths = BTreeMap::new();
        for failure in &self.failures {
            let any = paths.entry(failure.value).or_insert(FALSE);
            *any = terms.or(*any, failure.path);
        }
        paths
    }
}

impl State {
    pub fn new(world: Term, path: Term) -> State {
        State { stack: vec![Slot { term: world, ty: World::ty() }], path }
    }

    pub fn with(mut self, term: Term, ty: Type) -> State {
        self.push(term, ty);
        self
    }

    fn push(&mut self, term: Term, ty: Type) {
        self.stack.push(Slot { term, ty });
    }

    fn pop(&mut self) -> Slot {
        self.stack.pop().expect("the code is well typed")
    }
}

impl<'p, 'a> Runner<'p, 'a> {
    pub fn new(prover: &'p mut Prover<'a>, chain: Term, parameter: Option<Type>) -> Runner<'p, 'a> {
        let (made, calls) = Default::default();
        Runner { prover, chain, parameter, earlier: None, made, failures: vec![], calls, watched: None }
    }

    /// A runner for a trial run of some code of this one, whose failures and summaries are its own.
    fn aside(&mut self) -> Runner<'_, 'a> {
        Runner { calls: self.calls.clone(), ..Runner::new(self.prover, self.chain, self.parameter.clone()) }
    }

    /// Has this run pair its loops with those of another.
    pub fn after(self, earlier: Summaries) -> Self {
        Runner { earlier: Some(Rc::new(earlier)), ..self }
    }

    /// Runs a body that leaves one value.
    pub fn run(mut self, code: &Node, state: State) -> Attempt<(Outcome, Summaries)> {
        let end = self.block(code, state)?;
        self.finish(end)
    }

    fn finish(self, end: Option<State>) -> Attempt<(Outcome, Summaries)> {
        let mut returned = None;
        if let Some(mut state) = end {
            let result = state.pop().term;
            self.prover.look_for_copies(state.path, result, &[])?;
            returned = Some((state.path, self.prover.terms.pair(result, state.stack[0].term)));
        }
        Ok((Outcome { returned, failures: self.failures }, self.made))
    }

    fn terms(&mut self) -> &mut Terms {
        &mut self.prover.terms
    }

    fn block(&mut self, code: &Node, mut state: State) -> Flow {
        let Some(items) = code.as_seq() else { return self.instruction(code, state) };
        for item in items {
            let Some(next) = recurse(|| self.block(item, state))? else { return Ok(None) };
            state = next;
        }
        Ok(Some(state))
    }

    fn arm(&mut self, code: &Node, state: State) -> Flow {
        if let Some((_, entered)) = self.watched.as_mut().filter(|(arm, _)| std::ptr::eq(*arm, code)) {
            *entered = self.prover.terms.or(*entered, state.path);
        }
        self.block(code, state)
    }

    fn instruction(&mut self, node: &Node, mut state: State) -> Flow {
        self.prover.tick()?;
        let (prim, args) = node.as_prim().ok_or_else(|| unsupported(node))?;
        let count = args.first().and_then(Node::as_int).and_then(ToPrimitive::to_usize);
        let height = state.stack.len();

        match (prim, args) {
            (Prim::Drop, _) => state.stack.truncate(height - count.unwrap_or(1)),
            (Prim::Dup, _) => state.stack.push(state.stack[height - count.unwrap_or(1)].clone()),
            (Prim::Swap | Prim::Dig, _) => state.stack[height - 1 - count.unwrap_or(1)..].rotate_left(1),
            (Prim::Dug, _) => state.stack[height - 1 - count.unwrap_or(1)..].rotate_right(1),
            (Prim::Cast | Prim::Rename, _) => {}
            (Prim::Dip, [.., body]) => {
                let protected = state.stack.split_off(height - count.unwrap_or(1));
                let Some(mut state) = self.block(body, state)? else { return Ok(None) };
                state.stack.extend(protected);
                return Ok(Some(state));
            }
            (Prim::Pair | Prim::Unpair | Prim::Car | Prim::Cdr, _) | (Prim::Get | Prim::Update, [_]) => {
                self.on_comb(prim, count, &mut state)
            }
            (Prim::If | Prim::IfNone | Prim::IfLeft | Prim::IfCons, [first, second]) => {
                let path = state.path;
                let (condition, [on_first, on_second]) = self.open(state);
                let on_first = self.then(on_first, |this, state| this.arm(first, state))?;
                let on_second = self.then(on_second, |this, state| this.arm(second, state))?;
                let Some(mut joined) = self.join(path, condition, on_first, on_second) else { return Ok(None) };
                self.match_tables(&mut joined)?;
                return Ok(Some(joined));
            }
            (Prim::Loop | Prim::LoopLeft | Prim::Iter | Prim::Map, [body]) => return self.looping(node, body, state),
            (Prim::Exec, _) => {
                let (argument, function) = (state.pop(), state.pop());
                return self.call(function.term, argument.term, state);
            }
            (Prim::Failwith, _) => {
                let thrown = state.pop();
                let value = self.packed(&thrown);
                self.failures.push(Failure { path: state.path, value });
                return Ok(None);
            }
            // No run gets here, so any ending is right.
            (Prim::Never, _) => return Ok(self.end_if(TRUE, Ending::Trap, state)),
            _ => {
                let mut traps = FALSE;
                match self.constant(node, prim, args).map_err(|_| unsupported(node))? {
                    Some(slot) => state.stack.push(slot),
                    None => traps = self.operator(node, prim, &mut state)?,
                }
                let top = state.stack.len() - 1;
                if let Some(start) = self.prover.second_script {
                    state.stack[top].term = self.prover.terms.as_older_choice(state.stack[top].term, start);
                }
                for result in [state.stack[top].term, traps] {
                    self.prover.spans.entry(result).or_insert(node.span);
                }
                return Ok(self.end_if(traps, Ending::Trap, state));
            }
        }
        Ok(Some(state))
    }

    fn then(&mut self, state: Option<State>, run: impl FnOnce(&mut Self, State) -> Flow) -> Flow {
        state.map_or(Ok(None), |state| run(self, state))
    }

    fn constant(&mut self, node: &Node, prim: Prim, args: &[Node]) -> Result<Option<Slot>, michelson::Error> {
        let mut checker = Checker::new(&Offline).legacy();
        let terms = &mut self.prover.terms;
        let (term, ty) = match (prim, args) {
            (Prim::Unit, _) => (UNIT, Type::UNIT),
            (Prim::None, [inner]) => (terms.left(UNIT), Type::option(checker.ty(inner)?)),
            (Prim::Nil, [item]) => (NIL, Type::list(checker.ty(item)?)),
            (Prim::Push, [ty, data]) => {
                let ty = checker.ty(ty)?;
                (terms.constant(&plain::lower(&checker.data(data, &ty)?), &ty), ty)
            }
            (Prim::Lambda | Prim::LambdaRec, [argument, result, body]) => {
                let (argument, result) = (checker.ty(argument)?, checker.ty(result)?);
                let ty = Type::lambda(argument.clone(), result.clone());
                let recursive = prim == Prim::LambdaRec;
                (terms.closure(Function { argument, result, recursive, body: body.clone() }), ty)
            }
            (Prim::EmptySet | Prim::EmptyMap | Prim::EmptyBigMap | Prim::SaplingEmptyState, _) => {
                let ty = checker.code(node, &[], None)?.1.unwrap_or_default().remove(0);
                let is_sapling = prim == Prim::SaplingEmptyState;
                (if is_sapling { terms.literal(Value::SaplingState(None)) } else { terms.empty(&ty) }, ty)
            }
            _ => return Ok(None),
        };
        Ok(Some(Slot { term, ty }))
    }

    /// The types of the top `count` slots after `node`, with the top first.
    fn types_after(&self, node: &Node, state: &State, count: usize) -> Attempt<Vec<Type>> {
        let before: Vec<Type> = state.stack.iter().rev().take(count).map(|slot| slot.ty.clone()).collect();
        let checked = Checker::new(&Offline).legacy().code(node, &before, self.parameter.as_ref());
        checked.ok().and_then(|(_, after)| after).ok_or_else(|| unsupported(node))
    }

    fn halves(&self, pair: &Slot) -> [Slot; 2] {
        [0, 1].map(|half| Slot { term: self.prover.terms.arg(pair.term, half), ty: pair.ty.args()[half].clone() })
    }

    fn paired(&mut self, left: Slot, right: Slot) -> Slot {
        Slot { term: self.terms().pair(left.term, right.term), ty: Type::pair(left.ty, right.ty) }
    }

    fn on_comb(&mut self, prim: Prim, count: Option<usize>, state: &mut State) {
        let count = count.unwrap_or(if prim == Prim::Car { 1 } else { 2 });
        let mut top = state.pop();
        match prim {
            Prim::Pair => {
                let mut fields = state.stack.split_off(state.stack.len() + 1 - count);
                fields.push(top);
                top = fields.remove(0);
                for field in fields {
                    top = self.paired(field, top);
                }
            }
            Prim::Unpair => {
                let mut lefts = vec![];
                for _ in 1..count {
                    let [left, right] = self.halves(&top);
                    lefts.push(left);
                    top = right;
                }
                state.stack.push(top);
                state.stack.extend(lefts.into_iter().rev());
                return;
            }
            Prim::Update => {
                let comb = state.pop();
                top = self.replaced(comb, count, top);
            }
            _ => {
                for remaining in (1..=count).rev().step_by(2) {
                    let [left, right] = self.halves(&top);
                    top = if remaining == 1 { left } else { right };
                }
            }
        }
        state.stack.push(top);
    }

    fn replaced(&mut self, comb: Slot, index: usize, new: Slot) -> Slot {
        if index == 0 {
            return new;
        }
        let [left, right] = self.halves(&comb);
        if index == 1 {
            return self.paired(new, right);
        }
        let right = recurse(|| self.replaced(right, index - 2, new));
        self.paired(left, right)
    }

    /// The state where `condition` holds, and where it does not.
    fn split(&mut self, condition: Term, state: State) -> [Option<State>; 2] {
        match self.terms().decided_by(state.path, condition) {
            Some(true) => [Some(state), None],
            Some(false) => [None, Some(state)],
            None => {
                let paths = [self.terms().and(state.path, condition), self.terms().and_not(state.path, condition)];
                [
                    Some(State { stack: state.stack.clone(), path: paths[0] }),
                    Some(State { stack: state.stack, path: paths[1] }),
                ]
            }
        }
    }

    /// Takes the top apart as a conditional does: the condition of its first arm, and the state at the start of each.
    fn open(&mut self, mut state: State) -> (Term, [Option<State>; 2]) {
        let top = state.pop();
        let with = |state: Option<State>, inner: Option<Term>, ty: &Type| Some(state?.with(inner?, ty.clone()));
        if top.ty == Type::BOOL {
            return (top.term, self.split(top.term, state));
        }
        let is_list = matches!(top.ty.shape(), Shape::List(_));
        let sum = if is_list { self.terms().uncons(top.term) } else { top.term };
        let sides = self.terms().sides(sum);
        let [on_left, on_right] = self.split(sides.is_left, state);
        match top.ty.args() {
            [left, right] => (sides.is_left, [with(on_left, sides.left, left), with(on_right, sides.right, right)]),
            [item] if is_list => {
                let (head, tail) = sides.right.map(|both| self.terms().halves(both)).unzip();
                (self.terms().not(sides.is_left), [with(with(on_right, tail, &top.ty), head, item), on_left])
            }
            inner => (sides.is_left, [on_left, with(on_right, sides.right, &inner[0])]),
        }
    }

    /// Merges two states that come from `path`, the first where `condition` holds and the second where it does not.
    fn join(&mut self, path: Term, condition: Term, first: Option<State>, second: Option<State>) -> Option<State> {
        let (mut first, second) = match (first, second) {
            (Some(first), Some(second)) => (first, second),
            (first, second) => return first.or(second),
        };
        let terms = self.terms();
        let is_whole = first.path == terms.and(path, condition) && second.path == terms.and_not(path, condition);
        let either = if is_whole { TRUE } else { terms.or(first.path, second.path) };
        first.path = terms.and(path, either);
        for (slot, other) in first.stack.iter_mut().zip(second.stack) {
            slot.term = terms.ite(condition, slot.term, other.term);
        }
        Some(first)
    }

    fn fail_if(&mut self, condition: Term, value: Term, state: State) -> Option<State> {
        if condition == FALSE {
            return Some(state);
        }
        let [failing, going_on] = self.split(condition, state);
        self.failures.extend(failing.map(|state| Failure { path: state.path, value }));
        going_on
    }

    fn end_if(&mut self, condition: Term, ending: Ending, state: State) -> Option<State> {
        let value = if condition == FALSE { UNIT } else { ending.term(self.terms()) };
        self.fail_if(condition, value, state)
    }

    fn packed(&mut self, value: &Slot) -> Term {
        self.terms().pure(Prim::Pack, &[value.term], &[plain::as_written(&value.ty)], Type::BYTES)
    }

    /// Whether a value may hold a function other than those that came with the input.
    fn holds_own_function(&self, value: &Slot) -> bool {
        let (terms, inherited) = (&self.prover.terms, &self.prover.inherited);
        plain::holds(&value.ty, |shape| matches!(shape, Shape::Lambda(..)))
            && terms.reaches(value.term, FALSE, |term| match terms.op(term) {
                Op::Closure(_) | Op::Applied => true,
                Op::Var(_) => inherited.contains_key(&term),
                _ => false,
            })
    }
}

fn unsupported(node: &Node) -> Stop {
    let name = node.as_prim().map_or("this instruction", |(prim, _)| prim.name());
    Stop::Unsupported(format!("`{name}` is not modelled here"), node.span)
}
