//! From the IR's tree to the graph: layouts become binary pairs, mutable variables become values that branches and
//! loops yield, and exits become results that are tested afterwards (see [`outcome`]).

mod control;
mod data;
mod foreign;
mod function;
mod loops;
mod outcome;
mod summary;

use crate::graph::{BlockId, Graph, Op, Stmt, Vals};
use crate::types::TypeRef;
use crate::value::{Def, Val};
use crate::{CompileScript, Unit};
use ir::{Binding, ExprId, ExprKind, Pattern, Program, Ty, Var};
use outcome::{Context, OpenArm, Target};
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Code, Diagnostic, Span, recurse};
use std::rc::Rc;
use summary::Summary;

/// Types with more nodes are refused at once. The protocol's own limit applies to those that reach the output.
const MAX_TYPE_NODES: usize = 20_000;

/// Why no more code follows in the current block.
enum Stop {
    /// It has failed, or its yields are set.
    Ended,
    Error(Box<Diagnostic>),
}

type Flow<T = Val> = Result<T, Stop>;

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Stop {
        Stop::Error(Box::new(diagnostic))
    }
}

/// What a variable stands for.
#[derive(Clone, Copy)]
enum Meaning {
    Value(Val),
    /// A curried function, as one that takes the comb of its `arity` arguments.
    Worker {
        function: Val,
        arity: usize,
    },
    /// Inserted Michelson: the function to call, and the constant that stands for it anywhere else.
    HandWritten {
        function: Val,
        as_written: Val,
    },
    /// A function that calls itself only in tail position, within its own body.
    Loop,
}

#[derive(Clone, Copy)]
struct Scoped {
    meaning: Meaning,
    /// The expression that a `let` bound it to.
    source: Option<ExprId>,
    /// Tells apart two bindings of one variable.
    serial: u32,
}

struct Converter<'a> {
    program: &'a Program,
    graph: &'a mut Graph,
    compile_script: &'a CompileScript<'a>,
    types: Vec<Option<TypeRef>>,
    scope: Vec<Option<Scoped>>,
    /// The bindings that inner ones shadow, to put back when those go out of scope.
    hidden: Vec<(Var, Option<Scoped>)>,
    /// What assignments overwrote, to put back before another arm.
    overwritten: Vec<(Var, Scoped)>,
    serial: u32,
    summaries: FxHashMap<ExprId, Rc<Summary>>,
    looping: FxHashSet<Var>,

    stmts: Vec<Stmt>,
    yields: Option<Vals>,
    context: Rc<Context>,
    open_arms: Vec<OpenArm>,
    /// Values with tickets that a match has consumed, each with its pattern in the current arm.
    consumed: Vec<(Val, Val)>,
}

/// The block that does what `unit` asks for.
pub(crate) fn convert(
    program: &Program,
    unit: &Unit,
    compile_script: &CompileScript,
    graph: &mut Graph,
) -> Result<BlockId, Diagnostic> {
    let mut converter = Converter {
        program,
        graph,
        compile_script,
        types: vec![None; program.types.count()],
        scope: vec![None; program.var_count()],
        hidden: Vec::new(),
        overwritten: Vec::new(),
        serial: 0,
        summaries: FxHashMap::default(),
        looping: FxHashSet::default(),
        stmts: Vec::new(),
        yields: None,
        context: Rc::default(),
        open_arms: Vec::new(),
        consumed: Vec::new(),
    };
    converter.unit(unit).map_err(|stop| match stop {
        Stop::Error(diagnostic) => *diagnostic,
        Stop::Ended => Diagnostic::internal(program[unit.root].span, "a block ended twice"),
    })
}

impl Converter<'_> {
    fn unit(&mut self, unit: &Unit) -> Flow<BlockId> {
        let span = self.program[unit.root].span;
        let ty = self.type_of(unit.root)?;
        let [from, to] = self.graph.types.args(ty);
        let param = unit.applied.then(|| self.graph.bound(from));
        let context = Context::plain(if unit.applied { to } else { ty });
        self.region(&context, param.as_slice(), |this| {
            this.bindings(unit.prelude)?;
            let value = this.value(unit.root)?;
            Ok(param.map_or(value, |param| this.emit(Op::Exec, &[param, value], to, span)))
        })
    }

    fn value(&mut self, id: ExprId) -> Flow {
        self.expr(id, false)
    }

    /// Converts an expression. `tail` says that its value is that of the enclosing construct, so a branch can end the
    /// current block with no join of its own.
    fn expr(&mut self, id: ExprId, tail: bool) -> Flow {
        recurse(|| self.node(id, tail))
    }

    fn node(&mut self, id: ExprId, tail: bool) -> Flow {
        let ir::Expr { kind, span, .. } = &self.program[id];
        match kind {
            ExprKind::Var(var) => self.read(*var, *span),
            ExprKind::Literal(literal) => self.literal(literal, id),
            ExprKind::Elements(items) => self.elements(items, id),
            ExprKind::Entries(entries) => self.entries(entries, id),
            ExprKind::GlobalConstant(hash) => self.global_constant(*hash, id),
            ExprKind::Let(bindings, body) => self.scoped(|this| {
                this.bindings(bindings)?;
                this.expr(*body, tail)
            }),
            ExprKind::Lambda { .. } | ExprKind::MichelsonLambda(_) => {
                let meaning = self.callee(id)?;
                Ok(self.as_value(meaning, *span))
            }
            ExprKind::Apply { .. } => self.call(id),
            ExprKind::Record(fields) => self.record(fields, id),
            ExprKind::Field { record, index } => self.field(*record, *index),
            ExprKind::Update { .. } => self.update(id),
            ExprKind::Construct { index, payload } => self.construct(*index, *payload, id),
            ExprKind::If { condition: tested, .. }
            | ExprKind::Match { variant: tested, .. }
            | ExprKind::MatchOption { option: tested, .. }
            | ExprKind::MatchList { list: tested, .. } => self.conditional(id, *tested, tail),
            ExprKind::Assign(var, value) => {
                let value = self.value(*value)?;
                self.assign(*var, value);
                Ok(self.graph.unit())
            }
            ExprKind::While { condition, body } => self.while_loop(*condition, *body, id, tail),
            ExprKind::ForEach { item, collection, body } => self.for_each(*item, *collection, *body, *span),
            ExprKind::Map { item, collection, body } => self.map(*item, *collection, *body, id),
            ExprKind::Block(label, body) => self.labelled(*label, *body, id, tail),
            ExprKind::Exit(label, value) => {
                let target = Target::Label(*label);
                let value = self.expr(*value, self.context.is_normal(target))?;
                self.leave(target, value)
            }
            ExprKind::Prim { prim, name, args } => self.primitive(*prim, *name, args, id),
            ExprKind::Michelson { code, args } => {
                let (args, ty) = (self.values(args)?, self.type_of(id)?);
                self.hand_written(code, &args, ty, *span)
            }
            ExprKind::CreateContract { script, args } => self.create_contract(script, args, id),
            ExprKind::Host { .. } => Err(test_only("this function", *span).into()),
            ExprKind::Coerce(value) => self.expr(*value, tail),
        }
    }

    /// Evaluates operands from the last to the first.
    fn values(&mut self, operands: &[ExprId]) -> Flow<Vals> {
        let mut values = operands.iter().rev().map(|&operand| self.value(operand)).collect::<Flow<Vals>>()?;
        values.reverse();
        Ok(values)
    }

    fn bindings(&mut self, bindings: &[Binding]) -> Flow<()> {
        for Binding { pattern, value } in bindings {
            match pattern {
                Pattern::Ignore => _ = self.value(*value)?,
                Pattern::Var(var) => {
                    let meaning = match self.program[*value].kind {
                        _ if self.program[*var].mutable => Meaning::Value(self.value(*value)?),
                        ExprKind::Lambda { .. } => self.function(*value, Some(*var))?,
                        _ => self.callee(*value)?,
                    };
                    let source = if self.program[*var].mutable { None } else { Some(*value) };
                    self.declare(*var, meaning, source);
                }
                Pattern::Fields(vars) => {
                    let record = self.value(*value)?;
                    let layout = self.row(*value)?.layout;
                    let fields = layout.leaves(vars.len(), record, |pair| Some(self.graph.halves(pair)));
                    for (&var, field) in vars.iter().zip(fields.expect("every pair has halves")) {
                        self.bind(var, field);
                    }
                }
            }
        }
        Ok(())
    }

    fn scoped<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.hidden.len();
        let result = inner(self);
        for (var, old) in self.hidden.drain(mark..).rev() {
            self.scope[var.index()] = old;
        }
        result
    }

    fn declare(&mut self, var: Var, meaning: Meaning, source: Option<ExprId>) {
        self.serial += 1;
        let scoped = Scoped { meaning, source, serial: self.serial };
        self.hidden.push((var, self.scope[var.index()].replace(scoped)));
    }

    fn bind(&mut self, var: Var, value: Val) {
        self.declare(var, Meaning::Value(value), None);
    }

    fn assign(&mut self, var: Var, value: Val) {
        if let Some(scoped) = &mut self.scope[var.index()] {
            self.overwritten.push((var, *scoped));
            scoped.meaning = Meaning::Value(value);
        }
    }

    fn undo_assignments(&mut self, mark: usize) {
        for (var, old) in self.overwritten.drain(mark..).rev() {
            if let Some(scoped) = self.scope[var.index()].as_mut().filter(|scoped| scoped.serial == old.serial) {
                *scoped = old;
            }
        }
    }

    fn meaning(&self, var: Var, span: Span) -> Flow<Meaning> {
        let scoped = self.scope[var.index()];
        Ok(scoped.ok_or_else(|| Diagnostic::internal(span, "a variable is used outside its scope"))?.meaning)
    }

    fn read(&mut self, var: Var, span: Span) -> Flow {
        let value = self.as_value(self.meaning(var, span)?, span);
        Ok(self.unconsumed(value))
    }

    /// A match uses up a value that holds a ticket, yet the source may name the value again in an arm. This rebuilds
    /// it there from the arm's parameters: within `match o with Some t -> …`, `o` is read as `Some t`.
    fn unconsumed(&mut self, value: Val) -> Val {
        if self.consumed.is_empty() || self.graph.is_dupable(value) {
            return value;
        }
        if let Some(&(_, pattern)) = self.consumed.iter().find(|&&(consumed, _)| consumed == value) {
            return self.unconsumed(pattern);
        }
        let def = match self.graph.def(value) {
            _ if self.graph.is_pair(value) => Def::Pair(self.graph.car(value), self.graph.cdr(value)),
            def @ (Def::Some(_) | Def::Left(_) | Def::Right(_) | Def::Cons(..)) => def,
            _ => return value,
        };
        let def = def.map(|part| recurse(|| self.unconsumed(part)));
        self.graph.float(self.graph.type_ref(value), def)
    }

    fn emit(&mut self, op: Op, args: &[Val], ty: TypeRef, span: Span) -> Val {
        let result = self.graph.bound(ty);
        self.stmts.push(Stmt::new(op, args, &[result], span));
        result
    }

    fn type_of(&mut self, id: ExprId) -> Flow<TypeRef> {
        self.lower_type(self.program[id].ty, self.program[id].span)
    }

    fn lower_type(&mut self, ty: Ty, span: Span) -> Flow<TypeRef> {
        if let Some(known) = self.types[ty.index()] {
            return Ok(known);
        }
        let lowered = self.program.types.michelson(ty).ok_or_else(|| test_only("the type of this value", span))?;
        if lowered.nodes() > MAX_TYPE_NODES {
            return Err(crate::type_too_large(&lowered, span).into());
        }
        Ok(*self.types[ty.index()].insert(self.graph.types.intern(&lowered)))
    }
}

fn test_only(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error(Code::TestOnly, span, format!("{what} exists only in tests, and cannot be compiled to Michelson"))
        .hint("keep `Test` out of the code that a contract runs")
}
