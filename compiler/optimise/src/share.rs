//! Decides whether a function with several calls is inlined or kept as a lambda, by the worker/wrapper transformation.
//!
//! The *worker* takes only the parts of the argument that the function reads, and gives only the parts of the result
//! that it makes, so its type is short. The function itself becomes a *wrapper*, and is inlined at each call:
//!
//! ```text
//! f = fun (n, store) -> { store with total = g n store.total }
//! ```
//!
//! becomes
//!
//! ```text
//! worker = fun (n, total) -> g n total
//! f      = fun (n, store) -> { store with total = worker (n, store.total) }
//! ```
//!
//! If a copy of the whole body at each call is estimated to be smaller, there is no worker.

use crate::census::Census;
use crate::choices::Choice;
use crate::cost::{BRANCH, LOAD, Meter};
use crate::graph::{BlockId, Graph, Op, Stmt, Vals};
use crate::simplify::Scratch;
use crate::types::TypeRef;
use crate::value::{Def, Val};
use crate::view::Branch;
use ir::Inlining;
use rustc_hash::FxHashSet;
use source::recurse;

/// Estimates, in bytes: a lambda besides its types, a call, and to take apart a pair that was passed whole.
const LAMBDA: usize = 13;
const CALL: usize = 6;
const OPENING: usize = 2;
/// To hand the lambda a function that it calls, besides that function's type.
const CAPTURE: usize = 14;
/// The share of its size that a copy keeps, once it is folded into its caller and outlined.
const KEPT_PERCENT: usize = 64;
/// How many branches on the argument are weighed.
const MAX_CHOICES: usize = 8;

/// What a worker takes and gives, as values within the function.
struct Signature {
    param: Val,
    /// The parts of the argument that are used whole.
    read: FxHashSet<Val>,
    /// The pairs on the way from the argument to those parts.
    opened: FxHashSet<Val>,
    inputs: Vec<Val>,
    /// The parts of the argument that are the same at every call.
    constants: Vec<(Val, Val)>,
    outputs: Vec<Val>,
    /// The branches on parts of the argument.
    choices: Vec<Branch>,
    /// The functions from outside that it uses.
    captured: Vec<Val>,
}

/// Gives the statement that makes the worker, if there is one. `is_private` says that the function is only called.
pub(crate) fn decide(
    graph: &mut Graph,
    scratch: &mut Scratch,
    lambda: &Stmt,
    arguments: &[Val],
    is_private: bool,
) -> Option<Stmt> {
    let Op::Lambda(body) = lambda.op else { return None };
    let (calls, may_inline) = (arguments.len(), graph[body].inlining != Inlining::Never);
    scratch.local.take(graph, body);
    let size = Meter::new(graph, &scratch.local, usize::MAX).block(body);
    let must_expose = scratch.exposes_failures && crate::failures::fails_with_argument(graph, body);
    if may_inline && (size <= 3 * LOAD || must_expose) {
        graph[body].inlining = Inlining::Always;
        return None;
    } else if !is_private {
        return None;
    }

    let mut signature = Signature::of(graph, body);
    let arguments: Vec<Val> = arguments.iter().map(|&argument| graph.resolve(argument)).collect();
    let passing = signature.choose_inputs(graph, signature.param, &arguments);
    let results: usize = signature.outputs.iter().map(|&output| graph.ty(output).size() + 2).sum();
    let captures: usize = signature.captured.iter().map(|&function| graph.ty(function).size() + CAPTURE).sum();
    let call = CALL + if signature.outputs.len() > 1 { 3 } else { 0 };
    let shared = size + LAMBDA + passing + results + captures + calls * call;
    // About as much again folds away later, where the caller tests what the remaining arm gives.
    let folded = 2 * signature.folded(graph, &scratch.local, &arguments) / calls.max(1);
    let inlined = size.saturating_sub(signature.passed_through(graph, body) + folded) * KEPT_PERCENT / 100;
    let choice = Choice::Inline(lambda.span, graph.type_ref(lambda.result()));
    if may_inline && graph.choices.decide(choice, calls * inlined <= shared + inlined - size) {
        graph[body].inlining = Inlining::Always;
        return None;
    }
    // A body tends to read its last parameters first, and the last field of a comb is taken apart with it.
    signature.inputs.reverse();
    signature.inputs.sort_by_key(|&input| graph.is_pair(input));
    Some(signature.split(graph, scratch, body, lambda))
}

impl Signature {
    fn of(graph: &Graph, body: BlockId) -> Signature {
        let (read, opened) = (FxHashSet::default(), FxHashSet::default());
        let param = graph[body].argument();
        let (inputs, constants, outputs, choices, captured) = Default::default();
        let mut signature = Signature { param, read, opened, inputs, constants, outputs, choices, captured };
        if let Some(returned) = graph[body].returned() {
            signature.choose_outputs(graph, returned);
        }
        let (mut pending, mut seen) = (signature.outputs.clone(), FxHashSet::default());
        graph.walk(body, &mut |stmt| {
            signature.choices.extend(stmt.as_branch().filter(|branch| graph.root(branch.tested) == param));
            if let Op::Lambda(_) = stmt.op {
                seen.insert(stmt.result());
            }
            pending.extend(&stmt.args);
            pending.extend(stmt.op.blocks().iter().flat_map(|&inner| graph[inner].yields.iter().flatten()));
        });
        while let Some(mut val) = pending.pop() {
            if graph.root(val) == param {
                signature.read.insert(val);
                while let Def::Car(whole) | Def::Cdr(whole) = graph.def(val)
                    && signature.opened.insert(whole)
                {
                    val = whole;
                }
            } else if matches!(graph.def(val), Def::Function(_)) && seen.insert(val) {
                signature.captured.push(val);
            } else if !graph.def(val).is_bound() && !graph.is_constant(val) && seen.insert(val) {
                pending.extend(graph.def(val).parts());
            }
        }
        signature
    }

    /// The bytes that copies for these arguments lose, since a known constructor leaves only one arm of a branch.
    fn folded(&self, graph: &mut Graph, census: &Census, arguments: &[Val]) -> usize {
        let mut bytes = 0;
        for branch in self.choices.iter().take(MAX_CHOICES) {
            let mut sizes = [None; 2];
            for &argument in arguments {
                let given = part_of(graph, branch.tested, argument);
                let Some((side, _)) = graph.known_arm(given) else { continue };
                let measure = || BRANCH + Meter::new(graph, census, usize::MAX).block(branch.arms[1 - side]);
                bytes += *sizes[side].get_or_insert_with(measure);
            }
        }
        bytes
    }

    /// Whether the caller has this part of the result already.
    fn is_known(&self, graph: &Graph, val: Val) -> bool {
        graph.root(val) == self.param
            || (graph.is_constant(val) && crate::cost::constant(graph, val) <= 6)
            || graph.type_ref(val) == TypeRef::UNIT
    }

    fn has_known_part(&self, graph: &Graph, val: Val) -> bool {
        self.is_known(graph, val)
            || matches!(graph.def(val), Def::Pair(a, b) if recurse(|| self.has_known_part(graph, a) || self.has_known_part(graph, b)))
    }

    fn choose_outputs(&mut self, graph: &Graph, val: Val) {
        match graph.def(val) {
            _ if self.is_known(graph, val) => {}
            Def::Pair(a, b) if self.has_known_part(graph, val) => recurse(|| {
                self.choose_outputs(graph, a);
                self.choose_outputs(graph, b);
            }),
            _ if self.outputs.contains(&val) => {}
            _ => self.outputs.push(val),
        }
    }

    /// The estimated bytes of rebuilding the result around the outputs. The wrapper pays them either way.
    fn passed_through(&self, graph: &Graph, body: BlockId) -> usize {
        let (mut pending, mut bytes): (Vec<Val>, usize) = (graph[body].yields.iter().flatten().copied().collect(), 0);
        while let Some(val) = pending.pop() {
            match graph.def(val) {
                _ if self.outputs.contains(&val) => {}
                Def::Pair(a, b) if !graph.is_constant(val) => {
                    pending.extend([a, b]);
                    bytes += 2;
                }
                Def::Car(_) | Def::Cdr(_) => bytes += LOAD + 1,
                _ => bytes += 2,
            }
        }
        bytes
    }

    /// Chooses how to pass a part of the argument, which is `given` at each call, and gives the bytes that this takes.
    fn choose_inputs(&mut self, graph: &mut Graph, part: Val, given: &[Val]) -> usize {
        let is_read = self.read.contains(&part);
        if !is_read && !self.opened.contains(&part) {
            return 0;
        }
        if graph.type_ref(part) == TypeRef::UNIT
            || (graph.is_constant(given[0]) && given.iter().all(|&val| val == given[0]))
        {
            let constant = if graph.type_ref(part) == TypeRef::UNIT { graph.unit() } else { given[0] };
            self.constants.push((part, constant));
            return 0;
        }
        let whole = graph.ty(part).size() + 2 + given.iter().map(|&val| loading(graph, val)).sum::<usize>();
        let marks = (self.inputs.len(), self.constants.len());
        if !is_read {
            let (first, second) = graph.halves(part);
            let (firsts, seconds): (Vec<Val>, Vec<Val>) = given.iter().map(|&val| graph.halves(val)).unzip();
            let apart =
                recurse(|| self.choose_inputs(graph, first, &firsts) + self.choose_inputs(graph, second, &seconds));
            if apart < whole || !graph.is_dupable(part) {
                return apart;
            }
        }
        self.inputs.truncate(marks.0);
        self.constants.truncate(marks.1);
        self.inputs.push(part);
        whole + if is_read { 0 } else { OPENING }
    }

    /// Turns the function into a wrapper, and gives the statement that makes its worker.
    fn split(self, graph: &mut Graph, scratch: &mut Scratch, body: BlockId, lambda: &Stmt) -> Stmt {
        let (argument, output) = (graph.comb(&self.inputs), graph.comb(&self.outputs));
        let param = graph.bound_like(argument);
        let old_yields = graph[body].yields.take();
        graph[body].yields = old_yields.as_ref().map(|_| Vals::from_slice(&[output]));
        let parts = graph.uncomb(param, self.inputs.len());
        scratch.copier.start(self.inputs.iter().copied().zip(parts).chain(self.constants));
        let worker_body = scratch.copier.body(graph, body, &[param]);

        let worker = graph.lambda(worker_body, graph.type_ref(output), lambda.span);

        let result = graph.bound_like(output);
        let parts = graph.uncomb(result, self.outputs.len());
        let unit = graph.unit();
        let mut changes: Vec<(Val, Val)> = self.outputs.iter().copied().zip(parts).collect();
        let mut pending: Vec<Val> = old_yields.iter().flatten().copied().collect();
        while let Some(val) = pending.pop() {
            match graph.def(val) {
                _ if self.outputs.contains(&val) => {}
                _ if graph.type_ref(val) == TypeRef::UNIT => changes.push((val, unit)),
                Def::Pair(a, b) => pending.extend([a, b]),
                _ => {}
            }
        }
        scratch.copier.start(changes);
        graph[body].yields = old_yields.map(|yields| Vals::from_slice(&[scratch.copier.val(graph, yields[0])]));
        graph[body].stmts = vec![Stmt::new(Op::Exec, &[argument, worker.result()], &[result], source::Span::NONE)];
        graph[body].inlining = Inlining::Always;
        worker
    }
}

/// The bytes of putting a value on the stack for a call.
fn loading(graph: &Graph, val: Val) -> usize {
    let (mut pending, mut bytes) = (vec![val], 0);
    while let Some(val) = pending.pop() {
        bytes += match graph.def(val) {
            Def::Pair(a, b) => {
                pending.extend([a, b]);
                0
            }
            Def::Car(_) | Def::Cdr(_) => LOAD / 2,
            _ => LOAD,
        };
    }
    bytes
}

/// The part of `argument` that `part` is of a parameter.
fn part_of(graph: &mut Graph, part: Val, argument: Val) -> Val {
    let def = graph.def(part);
    let (Def::Car(whole) | Def::Cdr(whole)) = def else { return argument };
    let whole = recurse(|| part_of(graph, whole, argument));
    if let Def::Car(_) = def { graph.car(whole) } else { graph.cdr(whole) }
}
