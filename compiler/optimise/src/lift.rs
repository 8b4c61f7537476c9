//! From Michelson to the graph, by running the code on a stack of values: stack moves vanish, and each other
//! instruction becomes a statement.
//!
//! ```text
//! UNPAIR; DUP; DIG 2; SUB; MUL        becomes        a = SUB v.cdr, v.car; b = MUL a, v.car; yield b
//! ```
//!
//! A lambda can be stored or packed, which shows its code, so its value stays as written. Beside that, its body is
//! lifted to a function, which the calls use where they are known to reach it. The census drops whichever is unused.

use crate::graph::{BlockId, Graph, LoopKind, Op, Snippet, Stmt, Test, Vals};
use crate::types::TypeRef;
use crate::value::{Def, Val};
use crate::view::Branch;
use ir::Effect;
use micheline::{Node, Prim};
use michelson::{Op as M, Type};
use rustc_hash::FxHashMap;
use source::{Diagnostic, Name, Span, recurse};
use std::sync::Arc;

/// How often, on average, an instruction may be lifted. A lambda is lifted again at each `APPLY`, and those within it
/// with it. Past this, lambdas are left as written.
const REPEATS: usize = 24;
/// The most operands that an instruction without a count takes.
const MAX_OPERANDS: usize = 3;

/// Well-typed code, with its macros and global constants expanded, from one value to another.
#[derive(Clone, Copy)]
pub struct Michelson<'a> {
    pub code: &'a Node,
    pub input: &'a Type,
    /// The contract's parameter type, for `SELF`.
    pub parameter: Option<&'a Type>,
}

/// The top is at the end.
type Stack = Vec<Val>;

/// Why no more code follows in the current block.
enum Stop {
    Failed,
    Error(Box<Diagnostic>),
}

type Flow<T = ()> = Result<T, Stop>;

/// A lambda whose code is known.
#[derive(Clone)]
struct Known<'a> {
    code: &'a Node,
    /// What `APPLY` has given it, the earliest first.
    applied: Vec<Val>,
    function: Val,
}

struct Lifter<'a> {
    graph: &'a mut Graph,
    parameter: Option<&'a Type>,
    stmts: Vec<Stmt>,
    known: FxHashMap<Val, Known<'a>>,
    budget: usize,
}

pub(crate) fn lift<'a>(michelson: &Michelson<'a>, graph: &'a mut Graph) -> Result<BlockId, Diagnostic> {
    let input = graph.types.intern(&michelson.input.stripped());
    let (argument, budget) = (graph.bound(input), REPEATS * michelson.code.descendants().count());
    let mut lifter =
        Lifter { graph, parameter: michelson.parameter, stmts: Vec::new(), known: FxHashMap::default(), budget };
    lifter.function_body(michelson.code, &[], argument).map_err(|stop| match stop {
        Stop::Error(fault) => *fault,
        Stop::Failed => Diagnostic::internal(michelson.code.span, "a failure has left its block"),
    })
}

fn unexpected(node: &Node) -> Stop {
    Stop::Error(Box::new(Diagnostic::internal(node.span, "this instruction cannot be lifted")))
}

fn pop(stack: &mut Stack) -> Val {
    stack.pop().expect("the code is well typed")
}

/// Takes the top `count` values, and gives them with the topmost first.
fn pop_many(stack: &mut Stack, count: usize) -> Vals {
    stack.drain(stack.len() - count..).rev().collect()
}

impl<'a> Lifter<'a> {
    /// Runs `code` as a block of its own. Gives its statements and, unless it fails, the stack after it.
    fn region(&mut self, code: &'a Node, mut stack: Stack) -> Flow<(Vec<Stmt>, Option<Stack>)> {
        let outer = std::mem::take(&mut self.stmts);
        let flow = self.run(code, &mut stack);
        let stmts = std::mem::replace(&mut self.stmts, outer);
        match flow {
            Ok(()) => Ok((stmts, Some(stack))),
            Err(Stop::Failed) => Ok((stmts, None)),
            Err(error) => Err(error),
        }
    }

    fn function_body(&mut self, code: &'a Node, applied: &[Val], argument: Val) -> Flow<BlockId> {
        let whole = self.graph.comb(&[applied, &[argument]].concat());
        let (stmts, after) = self.region(code, vec![whole])?;
        Ok(self.graph.block(&[argument], stmts, after.map(Vals::from_vec)))
    }

    fn run(&mut self, node: &'a Node, stack: &mut Stack) -> Flow {
        if let Some(items) = node.as_seq() {
            return recurse(|| items.iter().try_for_each(|item| self.run(item, stack)));
        }
        self.budget = self.budget.saturating_sub(1);
        match node.as_prim().ok_or_else(|| unexpected(node))? {
            (Prim::If, [first, second]) => self.branch(Test::Bool, [first, second], stack, node.span),
            (Prim::IfNone, [first, second]) => self.branch(Test::Option, [first, second], stack, node.span),
            (Prim::IfLeft, [first, second]) => self.branch(Test::Or, [first, second], stack, node.span),
            (Prim::IfCons, [first, second]) => self.branch(Test::List, [first, second], stack, node.span),
            (Prim::Loop, [body]) => self.looped(LoopKind::While, body, stack),
            (Prim::LoopLeft, [body]) => self.looped(LoopKind::Left, body, stack),
            (Prim::Iter, [body]) => self.looped(LoopKind::Iter, body, stack),
            (Prim::Map, [body]) => self.looped(LoopKind::Map, body, stack),
            (Prim::Dip, [count @ .., body]) => {
                let count = count.first().and_then(Node::as_int).map_or(Ok(1), usize::try_from);
                let protected = stack.split_off(stack.len() - count.map_err(|_| unexpected(node))?);
                self.run(body, stack)?;
                stack.extend(protected);
                Ok(())
            }
            (Prim::Lambda, [from, to, code]) => {
                let ty = Type::lambda(Self::ty(from)?, Self::ty(to)?);
                self.lambda(ty, code, stack, node.span)
            }
            (Prim::Push, [ty, code]) if matches!(ty.as_prim(), Some((Prim::TLambda, _))) && code.as_seq().is_some() => {
                self.lambda(Self::ty(ty)?, code, stack, node.span)
            }
            (Prim::Exec, _) => self.exec(stack, node.span),
            (Prim::Apply, _) => self.apply(stack, node.span),
            (Prim::Cast | Prim::Rename, _) => Ok(()),
            _ => self.plain(node, stack),
        }
    }

    fn ty(node: &Node) -> Flow<Type> {
        Type::from_node(node).map(|ty| ty.stripped()).map_err(|fault| Stop::Error(Box::new(fault.into())))
    }

    fn emit(&mut self, op: Op, args: &[Val], ty: TypeRef, span: Span) -> Val {
        let result = self.graph.bound(ty);
        self.stmts.push(Stmt::new(op, args, &[result], span));
        result
    }

    fn snippet(&mut self, op: M, effect: Effect) -> Op {
        self.graph.add_snippet(Snippet { size: op.size(), op, effect, fails: false, names_self: false })
    }

    /// An instruction that has no block.
    fn plain(&mut self, node: &Node, stack: &mut Stack) -> Flow {
        let op = michelson::code_from_node(node).pop().ok_or_else(|| unexpected(node))?.op;
        let height = stack.len();
        match op {
            M::Drop(count) => stack.truncate(height - count as usize),
            M::Dup(index) => stack.push(stack[height - index as usize]),
            M::Swap => stack.swap(height - 1, height - 2),
            M::Dig(depth) => stack[height - 1 - depth as usize..].rotate_left(1),
            M::Dug(depth) => stack[height - 1 - depth as usize..].rotate_right(1),
            M::Pair(count) => {
                let fields = pop_many(stack, count as usize);
                stack.push(self.graph.comb(&fields));
            }
            M::Unpair(count) => {
                let fields = self.graph.uncomb(pop(stack), count as usize);
                stack.extend(fields.into_iter().rev());
            }
            M::Car => stack[height - 1] = self.graph.car(stack[height - 1]),
            M::Cdr => stack[height - 1] = self.graph.cdr(stack[height - 1]),
            M::GetN(index) => {
                let level = (0..index / 2).fold(pop(stack), |level, _| self.graph.cdr(level));
                stack.push(if index % 2 == 1 { self.graph.car(level) } else { level });
            }
            M::UpdateN(index) => {
                let (new, comb) = (pop(stack), pop(stack));
                // The fields up to the one that changes, and then the rest.
                let mut parts = self.graph.uncomb(comb, index.div_ceil(2) as usize + 1);
                parts[index as usize / 2] = new;
                stack.push(self.graph.comb(&parts));
            }
            M::Push(ty, data) => {
                let constant = self.constant(&ty.stripped(), &data);
                stack.push(constant);
            }
            M::Failwith | M::Never => {
                let prim = if op == M::Never { ir::Prim::Never } else { ir::Prim::Failwith };
                self.stmts.push(Stmt::new(Op::prim(prim), &[pop(stack)], &[], node.span));
                return Err(Stop::Failed);
            }
            op => return self.typed(node, op, stack),
        }
        Ok(())
    }

    fn constant(&mut self, ty: &Type, data: &Node) -> Val {
        let interned = self.graph.types.intern(ty);
        if !self.graph.types.has_lambda(interned)
            && let Ok(value) = michelson::check_data(data, ty)
            && let Some(constant) = self.graph.constant(&value, interned)
        {
            return constant;
        }
        self.graph.atom(interned, data.clone())
    }

    /// An instruction whose operands and results the type checker is asked for: it takes the fewest that it accepts.
    fn typed(&mut self, node: &Node, op: M, stack: &mut Stack) -> Flow {
        let top: Vec<Type> = stack.iter().rev().take(MAX_OPERANDS).map(|&val| self.graph.ty(val).clone()).collect();
        let signature = |count: usize| Some((count, michelson::check_code(node, &top[..count], self.parameter).ok()??));
        let (count, results) = (0..=top.len()).find_map(signature).ok_or_else(|| unexpected(node))?;
        let args = pop_many(stack, count);
        let types: Vec<TypeRef> = results.iter().map(|ty| self.graph.types.intern(&ty.stripped())).collect();
        if let Some(def) = constructor(&op, &args) {
            stack.push(self.graph.float(types[0], def));
            return Ok(());
        }
        let prim = node.as_prim().and_then(|(prim, _)| ir::Prim::from_name(prim.name()));
        let as_written = || M::Verbatim(Arc::new([node.clone()]));
        let op = match (prim, node.as_prim()) {
            (Some(ir::Prim::Emit), _) => self.snippet(as_written(), Effect::Fresh),
            (Some(prim), _) => Op::Prim(prim, name_in(&op)),
            (None, Some((Prim::LambdaRec, _))) => self.snippet(as_written(), Effect::Pure),
            (None, _) => self.snippet(as_written(), Effect::Ordered),
        };
        let results: Vals = types.into_iter().map(|ty| self.graph.bound(ty)).collect();
        self.stmts.push(Stmt::new(op, &args, &results, node.span));
        stack.extend(results.into_iter().rev());
        Ok(())
    }

    fn branch(&mut self, test: Test, codes: [&'a Node; 2], stack: &mut Stack, span: Span) -> Flow {
        let (tested, older) = (pop(stack), self.graph.value_count());
        let mut arm = |side: usize| -> Flow<(Vals, Vec<Stmt>, Option<Stack>)> {
            let params = self.graph.arm_params(test, side, self.graph.type_ref(tested));
            let start = stack.iter().chain(params.iter().rev()).copied().collect();
            let (stmts, after) = self.region(codes[side], start)?;
            Ok((params, stmts, after))
        };
        let arms = [arm(0)?, arm(1)?];
        let ends: Vec<&Stack> = arms.iter().filter_map(|(.., after)| after.as_ref()).collect();
        let returns = !ends.is_empty();
        *stack = ends.first().map_or(Stack::new(), |&end| end.clone());

        // A slot needs no result if every arm leaves in it the same value from before the branch.
        let is_kept = |slot: usize| stack[slot].index() < older && ends.iter().all(|end| end[slot] == stack[slot]);
        let changed: Vec<usize> = (0..stack.len()).rev().filter(|&slot| !is_kept(slot)).collect();
        changed.iter().for_each(|&slot| stack[slot] = self.graph.bound_like(stack[slot]));
        let in_changed = |stack: &Stack| -> Vals { changed.iter().map(|&slot| stack[slot]).collect() };
        let arms = arms.map(|(params, stmts, after)| self.graph.block(&params, stmts, after.as_ref().map(in_changed)));
        self.stmts.push(Branch { test, tested, arms }.stmt(&in_changed(stack), span));
        if returns { Ok(()) } else { Err(Stop::Failed) }
    }

    /// The whole stack is the loop's state, which `simplify` narrows. Known lambdas are first taken not to change, so
    /// that the body can call them.
    fn looped(&mut self, kind: LoopKind, code: &'a Node, stack: &mut Stack) -> Flow {
        let driver = pop(stack);
        let all: Vec<usize> = (0..stack.len()).rev().collect();
        let unknown: Vec<usize> = all.iter().copied().filter(|&slot| !self.known.contains_key(&stack[slot])).collect();
        if self.budget > 0 && self.loop_over(kind, driver, code, stack, &unknown)? {
            return Ok(());
        }
        self.loop_over(kind, driver, code, stack, &all).map(drop)
    }

    /// Emits a loop whose state is the slots `carried`. Gives false, and emits nothing, if the body changes another.
    fn loop_over(
        &mut self,
        kind: LoopKind,
        driver: Val,
        code: &'a Node,
        stack: &mut Stack,
        carried: &[usize],
    ) -> Flow<bool> {
        let driver_type = self.graph.type_ref(driver);
        let ([first, second], is_map) =
            (self.graph.types.args(driver_type), self.graph.types.is(driver_type, Prim::TMap));
        let item_type = if is_map { self.graph.types.pair(first, second) } else { first };
        let item = kind.takes_item().then(|| self.graph.bound(item_type));
        let list = |own: Option<Val>, stack: &[Val]| -> Vals {
            own.into_iter().chain(carried.iter().map(|&slot| stack[slot])).collect()
        };

        let mut start = stack.clone();
        carried.iter().for_each(|&slot| start[slot] = self.graph.bound_like(stack[slot]));
        let params = list(item, &start);
        let (stmts, mut end) = self.region(code, start.iter().copied().chain(item).collect())?;
        let own_yield = if kind.has_own_yield() { end.as_mut().map(pop) } else { None };
        let is_fixed = |slot: &usize| start[*slot] == stack[*slot];
        if end.as_ref().is_some_and(|end| (0..stack.len()).filter(is_fixed).any(|slot| end[slot] != stack[slot])) {
            return Ok(false);
        }
        let body = self.graph.block(&params, stmts, end.map(|end| list(own_yield, &end)));

        let result_type = match kind {
            LoopKind::While | LoopKind::Iter => None,
            LoopKind::Left => Some(second),
            LoopKind::Map => {
                let new_item = self.graph.ty(own_yield.ok_or_else(|| unexpected(code))?).clone();
                let mapped = match self.graph.types[driver_type].prim() {
                    Prim::TMap => Type::map(self.graph.types[first].clone(), new_item),
                    Prim::TOption => Type::option(new_item),
                    _ => Type::list(new_item),
                };
                Some(self.graph.types.intern(&mapped))
            }
        };
        let (args, own_result) = (list(Some(driver), stack), result_type.map(|ty| self.graph.bound(ty)));
        carried.iter().for_each(|&slot| stack[slot] = self.graph.bound_like(stack[slot]));
        self.stmts.push(Stmt::new(Op::Loop(kind, body), &args, &list(own_result, stack), code.span));
        stack.extend(own_result);
        Ok(true)
    }

    fn lambda(&mut self, ty: Type, code: &'a Node, stack: &mut Stack, span: Span) -> Flow {
        let interned = self.graph.types.intern(&ty);
        let op = self.snippet(M::push(ty, code.clone()), Effect::Pure);
        let as_written = self.emit(op, &[], interned, span);
        stack.push(as_written);
        self.define(as_written, code, Vec::new(), span)
    }

    /// Lifts `code` to the function that the calls of `value` will use.
    fn define(&mut self, value: Val, code: &'a Node, applied: Vec<Val>, span: Span) -> Flow {
        if self.budget == 0 {
            return Ok(());
        }
        let [from, to] = self.graph.types.args(self.graph.type_ref(value));
        let argument = self.graph.bound(from);
        let body = self.function_body(code, &applied, argument)?;
        let stmt = self.graph.lambda(body, to, span);
        self.known.insert(value, Known { code, applied, function: stmt.result() });
        self.stmts.push(stmt);
        Ok(())
    }

    fn apply(&mut self, stack: &mut Stack, span: Span) -> Flow {
        let (fixed, function) = (pop(stack), pop(stack));
        let [from, to] = self.graph.types.args(self.graph.type_ref(function));
        let ty = self.graph.types.lambda(self.graph.types.args(from)[1], to);
        let closure = self.emit(Op::Apply, &[fixed, function], ty, span);
        stack.push(closure);
        let Some(Known { code, mut applied, .. }) = self.known.get(&function).cloned() else { return Ok(()) };
        applied.push(fixed);
        self.define(closure, code, applied, span)
    }

    fn exec(&mut self, stack: &mut Stack, span: Span) -> Flow {
        let (argument, mut function) = (pop(stack), pop(stack));
        let [_, result] = self.graph.types.args(self.graph.type_ref(function));
        if let Some(known) = self.known.get(&function).cloned() {
            // A function that takes or gives a lambda is run in place, so that the lambda stays known.
            if self.budget > 0 && (self.graph.types.is(result, Prim::TLambda) || self.holds_known(argument)) {
                let mut inner = vec![self.graph.comb(&[&known.applied[..], &[argument]].concat())];
                self.run(known.code, &mut inner)?;
                stack.extend(inner);
                return Ok(());
            }
            function = known.function;
        }
        let returned = self.emit(Op::Exec, &[argument, function], result, span);
        stack.push(returned);
        Ok(())
    }

    fn holds_known(&self, val: Val) -> bool {
        match self.graph.def(val) {
            _ if !self.graph.types.has_lambda(self.graph.type_ref(val)) => false,
            Def::Pair(first, second) => recurse(|| self.holds_known(first) || self.holds_known(second)),
            _ => self.known.contains_key(&val),
        }
    }
}

/// The floating value that an instruction makes, if it is a constructor.
fn constructor(op: &M, args: &[Val]) -> Option<Def> {
    Some(match (op, args) {
        (M::Unit, _) => Def::Unit,
        (M::None(_), _) => Def::None,
        (M::Nil(_), _) => Def::Nil,
        (M::EmptySet(_) | M::EmptyMap(..) | M::EmptyBigMap(..), _) => Def::Empty,
        (M::Some, &[payload]) => Def::Some(payload),
        (M::Left(_), &[payload]) => Def::Left(payload),
        (M::Right(_), &[payload]) => Def::Right(payload),
        (M::Cons, &[head, tail]) => Def::Cons(head, tail),
        _ => return None,
    })
}

/// The entrypoint or the view that an instruction names.
fn name_in(op: &M) -> Option<Name> {
    match *op {
        M::Contract(name, _) | M::SelfContract(name) => name,
        M::View(name, _) => Some(name),
        _ => None,
    }
}
