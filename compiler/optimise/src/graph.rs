//! The optimiser's form of a program: nested blocks of statements over values that are assigned once.
//!
//! Constants, constructors and the halves of pairs are no statements. They *float*: each exists once, belongs to no
//! block, and may be named wherever the values that it is made of are in scope (see [`crate::value`]). So a record
//! that is only taken apart is never built. [`crate::select`] turns those that remain into statements at the end.

use crate::choices::Choices;
use crate::types::{TypeRef, TypeTable};
use crate::value::{Def, Val, Values};
use ir::{Effect, Inlining, Prim};
use michelson::Type;
use smallvec::SmallVec;
use source::{Name, Span};
use std::ops::{Index, IndexMut};

pub type Vals = SmallVec<[Val; 4]>;

#[derive(Clone, Default)]
pub struct Graph {
    pub choices: Choices,
    pub types: TypeTable,
    pub(crate) values: Values,
    blocks: Vec<Block>,
    snippets: Vec<Snippet>,
    /// The code is run at once for its value, and is not stored.
    pub(crate) is_expression: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlockId(u32);

#[derive(Clone, Debug)]
pub struct Block {
    /// What is put on the stack on entry, the first on top.
    pub params: Vals,
    pub stmts: Vec<Stmt>,
    /// `None` if the end is never reached: the last statement fails, or the block is never entered.
    pub yields: Option<Vals>,
    /// An upper bound on the effects of its statements.
    pub(crate) effect: Effect,
    /// For the body of a function, whether its calls are inlined.
    pub(crate) inlining: Inlining,
    /// The source marks the function `[@inline]`.
    pub(crate) is_marked: bool,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub op: Op,
    /// The first is the top of the stack, as with `results`.
    pub args: Vals,
    pub results: Vals,
    pub span: Span,
    /// Identifies the chain of `[@inline]` calls that this statement was copied through, as the sum of their hashes.
    /// `outline` shares only statements with the same site, and so does not undo what the attribute asked for.
    pub(crate) site: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Prim(Prim, Option<Name>),
    /// A Michelson instruction that is emitted as it is; see [`Graph::snippet`].
    Snippet(u32),
    /// Runs one of two arms, in Michelson's order. The results are what that arm yields.
    Branch(Test, [BlockId; 2]),
    /// `args` are the value that drives the loop, then the first state; see [`crate::Loop`].
    Loop(LoopKind, BlockId),
    /// The body's parameters are the argument and, if it is recursive, the function itself.
    Lambda(BlockId),
    Exec,
    Apply,

    // The rest stand for floating values, and appear only after selection.
    /// A constant that one instruction makes.
    Push(Val),
    Pair,
    Unpair,
    Get(u32),
    Update(u32),
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Bool,
    Option,
    Or,
    List,
}

/// A loop's state follows the loop's own values in each of four lists: its operands, its body's parameters, its
/// body's yields and its results. [`crate::Loop`] is the view that lines them up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LoopKind {
    /// `LOOP`: the body yields whether to go on.
    While,
    /// `LOOP_LEFT`: the body takes what was under `Left` and yields an `or`. The result is what was under `Right`.
    Left,
    /// `ITER`: the body takes an item.
    Iter,
    /// `MAP`: the body takes an item and yields a new one. The result is the new collection.
    Map,
}

impl LoopKind {
    pub fn takes_item(self) -> bool {
        self != LoopKind::While
    }

    pub fn has_own_yield(self) -> bool {
        self != LoopKind::Iter
    }

    pub fn has_own_result(self) -> bool {
        matches!(self, LoopKind::Left | LoopKind::Map)
    }
}

/// Blocks as they were, so that code can be generated from them in several ways.
pub struct Snapshot(Vec<(BlockId, Block)>);

/// An instruction that the optimiser does not look into.
#[derive(Clone)]
pub struct Snippet {
    pub op: michelson::Op,
    pub(crate) effect: Effect,
    pub(crate) size: usize,
    /// It never returns, so nothing may follow it.
    pub(crate) fails: bool,
    /// It holds a `SELF`, so it cannot stand in a lambda.
    pub(crate) names_self: bool,
}

impl Op {
    pub fn blocks(&self) -> &[BlockId] {
        match self {
            Op::Branch(_, arms) => arms,
            Op::Loop(_, body) | Op::Lambda(body) => std::slice::from_ref(body),
            _ => &[],
        }
    }

    pub(crate) fn blocks_mut(&mut self) -> &mut [BlockId] {
        match self {
            Op::Branch(_, arms) => arms,
            Op::Loop(_, body) | Op::Lambda(body) => std::slice::from_mut(body),
            _ => &mut [],
        }
    }

    /// This operation with its blocks blanked out, to compare or hash it apart from them.
    pub(crate) fn without_blocks(mut self) -> Op {
        self.blocks_mut().fill(BlockId(0));
        self
    }

    pub(crate) const fn prim(prim: Prim) -> Op {
        Op::Prim(prim, None)
    }
}

impl Stmt {
    pub(crate) fn new(op: Op, args: &[Val], results: &[Val], span: Span) -> Stmt {
        Stmt { op, args: Vals::from_slice(args), results: Vals::from_slice(results), span, site: 0 }
    }

    /// Whether it is `SENDER`, `NOW` or the like: constant during a call, and no longer than a `DUP` of its result.
    /// Such a statement is repeated at each use, and its result is never kept on the stack.
    pub(crate) fn reads_context(&self) -> bool {
        let is_short = |prim: Prim| prim.effect() == Effect::Context && prim != Prim::SelfContract;
        self.args.is_empty() && matches!(self.op, Op::Prim(prim, None) if is_short(prim))
    }
}

impl BlockId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Graph {
    pub(crate) fn block(&mut self, params: &[Val], mut stmts: Vec<Stmt>, yields: Option<Vals>) -> BlockId {
        stmts.shrink_to_fit();
        let effect = self.effect_of_all(&stmts);
        let params = Vals::from_slice(params);
        self.blocks.push(Block { params, stmts, yields, effect, inlining: Inlining::ByCost, is_marked: false });
        BlockId(self.blocks.len() as u32 - 1)
    }

    /// The statement that makes a function of `body`.
    pub(crate) fn lambda(&mut self, body: BlockId, result: TypeRef, span: Span) -> Stmt {
        let ty = self.types.lambda(self.type_ref(self[body].argument()), result);
        let function = self.bound_as(ty, Def::Function(body));
        Stmt::new(Op::Lambda(body), &[], &[function], span)
    }

    pub(crate) fn add_snippet(&mut self, snippet: Snippet) -> Op {
        // `Instr`'s equality minds the annotations of an event.
        let instr = michelson::Instr::from(snippet.op.clone());
        let recent = self.snippets.len().saturating_sub(64);
        let same = |old: &Snippet| old.size == snippet.size && michelson::Instr::from(old.op.clone()) == instr;
        let index = self.snippets[recent..].iter().position(same).map(|index| recent + index).unwrap_or_else(|| {
            self.snippets.push(snippet);
            self.snippets.len() - 1
        });
        Op::Snippet(index as u32)
    }

    pub fn snippet(&self, index: u32) -> &Snippet {
        &self.snippets[index as usize]
    }

    /// How many values of the stack can surely be paired, within the protocol's limit on a type.
    pub fn widest_pair(&self) -> usize {
        // Hand-written code has values of its own, whose types are not in the table.
        let has_stack_code = |snippet: &Snippet| match &snippet.op {
            michelson::Op::Verbatim(nodes) => nodes.len() > 1 || nodes.iter().any(|node| !is_blockless(node)),
            _ => false,
        };
        if self.snippets.iter().any(has_stack_code) {
            0
        } else {
            michelson::limits::MAX_TYPE_NODES / (self.types.most_nodes() + 1)
        }
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub fn ty(&self, val: Val) -> &Type {
        &self.types[self.type_ref(val)]
    }

    pub fn is_dupable(&self, val: Val) -> bool {
        self.ty(val).is_dupable()
    }

    /// Whether a statement may be dropped when nothing reads its results, and moved past any other.
    pub fn is_movable(&self, stmt: &Stmt) -> bool {
        self.effect(stmt) < Effect::Fails
    }

    /// Whether nothing can follow a statement.
    pub fn fails(&self, stmt: &Stmt) -> bool {
        match stmt.op {
            Op::Prim(prim, _) => matches!(prim, Prim::Failwith | Prim::Never),
            Op::Snippet(index) => self.snippet(index).fails,
            Op::Branch(_, arms) => arms.iter().all(|&arm| self[arm].yields.is_none()),
            _ => false,
        }
    }

    pub(crate) fn effect(&self, stmt: &Stmt) -> Effect {
        match stmt.op {
            Op::Prim(Prim::Add | Prim::Mul, _) if self.type_ref(stmt.result()) != TypeRef::MUTEZ => Effect::Pure,
            Op::Prim(Prim::Lsl | Prim::Lsr, _) if self.is_safe_shift(stmt.args[1]) => Effect::Pure,
            Op::Prim(prim, _) => prim.effect(),
            Op::Snippet(index) => self.snippet(index).effect,
            Op::Branch(..) if self.fails(stmt) => self.effect_of_blocks(stmt).max(Effect::Fails),
            Op::Branch(..) | Op::Loop(LoopKind::Iter | LoopKind::Map, _) => self.effect_of_blocks(stmt),
            // It may never end, and so run out of gas.
            Op::Loop(..) => self.effect_of_blocks(stmt).max(Effect::Fails),
            Op::Exec => match stmt.as_call().map(|call| self.def(call.function)) {
                Some(Def::Function(body)) => self[body].effect,
                _ => Effect::Ordered,
            },
            _ => Effect::Pure,
        }
    }

    pub(crate) fn effect_of_all(&self, stmts: &[Stmt]) -> Effect {
        stmts.iter().map(|stmt| self.effect(stmt)).max().unwrap_or(Effect::Pure)
    }

    fn effect_of_blocks(&self, stmt: &Stmt) -> Effect {
        stmt.op.blocks().iter().map(|&block| self[block].effect).max().unwrap_or(Effect::Pure)
    }

    fn is_safe_shift(&self, amount: Val) -> bool {
        self.as_int(amount).is_some_and(|bits| *bits <= michelson::limits::MAX_NAT_SHIFT.into())
    }

    /// Visits every statement in a block and below it, outer ones first.
    pub(crate) fn walk(&self, block: BlockId, visit: &mut impl FnMut(&Stmt)) {
        for stmt in &self[block].stmts {
            visit(stmt);
            for &inner in stmt.op.blocks() {
                source::recurse(|| self.walk(inner, visit));
            }
        }
    }

    pub fn statement_count(&self, root: BlockId) -> usize {
        let mut count = 0;
        self.walk(root, &mut |_| count += 1);
        count
    }

    /// A copy of `root` and the blocks within it, unless they have more than `limit` statements.
    pub fn snapshot(&self, root: BlockId, limit: usize) -> Option<Snapshot> {
        let (mut blocks, mut next, mut statements) = (vec![root], 0, 0);
        while let Some(&block) = blocks.get(next) {
            statements += self[block].stmts.len();
            if statements > limit {
                return None;
            }
            blocks.extend(self[block].stmts.iter().flat_map(|stmt| stmt.op.blocks()));
            next += 1;
        }
        Some(Snapshot(blocks.into_iter().map(|block| (block, self[block].clone())).collect()))
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        snapshot.0.iter().for_each(|(id, block)| self[*id] = block.clone());
    }

    /// What the tested value is known to be within an arm, in terms of the parameters of that arm: for the second arm
    /// of an `IF_NONE`, `Some(payload)`.
    pub(crate) fn arm_pattern(&mut self, test: Test, side: usize, ty: TypeRef, params: &[Val]) -> Val {
        let def = match (test, side) {
            (Test::Bool, _) => Def::Bool(side == 0),
            (Test::Option, 0) => Def::None,
            (Test::Option, _) => Def::Some(params[0]),
            (Test::Or, 0) => Def::Left(params[0]),
            (Test::Or, _) => Def::Right(params[0]),
            (Test::List, 0) => Def::Cons(params[0], params[1]),
            (Test::List, _) => Def::Nil,
        };
        self.float(ty, def)
    }

    /// Fresh parameters for an arm of a branch on a value of `ty`.
    pub(crate) fn arm_params(&mut self, test: Test, side: usize, ty: TypeRef) -> Vals {
        let [first, second] = self.types.args(ty);
        let types: &[TypeRef] = match (test, side) {
            (Test::Option, 1) => &[first],
            (Test::Or, _) => &[[first, second][side]],
            (Test::List, 0) => &[first, ty],
            _ => &[],
        };
        types.iter().map(|&ty| self.bound(ty)).collect()
    }

    /// If `val` is a constructor, the side that a branch on it takes, and the values of that arm's parameters.
    pub(crate) fn known_arm(&self, val: Val) -> Option<(usize, Vals)> {
        let (side, parts): (usize, &[Val]) = match self.def(val) {
            Def::Bool(true) | Def::None => (0, &[]),
            Def::Bool(false) | Def::Nil => (1, &[]),
            Def::Left(payload) => (0, &[payload]),
            Def::Some(payload) | Def::Right(payload) => (1, &[payload]),
            Def::Cons(head, tail) => (0, &[head, tail]),
            _ => return None,
        };
        Some((side, Vals::from_slice(parts)))
    }
}

/// Whether an instruction has no block that runs on the stack around it.
fn is_blockless(node: &micheline::Node) -> bool {
    use micheline::Prim::{CreateContract, Lambda, LambdaRec, Push};
    node.as_prim().is_some_and(|(prim, args)| {
        matches!(prim, CreateContract | Lambda | LambdaRec | Push) || args.iter().all(|arg| arg.as_seq().is_none())
    })
}

impl Index<BlockId> for Graph {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

impl IndexMut<BlockId> for Graph {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.index()]
    }
}
