//! Code that is compiled apart: hand-written Michelson, and the scripts of created contracts.

use super::outcome::Context;
use super::{Converter, Flow, Meaning, Stop};
use crate::graph::{Op, Snippet, Stmt};
use crate::types::TypeRef;
use crate::value::Val;
use ir::{Binding, ChainReads, Effect, ExprId, ExprKind, Pattern, Script, Var};
use micheline::{Node, Prim};
use michelson::{ErrorKind, Type};
use rustc_hash::FxHashSet;
use source::{Code, Diagnostic, Span, recurse};
use std::sync::Arc;

impl Converter<'_> {
    pub(super) fn hand_written(&mut self, code: &Node, args: &[Val], result: TypeRef, span: Span) -> Flow {
        let code = michelson::expand_macros(code.clone()).map_err(|error| Diagnostic::from(error.within(span)))?;
        let items = code.as_seq().unwrap_or(std::slice::from_ref(&code));
        let names =
            |wanted: Prim| code.descendants().any(|node| node.as_prim().is_some_and(|(prim, _)| prim == wanted));
        let names_self = names(Prim::SelfContract);

        // Checked alone, the code cannot reach below its arguments. What it needs of the whole script is checked later.
        let stack: Vec<Type> = args.iter().map(|&arg| self.graph.ty(arg).clone()).collect();
        let fails = match michelson::check_code(&code, &stack, None) {
            Ok(None) => true,
            Ok(Some(left)) if left == [self.graph.types[result].clone()] => false,
            Ok(Some(left)) => return Err(wrong_result(&left, &self.graph.types[result], span).into()),
            Err(error) if error.kind == ErrorKind::UnknownConstant || names_self => michelson::always_fails(&code),
            Err(error) => return Err(Diagnostic::from(error.within(span)).into()),
        };
        let op = match items {
            [only] if args.len() == 1 && *only == Node::leaf(Prim::Failwith) => Op::prim(ir::Prim::Failwith),
            _ => {
                let op = michelson::Op::Verbatim(items.into());
                self.graph.add_snippet(Snippet { size: op.size(), op, effect: Effect::Ordered, fails, names_self })
            }
        };
        if fails {
            self.stmts.push(Stmt::new(op, args, &[], span));
            return Err(Stop::Ended);
        }
        Ok(self.emit(op, args, result, span))
    }

    /// A call may inline the function, but as a value it is the code as written, since that may be packed.
    pub(super) fn hand_written_lambda(&mut self, code: &Node, id: ExprId) -> Flow<Meaning> {
        let (ty, span) = (self.type_of(id)?, self.program[id].span);
        let [from, to] = self.graph.types.args(ty);
        let param = self.graph.bound(from);
        let body = self.region(&Context::plain(to), &[param], |this| this.hand_written(code, &[param], to, span))?;
        let stmt = self.graph.lambda(body, to, span);
        let function = stmt.result();
        self.stmts.push(stmt);
        let as_written = self.graph.atom(ty, code.clone());
        Ok(Meaning::HandWritten { function, as_written })
    }

    pub(super) fn create_contract(&mut self, script: &Script, args: &[ExprId; 3], id: ExprId) -> Flow {
        let (args, ty, span) = (self.values(args)?, self.type_of(id)?, self.program[id].span);
        let op = match script {
            Script::Ready(script) => {
                let script = michelson::expand_macros((**script).clone()).map_err(Diagnostic::from)?;
                michelson::Op::Verbatim(Arc::new([Node::prim(Prim::CreateContract, [script])]))
            }
            Script::Source(contract) => {
                let mut copies =
                    Copies { bindings: vec![], seen: FxHashSet::default(), reads: ChainReads::new(self.program) };
                for root in contract.views.iter().map(|view| view.code).chain([contract.code]) {
                    self.copy_free(root, &mut FxHashSet::default(), &mut copies)?;
                }
                michelson::Op::CreateContract(Box::new((self.compile_script)(contract, &copies.bindings)?))
            }
        };
        let snippet = Snippet { size: op.size(), op, effect: Effect::Ordered, fails: false, names_self: false };
        let op = self.graph.add_snippet(snippet);
        Ok(self.emit_two(op, &args, ty, span))
    }

    /// Collects the bindings from around a created contract that `id` needs.
    fn copy_free(&self, id: ExprId, own: &mut FxHashSet<Var>, copies: &mut Copies<'_>) -> Flow<()> {
        let ir::Expr { kind, span, .. } = &self.program[id];
        let mut children = Vec::new();
        match kind {
            ExprKind::Var(var) if !own.contains(var) => return self.copy_var(*var, *span, copies),
            ExprKind::Let(bindings, _) => bindings.iter().for_each(|binding| match &binding.pattern {
                Pattern::Ignore => {}
                Pattern::Var(var) => own.extend([var]),
                Pattern::Fields(vars) => own.extend(vars),
            }),
            ExprKind::Lambda { itself, param, .. } => own.extend(itself.iter().chain([param])),
            ExprKind::Match { arms, .. } => own.extend(arms.iter().map(|arm| arm.payload)),
            ExprKind::MatchOption { payload: var, .. }
            | ExprKind::ForEach { item: var, .. }
            | ExprKind::Map { item: var, .. } => own.extend([var]),
            ExprKind::MatchList { head, tail, .. } => own.extend([head, tail]),
            ExprKind::CreateContract { script: Script::Source(contract), .. } => {
                children.extend(contract.views.iter().map(|view| view.code).chain([contract.code]));
            }
            _ => {}
        }
        kind.for_each_child(|child| children.push(child));
        children.into_iter().try_for_each(|child| recurse(|| self.copy_free(child, own, copies)))
    }

    fn copy_var(&self, var: Var, span: Span, copies: &mut Copies<'_>) -> Flow<()> {
        if !copies.seen.insert(var) {
            return Ok(());
        }
        let open = || {
            let name = self.program[var].name.map_or("this value".into(), |name| format!("`{name}`"));
            Diagnostic::error(
                Code::OpenContract,
                span,
                format!("the code of a created contract cannot use {name}, which is known only when its creator runs"),
            )
            .related(self.program[var].span, "it is bound here")
            .hint("pass it in the new contract's storage")
        };
        let value = self.scope[var.index()].and_then(|scoped| scoped.source).ok_or_else(open)?;
        self.copy_free(value, &mut FxHashSet::default(), copies)?;
        if copies.reads.define(var, value) {
            return Err(open().into());
        }
        copies.bindings.push(Binding { pattern: Pattern::Var(var), value });
        Ok(())
    }
}

struct Copies<'p> {
    /// Each after those that it needs.
    bindings: Vec<Binding>,
    seen: FxHashSet<Var>,
    reads: ChainReads<'p>,
}

fn wrong_result(left: &[Type], expected: &Type, span: Span) -> Diagnostic {
    let left: Vec<String> = left.iter().map(Type::to_string).collect();
    let message = format!("this code must leave one `{expected}` on the stack, but leaves [{}]", left.join(" : "));
    Diagnostic::error(ErrorKind::Mismatch.code(), span, message)
}
