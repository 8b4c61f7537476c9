//! Builds expression trees: chooses the statements that are emitted just where their one result is used, so that it
//! never has to be fetched from further down. In `a = NEG x; b = ABS y; c = SUB a, b` the code of `b` and then that of
//! `a` come right before the `SUB`.
//!
//! A pure statement always moves so. One that may fail does only if no other such stands between it and its use.

use crate::usage::Usage;
use optimise::{BlockId, Choice, Graph, Op, Stmt, Val};
use source::recurse;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Runs in its own place.
    Root,
    /// Runs as an operand.
    Operand { may_fail: bool },
    /// Has run ahead of its place.
    Done,
}

/// A longer chain, such as `a - b - c - …`, is cut into pieces, or its operands would pile up on the stack.
const MAX_WAITING: usize = 16;
/// If more statements each ran in its own place, as the items of a long list, their results might fill the stack.
const MAX_IN_ORDER: usize = 300;

struct Planner<'a> {
    graph: &'a Graph,
    usage: &'a Usage,
    block: BlockId,
    reorders: bool,
    roles: Vec<Role>,
    /// The places of the statements that may fail and have no role yet.
    ordered: Vec<usize>,
}

/// The role of each statement of a block. Unless `optimise` is set or the block is very long, only pushes leave their places.
pub(crate) fn plan(graph: &Graph, usage: &Usage, block: BlockId, optimise: bool) -> Vec<Role> {
    let stmts = &graph[block].stmts;
    let reorders = optimise || stmts.len() > MAX_IN_ORDER;
    let ordered = (0..stmts.len()).filter(|&place| !graph.is_movable(&stmts[place])).collect();
    let mut planner = Planner { graph, usage, block, reorders, roles: vec![Role::Root; stmts.len()], ordered };
    for &val in graph[block].yields.iter().flatten() {
        if let Some(place) = planner.definition(val).filter(|&place| is_push(graph, &stmts[place])) {
            planner.roles[place] = Role::Operand { may_fail: false };
        }
    }
    for place in (0..stmts.len()).rev() {
        if planner.roles[place] == Role::Root {
            planner.claim_operands(place, 0);
        }
    }
    planner.roles
}

/// Whether a statement only puts a value on the stack, so that a shuffle can do it at the best moment.
pub(crate) fn is_push(graph: &Graph, stmt: &Stmt) -> bool {
    stmt.args.is_empty()
        && stmt.results.len() == 1
        && matches!(stmt.op, Op::Push(_) | Op::Prim(..))
        && graph.is_movable(stmt)
}

impl Planner<'_> {
    /// The statement of this block that makes nothing but `val`, if that has one use.
    fn definition(&self, val: Val) -> Option<usize> {
        let place = self.usage.definition(val, self.block)?;
        (self.usage.total(val) == 1 && self.graph[self.block].stmts[place].results.len() == 1).then_some(place)
    }

    /// Gives whether the statement or one of the operands that it takes in may fail. `waiting` counts the statements
    /// around it that have other operands on the stack already.
    fn claim_operands(&mut self, place: usize, waiting: usize) -> bool {
        let mut may_fail = self.ordered.pop_if(|last| *last == place).is_some();
        let stmts = &self.graph[self.block].stmts;
        for (index, &arg) in stmts[place].args.iter().enumerate() {
            let waiting = waiting + usize::from(index + 1 < stmts[place].args.len());
            if let Some(operand) = self.definition(arg)
                && (waiting <= MAX_WAITING || stmts[operand].args.is_empty())
                && (self.ordered.last() == Some(&operand) || self.graph.is_movable(&stmts[operand]))
                && (is_push(self.graph, &stmts[operand])
                    || !self.graph.choices.decide(Choice::Early(arg), !self.reorders))
            {
                let operand_may_fail = recurse(|| self.claim_operands(operand, waiting));
                self.roles[operand] = Role::Operand { may_fail: operand_may_fail };
                may_fail |= operand_may_fail;
            }
        }
        may_fail
    }
}
