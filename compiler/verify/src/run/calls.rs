//! Calls. A function whose code is known is run in place, and any other is an unknown function of its argument, the
//! chain and the world.
//!
//! A recursive function is summarised by an unknown function of the fields of its argument that change. Two such
//! functions are the same if their bodies are, once the recursive calls of both go to one unknown function.

use super::{Ending, Flow, Outcome, Runner, Slot, State, Summaries, World};
use crate::prover::{Attempt, Probe, Prover};
use crate::term::{Function, Op, TRUE, Term, plain};
use michelson::{Shape, Type};
use source::recurse;
use std::cell::RefCell;
use std::rc::Rc;

/// Calls on constants are unrolled to this depth, whatever the bound.
const MAX_CONSTANT_DEPTH: usize = 256;

/// The recursive calls that are under way.
#[derive(Clone, Default)]
pub struct Open {
    summarised: Vec<Rc<Recursion>>,
    /// Whether each had a constant argument.
    unrolled: Vec<bool>,
}

#[derive(Clone)]
pub struct Recursion {
    closure: Term,
    /// That of the outermost call.
    argument: Slot,
    path: Term,
    /// The fields of the argument that `symbol` takes. The others are the same in every call.
    changes: Vec<bool>,
    symbol: Term,
    /// The fields that have been seen to change.
    changed: RefCell<Vec<bool>>,
}

impl Runner<'_, '_> {
    /// Pushes the result of a call.
    pub(super) fn call(&mut self, function: Term, argument: Term, state: State) -> Flow {
        self.prover.tick()?;
        let args = self.terms().args(function);
        match *self.terms().op(function) {
            Op::Ite => {
                let path = state.path;
                let [first, second] = self.split(args[0], state);
                let first = self.then(first, |this, state| recurse(|| this.call(args[1], argument, state)))?;
                let second = self.then(second, |this, state| recurse(|| this.call(args[2], argument, state)))?;
                Ok(self.join(path, args[0], first, second))
            }
            Op::Applied => {
                let whole = self.terms().pair(args[0], argument);
                recurse(|| self.call(args[1], whole, state))
            }
            Op::Closure(index) => {
                let code = self.terms().function(index);
                match self.prover.method.bound {
                    _ if !code.recursive => self.enter(function, argument, state),
                    Some(bound) => self.unroll_call(function, argument, bound, state),
                    None => self.summarise_call(function, Slot { term: argument, ty: code.argument.clone() }, state),
                }
            }
            _ => Ok(self.call_unknown(function, argument, state)),
        }
    }

    fn code_of(&self, closure: Term) -> Rc<Function> {
        let Op::Closure(index) = self.prover.terms.op(closure) else { unreachable!("only a closure has code") };
        self.prover.terms.function(*index)
    }

    fn enter(&mut self, closure: Term, argument: Term, mut state: State) -> Flow {
        let code = self.code_of(closure);
        let caller = state.stack.split_off(1);
        if code.recursive {
            state.push(closure, Type::lambda(code.argument.clone(), code.result.clone()));
        }
        let returned = self.block(&code.body, state.with(argument, code.argument.clone()))?;
        Ok(returned.map(|mut state| {
            state.stack.splice(1..1, caller);
            state
        }))
    }

    fn call_unknown(&mut self, function: Term, argument: Term, state: State) -> Option<State> {
        let result = self.terms().type_of(function).expect("a function has a type").args()[1].clone();
        let ends = Type::or(Type::BYTES, Type::pair(result.clone(), World::ty()));
        let args = [function, argument, self.chain, state.stack[0].term];
        let ended = self.terms().unknown(Op::Call, &args, ends);
        let ended = self.terms().sides(ended);
        let mut state = self.fail_if(ended.is_left, ended.left?, state)?;
        let (value, world) = self.terms().halves(ended.right?);
        state.stack[0].term = world;
        Some(state.with(value, result))
    }

    fn unroll_call(&mut self, closure: Term, argument: Term, bound: usize, state: State) -> Flow {
        let depth = self.calls.unrolled.iter().filter(|&&was_constant| !was_constant).count();
        if depth > bound || self.calls.unrolled.len() > MAX_CONSTANT_DEPTH {
            return Ok(self.end_if(TRUE, Ending::Cut, state));
        }
        self.calls.unrolled.push(self.prover.terms.is_constant(argument));
        let returned = self.enter(closure, argument, state);
        self.calls.unrolled.pop();
        returned
    }

    fn summarise_call(&mut self, closure: Term, argument: Slot, state: State) -> Flow {
        self.prover.notes.has_summary = true;
        let whole = std::slice::from_ref(&argument);
        let recursion = match self.calls.summarised.iter().find(|open| open.closure == closure).cloned() {
            Some(open) => {
                let (first, now) = (self.fields(std::slice::from_ref(&open.argument)), self.fields(whole));
                for (index, changed) in open.changed.borrow_mut().iter_mut().enumerate() {
                    *changed |= first[index].term != now[index].term;
                }
                open
            }
            None => {
                let recursion = self.recursion(closure, argument.clone(), state.path)?;
                let recursion = Rc::new(self.paired_recursion(recursion, state.path)?);
                self.made.recursions.push(recursion.clone());
                recursion
            }
        };
        let changing: Vec<Term> = self.changing(whole, &recursion.changes).iter().map(|field| field.term).collect();
        let changing = self.terms().comb(&changing);
        Ok(self.call_unknown(recursion.symbol, changing, state))
    }

    /// Finds the fields that change, by running the body with ever more of them unknown.
    fn recursion(&mut self, closure: Term, argument: Slot, path: Term) -> Attempt<Recursion> {
        let fields = self.fields(std::slice::from_ref(&argument));
        // An operation that stayed the same could be returned by every call.
        let has_operations = |field: &Slot| plain::holds(&field.ty, |shape| shape == Shape::Operation);
        let mut changes: Vec<bool> = fields.iter().map(has_operations).collect();
        loop {
            let changing = self.changing(std::slice::from_ref(&argument), &changes);
            let taken = Type::comb(changing.iter().map(|field| plain::as_written(&field.ty)));
            let symbol = self.made_from(&Type::lambda(taken, self.code_of(closure).result.clone()), &[]);
            let changed = RefCell::new(changes.clone());
            let recursion = Rc::new(Recursion { closure, argument: argument.clone(), path, changes, symbol, changed });
            let (unknowns, world) = self.any_call(&recursion);
            self.aside().body(&recursion, &unknowns, State::new(world, path))?;
            changes = recursion.changed.borrow().clone();
            if changes == recursion.changes {
                return Ok(Rc::unwrap_or_clone(recursion));
            }
        }
    }

    /// Variables for the changing fields and for the world.
    fn any_call(&mut self, recursion: &Recursion) -> (Vec<Term>, Term) {
        let changing = self.changing(std::slice::from_ref(&recursion.argument), &recursion.changes);
        (changing.iter().map(|field| self.made_from(&field.ty, &[])).collect(), self.terms().fresh(&World::ty()))
    }

    fn body(mut self, recursion: &Rc<Recursion>, values: &[Term], state: State) -> Attempt<(Outcome, Summaries)> {
        let argument = self.with_changing(std::slice::from_ref(&recursion.argument), &recursion.changes, values);
        self.calls.summarised.push(recursion.clone());
        let end = self.enter(recursion.closure, argument[0].term, state)?;
        self.finish(end)
    }

    /// The recursion, with the symbol of one in the first script if that is the same function on `path`.
    fn paired_recursion(&mut self, recursion: Recursion, path: Term) -> Attempt<Recursion> {
        let Some(earlier) = self.earlier.clone() else { return Ok(recursion) };
        let types = |this: &Self, recursion: &Recursion| {
            let changing = this.changing(std::slice::from_ref(&recursion.argument), &recursion.changes);
            (Vec::from_iter(changing.into_iter().map(|field| field.ty)), this.code_of(recursion.closure).result.clone())
        };
        // Those that were called on this very path come first.
        let mut others: Vec<_> = earlier.recursions.iter().collect();
        others.sort_by_key(|other| other.path != path);
        for other in others {
            let elsewhere = self.terms().and_not(path, other.path);
            if types(self, other) != types(self, &recursion) || !self.prover.refutes(elsewhere)? {
                continue;
            }
            let ours = Rc::new(Recursion { symbol: other.symbol, ..recursion.clone() });
            let (unknowns, world) = self.any_call(other);
            let (first, inner) = self.aside().body(other, &unknowns, State::new(world, path))?;
            let (second, _) = self.aside().after(inner).body(&ours, &unknowns, State::new(world, path))?;
            let differs = self.prover.difference(&first, &second);
            if self.prover.refutes(differs)? {
                return Ok(Rc::unwrap_or_clone(ours));
            }
        }
        let span = self.code_of(recursion.closure).body.span;
        self.prover.notes.unpaired.get_or_insert(span);
        Ok(recursion)
    }
}

impl Prover<'_> {
    /// The formula that says that two functions end differently on a fresh argument, in a fresh state of the chain.
    pub fn behave_differently(&mut self, first: Term, second: Term, argument: &Type) -> Attempt<Term> {
        let (chain, world) = (self.fresh_chain(), self.terms.fresh(&World::ty()));
        let probe = Probe { argument: self.terms.fresh(argument), ty: argument.clone(), chain };
        let argument = probe.argument;
        self.notes.probes.push(probe);
        let call = |mut runner: Runner<'_, '_>, function: Term| {
            let end = runner.call(function, argument, State::new(world, TRUE))?;
            runner.finish(end)
        };
        let (ours, summaries) = call(Runner::new(self, chain, None), first)?;
        let (theirs, _) = call(Runner::new(self, chain, None).after(summaries), second)?;
        let cuts = [&ours, &theirs].map(|outcome| self.cut_off(outcome));
        self.notes.cuts_function |= cuts != [crate::term::FALSE; 2];
        Ok(self.difference(&ours, &theirs))
    }

    pub fn fresh_chain(&mut self) -> Term {
        self.terms.fresh(&Type::CHAIN_ID)
    }
}
