//! The evaluator. It runs IR as it stands, so it is the reference for compiled code, and it runs test code.
//!
//! Its values are Michelson's, laid out by their types, but for functions, which may be [`Closure`]s. Each variable
//! has one slot: a binding saves what the slot held on a trail, and leaving a scope puts it back.

mod closure;
mod host;
mod layout;
mod primitive;
mod residual;
mod show;

pub use closure::{Closure, Patch};
pub use host::{Bare, Host, Stop, Stopped};
pub use layout::{case_of, construct, fields_of, record};
pub use residual::Residual;
pub use show::show;

use crate::{Binding, ExprId, ExprKind, Label, Pattern, Program, Row, Ty, Var};
use michelson::Value;
use rustc_hash::FxHashMap;
use source::{Span, recurse};
use std::sync::Arc;

/// Calls inside each other. Tail calls do not count.
const MAX_DEPTH: usize = 100_000;

/// How many comparisons are remembered, at least.
const REMEMBERED_COMPARISONS: usize = 16;

/// Which operand is evaluated first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The last, as in compiled code.
    Compiled,
    /// As LIGO runs test code: the first, but for the fields of tuples and records, which run from the last label.
    Interpreted,
}

pub struct Evaluator<'p, H> {
    pub program: &'p Program,
    pub host: H,
    pub order: Order,
    /// The calls and turns of loops that may still be made.
    pub steps: u64,
    /// The last few comparisons, to explain a failed assertion.
    pub compared: Vec<Comparison>,
    /// Set when an instruction reads the chain or the context of the call.
    pub has_read_chain: bool,
    slots: Vec<Value>,
    trail: Vec<(Var, Value)>,
    /// The enclosing blocks in tail position. The value of an `Exit` to one of them is in tail position too.
    tail_blocks: Vec<Label>,
    depth: usize,
    patch: Option<Arc<Patch>>,
    captures: FxHashMap<ExprId, Arc<[Var]>>,
    /// Constants and hand-written code that were costly to read.
    prepared: FxHashMap<ExprId, primitive::Prepared>,
}

pub struct Comparison {
    pub span: Span,
    pub ty: Ty,
    pub left: Value,
    pub right: Value,
}

/// Why an expression gave no value.
enum Jump {
    Exit(Label, Value),
    TailCall(Box<(Value, Value, Span)>),
    Stop(Stopped),
}

impl From<Stopped> for Jump {
    fn from(stopped: Stopped) -> Jump {
        Jump::Stop(stopped)
    }
}

type Step<T = Value> = Result<T, Jump>;

impl<'p, H: Host> Evaluator<'p, H> {
    pub fn new(program: &'p Program, host: H, steps: u64) -> Evaluator<'p, H> {
        Evaluator {
            program,
            host,
            order: Order::Compiled,
            steps,
            compared: vec![],
            has_read_chain: false,
            slots: vec![Value::Unit; program.var_count()],
            trail: vec![],
            tail_blocks: vec![],
            depth: 0,
            patch: None,
            captures: FxHashMap::default(),
            prepared: FxHashMap::default(),
        }
    }

    pub fn evaluate(&mut self, id: ExprId) -> Result<Value, Stopped> {
        self.scoped(id, false, []).map_err(|jump| match jump {
            Jump::Stop(stopped) => stopped,
            _ => Stop::malformed(self.program[id].span),
        })
    }

    /// Runs a top-level binding, whose variables then stay in scope.
    pub fn define(&mut self, binding: &Binding) -> Result<(), Stopped> {
        let value = self.evaluate(binding.value)?;
        self.bind_pattern(binding, value)
    }

    /// The value of a variable that is in scope.
    pub fn value_of(&self, var: Var) -> &Value {
        &self.slots[var.index()]
    }

    pub fn apply(&mut self, mut function: Value, mut argument: Value, call: Span) -> Result<Value, Stopped> {
        if self.depth >= MAX_DEPTH {
            return Err(Stop::TooDeep.at(call));
        }
        self.depth += 1;
        let (outer, mut latest) = (self.patch.take(), call);
        let result = loop {
            match self.enter(&function, argument, latest) {
                Ok(value) => break Ok(value),
                Err(Jump::TailCall(next)) => (function, argument, latest) = *next,
                Err(Jump::Stop(stopped)) => break Err(stopped.called_from(latest).called_from(call)),
                Err(Jump::Exit(..)) => break Err(Stop::malformed(latest)),
            }
        };
        self.patch = outer;
        self.depth -= 1;
        result
    }

    fn enter(&mut self, function: &Value, argument: Value, call: Span) -> Step {
        self.step(call)?;
        let Some(closure) = Closure::of(function) else { return Ok(self.call_michelson(function, argument, call)?) };
        let ExprKind::Lambda { itself, param, body } = self.program[closure.lambda].kind else {
            return Err(Stop::malformed(call).into());
        };
        self.patch.clone_from(&closure.patch);
        let bindings = closure.captured.iter().cloned().chain(itself.map(|var| (var, function.clone())));
        self.scoped(body, true, bindings.chain([(param, argument)]))
    }

    fn step(&mut self, span: Span) -> Result<(), Stopped> {
        self.steps = self.steps.checked_sub(1).ok_or_else(|| Stop::OutOfSteps.at(span))?;
        Ok(())
    }

    fn bind(&mut self, var: Var, value: Value) {
        self.trail.push((var, std::mem::replace(&mut self.slots[var.index()], value)));
    }

    fn bind_pattern(&mut self, binding: &Binding, value: Value) -> Result<(), Stopped> {
        match &binding.pattern {
            Pattern::Ignore => {}
            Pattern::Var(var) => self.bind(*var, value),
            Pattern::Fields(vars) => {
                let fields = self.with_row(binding.value, |row| fields_of(row, &value))?;
                vars.iter().zip(fields).for_each(|(&var, field)| self.bind(var, field.clone()));
            }
        }
        Ok(())
    }

    fn scoped(&mut self, body: ExprId, tail: bool, bindings: impl IntoIterator<Item = (Var, Value)>) -> Step {
        let mark = self.trail.len();
        bindings.into_iter().for_each(|(var, value)| self.bind(var, value));
        let result = recurse(|| self.expression(body, tail));
        self.unwind(mark);
        result
    }

    fn unwind(&mut self, mark: usize) {
        for (var, earlier) in self.trail.drain(mark..).rev() {
            self.slots[var.index()] = earlier;
        }
    }

    fn operand(&mut self, id: ExprId) -> Step {
        match self.program[id].kind {
            ExprKind::Var(var) => Ok(self.slots[var.index()].clone()),
            _ => self.scoped(id, false, []),
        }
    }

    /// The values from the last to the first, as a stack lists them.
    fn stack_of(&mut self, ids: &[ExprId]) -> Step<Vec<Value>> {
        match self.order {
            Order::Compiled => ids.iter().rev().map(|&id| self.operand(id)).collect(),
            Order::Interpreted => self.operands(ids).map(reversed),
        }
    }

    fn operands(&mut self, ids: &[ExprId]) -> Step<Vec<Value>> {
        match self.order {
            Order::Compiled => self.stack_of(ids).map(reversed),
            Order::Interpreted => ids.iter().map(|&id| self.operand(id)).collect(),
        }
    }

    fn fields(&mut self, row: &Row, ids: &[ExprId]) -> Step<Vec<Value>> {
        let mut turns: Vec<usize> = (0..ids.len()).collect();
        if self.order == Order::Interpreted {
            turns.sort_by_key(|&index| row.fields.get(index).map(|field| field.name));
        }
        let mut values = vec![Value::Unit; ids.len()];
        for index in turns.into_iter().rev() {
            values[index] = self.operand(ids[index])?;
        }
        Ok(values)
    }

    fn bindings(&mut self, bindings: &[Binding]) -> Step<()> {
        let arguments = match bindings.first().map(|first| &first.pattern) {
            Some(&Pattern::Var(var)) if self.order == Order::Interpreted => usize::from(self.program[var].arguments),
            _ => 0,
        };
        let (arguments, rest) = bindings.split_at(arguments.min(bindings.len()));
        for binding in arguments.iter().rev().chain(rest) {
            let value = self.operand(binding.value)?;
            self.bind_pattern(binding, value)?;
        }
        Ok(())
    }

    /// Gives `action` the row of an expression's record or variant type. `None` from it means that the IR is ill-typed.
    fn with_row<T>(&self, id: ExprId, action: impl FnOnce(&'p Row) -> Option<T>) -> Result<T, Stopped> {
        let expr = &self.program[id];
        self.program.types.row(expr.ty).and_then(action).ok_or_else(|| Stop::malformed(expr.span))
    }

    /// Follows the expressions in tail position in a loop. What it binds stays on the trail for the caller to undo.
    fn expression(&mut self, mut id: ExprId, tail: bool) -> Step {
        loop {
            let (program, patch) = (self.program, self.patch.as_ref().filter(|patch| patch.target == id).cloned());
            let (kind, span) = (patch.as_ref().map_or(&program[id].kind, |patch| &patch.kind), program[id].span);
            let malformed = || Err(Stop::malformed(span).into());
            id = match *kind {
                ExprKind::Var(var) => return Ok(self.slots[var.index()].clone()),
                ExprKind::Coerce(inner) => inner,
                ExprKind::Let(ref bindings, body) => {
                    self.bindings(bindings)?;
                    body
                }
                ExprKind::Apply { function, argument } => {
                    let (argument, function) = match self.order {
                        Order::Compiled => (self.operand(argument)?, self.operand(function)?),
                        Order::Interpreted => {
                            let function = self.operand(function)?;
                            (self.operand(argument)?, function)
                        }
                    };
                    if tail {
                        return Err(Jump::TailCall(Box::new((function, argument, span))));
                    }
                    return Ok(self.apply(function, argument, span)?);
                }
                ExprKind::If { condition, then, otherwise } => {
                    if matches!(self.operand(condition)?, Value::Bool(true)) { then } else { otherwise }
                }
                ExprKind::Match { variant, ref arms, default } => {
                    let value = self.operand(variant)?;
                    let (index, payload) = self.with_row(variant, |row| case_of(row, &value))?;
                    match (arms.iter().find(|arm| arm.index as usize == index), default) {
                        (Some(arm), _) => {
                            self.bind(arm.payload, payload.clone());
                            arm.body
                        }
                        (None, Some(default)) => default,
                        (None, None) => return malformed(),
                    }
                }
                ExprKind::MatchOption { option, none, payload, some } => {
                    let Value::Option(option) = self.operand(option)? else { return malformed() };
                    option.map_or(none, |value| {
                        self.bind(payload, Arc::unwrap_or_clone(value));
                        some
                    })
                }
                ExprKind::MatchList { list, nil, head, tail, cons } => {
                    let Value::List(list) = self.operand(list)? else { return malformed() };
                    list.first().zip(list.drop_first()).map_or(nil, |(first, rest)| {
                        self.bind(head, first.clone());
                        self.bind(tail, Value::List(rest));
                        cons
                    })
                }
                ExprKind::Block(label, body) => {
                    self.tail_blocks.extend(tail.then_some(label));
                    let result = self.scoped(body, tail, []);
                    self.tail_blocks.truncate(self.tail_blocks.len() - usize::from(tail));
                    return match result {
                        Err(Jump::Exit(to, value)) if to == label => Ok(value),
                        other => other,
                    };
                }
                ExprKind::Exit(label, value) => {
                    let is_result = self.tail_blocks.iter().rev().take(8).any(|&block| block == label);
                    return Err(Jump::Exit(label, self.scoped(value, is_result, [])?));
                }
                _ => return self.compound(id, kind),
            };
        }
    }

    #[inline(never)]
    fn compound(&mut self, id: ExprId, kind: &ExprKind) -> Step {
        let span = self.program[id].span;
        Ok(match *kind {
            ExprKind::Lambda { .. } => self.close(id),
            ExprKind::Record(ref fields) => {
                let row = self.with_row(id, Some)?;
                record(row, self.fields(row, fields)?)
            }
            ExprKind::Field { record, index } => {
                let value = self.operand(record)?;
                self.with_row(record, |row| layout::field(row, &value, index as usize).cloned())?
            }
            ExprKind::Update { record, index, value } => {
                let (new, mut whole) = (self.operand(value)?, self.operand(record)?);
                *self.with_row(record, |row| layout::field_mut(row, &mut whole, index as usize))? = new;
                whole
            }
            ExprKind::Construct { index, payload } => {
                let payload = self.operand(payload)?;
                self.with_row(id, |row| Some(construct(row, index as usize, payload)))?
            }
            ExprKind::Assign(var, value) => {
                self.slots[var.index()] = self.operand(value)?;
                Value::Unit
            }
            ExprKind::While { condition, body } => {
                while matches!(self.operand(condition)?, Value::Bool(true)) {
                    self.step(span)?;
                    self.operand(body)?;
                }
                Value::Unit
            }
            ExprKind::ForEach { item, collection, body } | ExprKind::Map { item, collection, body } => {
                let collection = self.operand(collection)?;
                let (mut results, keeps) = (vec![], matches!(kind, ExprKind::Map { .. }));
                for value in layout::items(&collection) {
                    self.step(span)?;
                    let result = self.scoped(body, false, [(item, value)])?;
                    if keeps {
                        results.push(result);
                    }
                }
                if keeps { layout::with_items(&collection, results) } else { Value::Unit }
            }
            _ => self.primitive(id, kind)?,
        })
    }
}

fn reversed(mut values: Vec<Value>) -> Vec<Value> {
    values.reverse();
    values
}
