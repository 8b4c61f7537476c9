//! Typed views of statements and blocks. A statement keeps its operands and results in plain lists, in the order of
//! the Michelson stack, so that most passes can treat all statements alike. A view names the parts of one kind.

use crate::graph::{Block, BlockId, Graph, LoopKind, Op, Stmt, Test, Vals};
use crate::value::Val;
use smallvec::SmallVec;
use source::Span;

/// An `IF`, `IF_NONE`, `IF_LEFT` or `IF_CONS`.
#[derive(Clone, Copy)]
pub struct Branch {
    pub test: Test,
    pub tested: Val,
    /// In Michelson's order. An index into this array is called a *side*.
    pub arms: [BlockId; 2],
}

/// An `EXEC`.
#[derive(Clone, Copy)]
pub struct Call {
    pub function: Val,
    pub argument: Val,
}

/// A `LOOP`, `LOOP_LEFT`, `ITER` or `MAP`. [`LoopKind`] says which of the optional parts each has.
#[derive(Clone)]
pub struct Loop {
    pub kind: LoopKind,
    pub body: BlockId,
    /// What the instruction takes: the first condition, the first `or`, or the collection.
    pub driver: Val,
    /// What the instruction hands to the body on each turn.
    pub item: Option<Val>,
    /// What the body hands back to the instruction. A body that always fails has none.
    pub own_yield: Option<Val>,
    /// What the instruction leaves on the stack.
    pub own_result: Option<Val>,
    pub state: SmallVec<[Carried; 4]>,
}

/// A loop-carried variable, under its four names.
#[derive(Clone, Copy)]
pub struct Carried {
    /// Before the loop.
    pub first: Val,
    /// At the start of a turn.
    pub param: Val,
    /// At the end of a turn. In a body that always fails it is `param`.
    pub next: Val,
    /// After the loop.
    pub result: Val,
}

impl Branch {
    pub(crate) fn stmt(self, results: &[Val], span: Span) -> Stmt {
        Stmt::new(Op::Branch(self.test, self.arms), &[self.tested], results, span)
    }

    /// The branch that does the same when it is given the opposite condition.
    pub(crate) fn flipped(self, opposite: Val) -> Branch {
        Branch { test: self.test, tested: opposite, arms: [self.arms[1], self.arms[0]] }
    }
}

impl Stmt {
    pub fn as_branch(&self) -> Option<Branch> {
        let Op::Branch(test, arms) = self.op else { return None };
        Some(Branch { test, tested: self.operand(), arms })
    }

    /// Turns this statement into `branch`, with the same results.
    pub(crate) fn set_branch(&mut self, branch: Branch) {
        self.op = Op::Branch(branch.test, branch.arms);
        self.args = Vals::from_slice(&[branch.tested]);
    }

    pub fn as_call(&self) -> Option<Call> {
        match (self.op, &self.args[..]) {
            (Op::Exec, &[argument, function]) => Some(Call { function, argument }),
            _ => None,
        }
    }

    pub(crate) fn set_call(&mut self, call: Call) {
        self.args = Vals::from_slice(&[call.argument, call.function]);
    }

    /// The operand of a statement that has exactly one.
    pub fn operand(&self) -> Val {
        debug_assert_eq!(self.args.len(), 1);
        self.args[0]
    }

    /// The result of a statement that has exactly one.
    pub fn result(&self) -> Val {
        debug_assert_eq!(self.results.len(), 1);
        self.results[0]
    }

    /// Where one of this statement's results stands among them, and so among the yields of each arm.
    pub(crate) fn index_of(&self, result: Val) -> usize {
        self.results.iter().position(|&own| own == result).expect("the value is a result of this statement")
    }
}

impl Block {
    /// The argument of the function that this block is the body of.
    pub fn argument(&self) -> Val {
        self.params[0]
    }

    /// In the body of a recursive function, the name by which it calls itself.
    pub fn itself(&self) -> Option<Val> {
        self.params.get(1).copied()
    }

    /// What the function that this block is the body of returns, unless it always fails.
    pub fn returned(&self) -> Option<Val> {
        self.yields.as_ref().map(|yields| yields[0])
    }

    /// What was under the `Some`, `Left` or `Right` that this arm matches.
    pub fn payload(&self) -> Val {
        self.params[0]
    }
}

impl Graph {
    pub fn as_loop(&self, stmt: &Stmt) -> Option<Loop> {
        let Op::Loop(kind, body) = stmt.op else { return None };
        let block = &self[body];
        let (&driver, firsts) = stmt.args.split_first().expect("a loop has a driver");
        let (item, params) = block.params.split_at(usize::from(kind.takes_item()));
        let (own_result, results) = stmt.results.split_at(usize::from(kind.has_own_result()));
        let (own_yield, nexts) = match &block.yields {
            Some(yields) => yields.split_at(usize::from(kind.has_own_yield())),
            None => (&[][..], params),
        };
        let carried = |index: usize| Carried {
            first: firsts[index],
            param: params[index],
            next: nexts[index],
            result: results[index],
        };
        Some(Loop {
            kind,
            body,
            driver,
            item: item.first().copied(),
            own_yield: own_yield.first().copied(),
            own_result: own_result.first().copied(),
            state: (0..firsts.len()).map(carried).collect(),
        })
    }

    /// Turns `stmt` into the loop `new`, and sets the parameters and yields of its body to match.
    pub(crate) fn set_loop(&mut self, stmt: &mut Stmt, new: &Loop) {
        let list = |own: Option<Val>, part: fn(&Carried) -> Val| -> Vals {
            own.into_iter().chain(new.state.iter().map(part)).collect()
        };
        stmt.op = Op::Loop(new.kind, new.body);
        stmt.args = list(Some(new.driver), |carried| carried.first);
        stmt.results = list(new.own_result, |carried| carried.result);
        let body = &mut self[new.body];
        body.params = list(new.item, |carried| carried.param);
        if body.yields.is_some() {
            body.yields = Some(list(new.own_yield, |carried| carried.next));
        }
    }
}
