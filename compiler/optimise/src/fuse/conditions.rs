//! Branches that `AND`, `OR` or `MEM` can stand for.

use super::{Fuser, Guard};
use crate::graph::{Op, Stmt, Test};
use crate::value::{Def, Val};
use crate::view::Branch;
use ir::Prim;

/// How many statements are looked through for a neighbour, or run although their arm is not taken.
const REACH: usize = 12;

impl Fuser<'_> {
    /// `match Map.find_opt k m with Some _ -> a | None -> b` becomes `if Map.mem k m then a else b`.
    pub(super) fn membership(&mut self, stmt: &mut Stmt, out: &mut [Stmt]) {
        let Some(Branch { test: Test::Option, tested, arms: [none, some] }) = stmt.as_branch() else { return };
        if !self.census.is_unused(self.graph[some].payload()) || self.uses(tested) != 1 {
            return;
        }
        let mut earlier = out.iter_mut().rev().take(REACH);
        let Some(get) = earlier.find(|get| get.op == Op::prim(Prim::Get) && get.result() == tested) else { return };
        let found = self.graph.bound(crate::TypeRef::BOOL);
        (get.op, get.results) = (Op::prim(Prim::Mem), [found].into_iter().collect());
        stmt.set_branch(Branch { test: Test::Bool, tested: found, arms: [some, none] });
        self.graph[some].params.clear();
        self.changed = true;
    }

    /// If-conversion, for a branch with one empty arm and one that is cheap to run for nothing:
    ///
    /// | Before | After |
    /// | --- | --- |
    /// | `if a then b else false` | `AND a, b` |
    /// | `if a then true else b` | `OR a, b` |
    /// | `if a then (if b then fail)` | `if (AND a, b) then fail` |
    ///
    /// Gives the statement back, or the guard that it has become, unless it is gone.
    pub(super) fn condition(&mut self, mut stmt: Stmt, out: &mut Vec<Stmt>) -> Option<Stmt> {
        let Some(Branch { test: Test::Bool, tested, arms }) = stmt.as_branch() else { return Some(stmt) };
        for (busy, idle, busy_if) in [(arms[0], arms[1], true), (arms[1], arms[0], false)] {
            let (Some(busy_yields), Some(idle_yields)) = (self.yields(busy), self.yields(idle)) else { break };
            if !self.graph[idle].stmts.is_empty() {
                continue;
            }
            if let (&[val], &[constant]) = (&busy_yields[..], &idle_yields[..])
                && let Def::Bool(constant) = self.graph.def(constant)
                && self.are_cheap(&self.graph[busy].stmts)
            {
                self.move_stmts(busy, out);
                let condition = self.holding(tested, busy_if != constant, &stmt, out);
                let result = self.emit(if constant { Prim::Or } else { Prim::And }, &[val, condition], stmt.span, out);
                self.replace(stmt.result(), result);
                return None;
            }
            if stmt.results.is_empty()
                && let Some((last, before)) = self.graph[busy].stmts.split_last()
                && let Some(Guard { condition, fails_if, .. }) = self.guard(last)
                && self.are_cheap(before)
            {
                self.move_stmts(busy, out);
                let mut guard = out.pop().expect("the guard has just been moved there");
                // It fails if its own condition says so and this arm is taken.
                let outer = self.holding(tested, busy_if == fails_if, &stmt, out);
                let both = self.emit(if fails_if { Prim::And } else { Prim::Or }, &[condition, outer], stmt.span, out);
                guard.args = [both].into_iter().collect();
                stmt = guard;
                break;
            }
        }
        self.merge_guards(&mut stmt, out);
        Some(stmt)
    }

    /// The condition, or its opposite.
    fn holding(&mut self, condition: Val, holds: bool, stmt: &Stmt, out: &mut Vec<Stmt>) -> Val {
        if holds { condition } else { self.emit(Prim::Not, &[condition], stmt.span, out) }
    }

    /// `if a then fail e; if b then fail e` becomes `if (OR a, b) then fail e`, if nothing between the two may fail.
    fn merge_guards(&mut self, stmt: &mut Stmt, out: &mut Vec<Stmt>) {
        let Some(later) = self.guard(stmt) else { return };
        let mut recent = out.iter().rev().take(REACH);
        let Some(between) = recent.position(|earlier| !self.graph.is_movable(earlier)) else { return };
        let index = out.len() - 1 - between;
        let Some(earlier) = self.guard(&out[index]) else { return };
        let keeps_tickets =
            out[index..].iter().all(|between| between.args.iter().all(|&arg| self.graph.is_dupable(arg)));
        if keeps_tickets && self.scratch.matcher.same_blocks(self.graph, earlier.failure, later.failure) {
            out.remove(index);
            let first = self.holding(earlier.condition, earlier.fails_if == later.fails_if, stmt, out);
            let prim = if later.fails_if { Prim::Or } else { Prim::And };
            let either = self.emit(prim, &[later.condition, first], stmt.span, out);
            stmt.args = [either].into_iter().collect();
            self.changed = true;
        }
    }

    /// Whether statements take less gas to run for nothing than a branch takes to load.
    fn are_cheap(&self, stmts: &[Stmt]) -> bool {
        use Prim::*;
        let is_cheap = |stmt: &Stmt| match stmt.op {
            Op::Prim(Mem | Get, _) => !self.graph.types.is(self.graph.type_ref(stmt.args[1]), micheline::Prim::TBigMap),
            Op::Prim(prim, _) => {
                matches!(
                    prim,
                    Compare
                        | Eq
                        | Neq
                        | Lt
                        | Gt
                        | Le
                        | Ge
                        | And
                        | Or
                        | Xor
                        | Not
                        | Add
                        | Sub
                        | Mul
                        | Neg
                        | Abs
                        | Int
                        | Size
                        | Sender
                        | Source
                        | Amount
                        | Now
                        | Level
                        | SelfAddress
                )
            }
            _ => false,
        };
        let is_free =
            |stmt: &Stmt| self.graph.is_movable(stmt) && stmt.args.iter().all(|&arg| self.graph.is_dupable(arg));
        stmts.len() <= REACH && stmts.iter().all(|stmt| is_cheap(stmt) && is_free(stmt))
    }
}
