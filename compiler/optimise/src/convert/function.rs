//! Functions and calls. A curried function becomes one that takes a comb, and tail recursion becomes a loop.

use super::outcome::{Context, Sum, Target};
use super::{Converter, Flow, Meaning};
use crate::choices::Choice;
use crate::graph::{LoopKind, Op, Stmt, Vals};
use crate::types::TypeRef;
use crate::value::Val;
use ir::{Binding, ExprId, ExprKind, Inlining, Label, Program, Var};
use source::{Span, recurse};
use std::rc::Rc;

/// Directly nested functions, seen as one.
struct Curried<'a> {
    itself: Option<Var>,
    /// Each parameter, with the bindings that destructure it before the next `fun`.
    params: Vec<(Var, &'a [Binding])>,
    body: ExprId,
}

fn curried(program: &Program, id: ExprId) -> Curried<'_> {
    let mut found = Curried { itself: None, params: Vec::new(), body: id };
    while let ExprKind::Lambda { itself, param, body } = program[found.body].kind
        && (itself.is_none() || found.params.is_empty())
    {
        found.itself = found.itself.or(itself);
        let (bindings, body) = match &program[body].kind {
            ExprKind::Let(bindings, inner)
                if matches!(program[*inner].kind, ExprKind::Lambda { itself: None, .. })
                    && bindings.iter().all(|binding| is_path(program, binding.value)) =>
            {
                (bindings.as_slice(), *inner)
            }
            _ => (&[][..], body),
        };
        found.params.push((param, bindings));
        found.body = body;
    }
    found
}

fn is_path(program: &Program, mut id: ExprId) -> bool {
    while let ExprKind::Field { record: inner, .. } | ExprKind::Coerce(inner) = program[id].kind {
        id = inner;
    }
    matches!(program[id].kind, ExprKind::Var(_))
}

/// The function in a chain of applications, and its arguments from the first to the last.
fn spine(program: &Program, mut id: ExprId) -> (ExprId, Vec<ExprId>) {
    let mut args = Vec::new();
    while let ExprKind::Apply { function, argument } = program[id].kind {
        args.push(argument);
        id = function;
    }
    args.reverse();
    (id, args)
}

/// Counts how a recursive function names itself.
struct SelfUses<'a> {
    program: &'a Program,
    itself: Var,
    arity: usize,
    tail_labels: Vec<Label>,
    tail_calls: usize,
    others: usize,
}

impl SelfUses<'_> {
    fn visit(&mut self, id: ExprId, tail: bool) {
        let kind = &self.program[id].kind;
        // The children from this place on are in tail position if this node is.
        let (tails_from, tail) = match kind {
            ExprKind::Var(var) => return self.others += usize::from(*var == self.itself),
            ExprKind::Apply { .. } if tail => {
                let (head, args) = spine(self.program, id);
                if args.len() == self.arity
                    && matches!(self.program[head].kind, ExprKind::Var(var) if var == self.itself)
                {
                    self.tail_calls += 1;
                    return args.into_iter().for_each(|arg| recurse(|| self.visit(arg, false)));
                }
                (0, false)
            }
            ExprKind::Block(label, _) => {
                self.tail_labels.extend(tail.then_some(*label));
                (0, tail)
            }
            ExprKind::Exit(label, _) => (0, self.tail_labels.contains(label)),
            ExprKind::Coerce(_) => (0, tail),
            ExprKind::Let(bindings, _) => (bindings.len(), tail),
            ExprKind::If { .. }
            | ExprKind::Match { .. }
            | ExprKind::MatchOption { .. }
            | ExprKind::MatchList { .. } => (1, tail),
            _ => (0, false),
        };
        let mut place = 0;
        kind.for_each_child(|child| {
            recurse(|| self.visit(child, tail && place >= tails_from));
            place += 1;
        });
    }
}

impl Converter<'_> {
    /// Converts a `Lambda` node, which `name` is bound to.
    pub(super) fn function(&mut self, id: ExprId, name: Option<Var>) -> Flow<Meaning> {
        let (curried, span) = (curried(self.program, id), self.program[id].span);
        let arity = curried.params.len();
        let types = curried.params.iter().map(|&(param, _)| self.lower_type(self.program[param].ty, span));
        let types = types.collect::<Flow<Vec<TypeRef>>>()?;
        let (from, to) = (self.graph.types.comb(&types), self.type_of(curried.body)?);
        let argument = self.graph.bound(from);
        let mut params = Vals::from_slice(&[argument]);

        let mut own = None;
        if let Some(itself) = curried.itself {
            let mut uses =
                SelfUses { program: self.program, itself, arity, tail_labels: vec![], tail_calls: 0, others: 0 };
            uses.visit(curried.body, true);
            if uses.others > 0 {
                let ty = self.graph.types.lambda(from, to);
                params.push(self.graph.bound(ty));
                own = Some((itself, Meaning::Worker { function: params[1], arity }));
            } else if uses.tail_calls > 0 {
                self.looping.insert(itself);
                own = Some((itself, Meaning::Loop));
            }
        }
        let run = |this: &mut Self, argument: Val| {
            for (&(param, bindings), value) in curried.params.iter().zip(this.graph.uncomb(argument, arity)) {
                this.bind(param, value);
                this.bindings(bindings)?;
            }
            this.expr(curried.body, true)
        };
        let body = self.region(&Context::plain(to), &params, |this| {
            own.inspect(|&(itself, meaning)| this.declare(itself, meaning, None));
            if !matches!(own, Some((_, Meaning::Loop))) {
                return run(this, argument);
            }
            let sum = Sum::new(this.graph, vec![from, to], true);
            let start = sum.inject(this.graph, 0, argument);
            let context = Context { sum, targets: vec![(Target::Again, 0), (Target::Normal, 1)], assigned: vec![] };
            this.repeat(LoopKind::Left, start, Some(from), &Rc::new(context), span, run)
        })?;
        self.graph[body].inlining = name.map_or(Inlining::ByCost, |name| self.program[name].inlining);
        if self.graph[body].inlining == Inlining::Always {
            match self.graph.choices.pick(Choice::Marks, 3) {
                0 => self.graph[body].is_marked = true,
                1 => {}
                _ => self.graph[body].inlining = Inlining::ByCost,
            }
        }
        let stmt = self.graph.lambda(body, to, span);
        let function = stmt.result();
        self.stmts.push(stmt);
        Ok(Meaning::Worker { function, arity })
    }

    /// Evaluates an expression, but leaves a known function uncurried.
    pub(super) fn callee(&mut self, id: ExprId) -> Flow<Meaning> {
        match self.program[id].kind {
            ExprKind::Var(var) => match self.meaning(var, self.program[id].span)? {
                Meaning::Value(value) => Ok(Meaning::Value(self.unconsumed(value))),
                known => Ok(known),
            },
            ExprKind::Lambda { .. } => self.function(id, None),
            ExprKind::MichelsonLambda(ref code) => self.hand_written_lambda(code, id),
            ExprKind::Coerce(inner) => recurse(|| self.callee(inner)),
            _ => Ok(Meaning::Value(self.value(id)?)),
        }
    }

    pub(super) fn call(&mut self, id: ExprId) -> Flow {
        let ((head, args), span) = (spine(self.program, id), self.program[id].span);
        let args = self.values(&args)?;
        let (mut value, rest) = match self.callee(head)? {
            Meaning::Value(function) | Meaning::HandWritten { function, .. } => (function, &args[..]),
            Meaning::Worker { function, arity } => {
                let (own, rest) = args.split_at(arity.min(args.len()));
                (self.partial(function, arity, own.to_vec(), span), rest)
            }
            Meaning::Loop => {
                let argument = self.graph.comb(&args);
                return self.leave(Target::Again, argument);
            }
        };
        for &argument in rest {
            value = self.exec(value, argument, span);
        }
        Ok(value)
    }

    pub(super) fn as_value(&mut self, meaning: Meaning, span: Span) -> Val {
        match meaning {
            Meaning::Value(function) | Meaning::Worker { function, arity: 1 } => function,
            Meaning::Worker { function, arity } => self.partial(function, arity, Vec::new(), span),
            Meaning::HandWritten { as_written, .. } => as_written,
            Meaning::Loop => self.graph.unit(),
        }
    }

    /// A worker applied to some of its arguments: a call, or a function that takes the next.
    fn partial(&mut self, worker: Val, arity: usize, mut given: Vec<Val>, span: Span) -> Val {
        if given.len() == arity {
            let argument = self.graph.comb(&given);
            return self.exec(worker, argument, span);
        }
        let types = &self.graph.types;
        let rest = given.iter().fold(types.args(self.graph.type_ref(worker))[0], |rest, _| types.args(rest)[1]);
        let param = self.graph.bound(if given.len() + 1 == arity { rest } else { types.args(rest)[0] });
        given.push(param);
        let outer = std::mem::take(&mut self.stmts);
        let result = recurse(|| self.partial(worker, arity, given, span));
        let stmts = std::mem::replace(&mut self.stmts, outer);
        let body = self.graph.block(&[param], stmts, Some(Vals::from_slice(&[result])));
        self.graph[body].inlining = Inlining::Always;
        let stmt: Stmt = self.graph.lambda(body, self.graph.type_ref(result), span);
        let function = stmt.result();
        self.stmts.push(stmt);
        function
    }

    fn exec(&mut self, function: Val, argument: Val, span: Span) -> Val {
        let result = self.graph.types.args(self.graph.type_ref(function))[1];
        self.emit(Op::Exec, &[argument, function], result, span)
    }
}
