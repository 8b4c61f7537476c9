//! Branches that `AND`, `OR` or `MEM` can stand for.

use super::Fuser;
use crate::graph::{BlockId, Op, Stmt, Test};
use crate::value::{Def, Val};
use ir::Prim;

/// How many statements are looked through for a neighbour, or run although their arm is not taken.
const REACH: usize = 12;

impl Fuser<'_> {
    /// A `GET` whose value is not looked at is a `MEM`.
    pub(super) fn membership(&mut self, stmt: &mut Stmt, out: &mut [Stmt]) {
        let Op::Branch(Test::Option, [none, some]) = stmt.op else { return };
        let is_unused = self.census.is_unused(self.graph[some].params[0]) && self.uses(stmt.args[0]) == 1;
        let mut earlier = out.iter_mut().rev().take(REACH);
        if let Some(get) =
            earlier.find(|get| is_unused && get.op == Op::prim(Prim::Get) && get.results[0] == stmt.args[0])
        {
            let found = self.graph.bound(crate::Shape::BOOL);
            (get.op, get.results[0], stmt.args[0]) = (Op::prim(Prim::Mem), found, found);
            stmt.op = Op::Branch(Test::Bool, [some, none]);
            self.graph[some].params.clear();
            self.changed = true;
        }
    }

    /// Gives the statement back, or the guard that it has become, unless it is gone.
    pub(super) fn condition(&mut self, mut stmt: Stmt, out: &mut Vec<Stmt>) -> Option<Stmt> {
        let Op::Branch(Test::Bool, arms) = stmt.op else { return Some(stmt) };
        for side in 0..2 {
            let (busy, idle) = (arms[side], arms[1 - side]);
            let (Some(busy_yields), Some(idle_yields)) = (self.yields(busy), self.yields(idle)) else { break };
            if !self.graph[idle].stmts.is_empty() {
                continue;
            }
            if let ([val], [constant]) = (&busy_yields[..], &idle_yields[..])
                && let Def::Bool(constant) = self.graph.def(*constant)
                && self.are_cheap(&self.graph[busy].stmts)
            {
                self.unwrap(busy, out);
                let condition = self.holding(stmt.args[0], (side == 0) != constant, &stmt, out);
                let result = self.emit(if constant { Prim::Or } else { Prim::And }, &[*val, condition], stmt.span, out);
                self.replace(stmt.results[0], result);
                return None;
            }
            if let Some((last, before)) = self.graph[busy].stmts.split_last()
                && let Some((failing, _)) =
                    self.guard(last).filter(|_| stmt.results.is_empty() && self.are_cheap(before))
            {
                self.unwrap(busy, out);
                let mut guard = out.pop()?;
                // It fails if its own condition says so and this arm is taken.
                let outer = self.holding(stmt.args[0], (side == 0) == (failing == 0), &stmt, out);
                guard.args[0] =
                    self.emit(if failing == 0 { Prim::And } else { Prim::Or }, &[guard.args[0], outer], stmt.span, out);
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

    /// For a guard on a condition, the side and the block of its failing arm.
    pub(super) fn guard(&self, stmt: &Stmt) -> Option<(usize, BlockId)> {
        let Op::Branch(Test::Bool, arms) = stmt.op else { return None };
        let failing = (0..2).find(|&side| self.graph[arms[side]].yields.is_none())?;
        let other = &self.graph[arms[1 - failing]];
        (other.stmts.is_empty() && other.yields.is_some() && stmt.results.is_empty())
            .then_some((failing, arms[failing]))
    }

    /// Two guards that fail alike, with nothing between them that may fail, become one.
    fn merge_guards(&mut self, stmt: &mut Stmt, out: &mut Vec<Stmt>) -> Option<()> {
        let (failing, arm) = self.guard(stmt)?;
        let between = out.iter().rev().take(REACH).position(|earlier| !self.graph.is_movable(earlier))?;
        let place = out.len() - 1 - between;
        let (earlier_failing, earlier_arm) = self.guard(&out[place])?;
        let keeps_tickets =
            out[place..].iter().all(|between| between.args.iter().all(|&arg| self.graph.is_dupable(arg)));
        if keeps_tickets && self.scratch.matcher.same_blocks(self.graph, earlier_arm, arm) {
            let earlier = out.remove(place);
            let earlier = self.holding(earlier.args[0], earlier_failing == failing, stmt, out);
            stmt.args[0] =
                self.emit(if failing == 0 { Prim::Or } else { Prim::And }, &[stmt.args[0], earlier], stmt.span, out);
            self.changed = true;
        }
        Some(())
    }

    /// Whether statements take less gas to run for nothing than a branch takes to load.
    fn are_cheap(&self, stmts: &[Stmt]) -> bool {
        use Prim::*;
        let is_cheap = |stmt: &Stmt| match stmt.op {
            Op::Prim(Mem | Get, _) => !self.graph.shapes.is(self.graph.shape(stmt.args[1]), micheline::Prim::TBigMap),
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
