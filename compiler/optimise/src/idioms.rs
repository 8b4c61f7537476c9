//! Shorter ways to write common tests. They come after `simplify`, since they hide the constants that it looks for, and
//! before `outline`, which might put half of a test in a lambda.
//!
//! | Before | After |
//! | --- | --- |
//! | `if x = 0tez then a else b` | `match ediv x x with None -> a \| Some _ -> b` |
//! | `if n = 0n then None else Some n` | `Option.map (fun m -> m + 1n) (is_nat (n - 1))` |
//! | `match o with None -> true \| Some _ -> false` | `o = None` |
//! | `match l with [] -> true \| _ -> false` | `List.length l = 0n` |
//! | `x < 1`, or another test | `x - 1 < 0`, with no `PUSH` |
//! | `0tez`, after a guard that the amount is zero | `AMOUNT` |

use crate::census::Census;
use crate::graph::{BlockId, Graph, LoopKind, Op, Stmt, Test, Vals};
use crate::simplify::mirrored;
use crate::types::TypeRef;
use crate::value::{Def, Val, ValMap};
use crate::view::Branch;
use ir::Prim;
use num_traits::ToPrimitive;
use source::{Span, recurse};

/// How many statements back the maker of an operand is looked for.
const REACH: usize = 8;
/// A `NONE` of a longer type takes more bytes than a branch.
const MAX_TYPE_BYTES: usize = 18;

struct Rewriter<'a> {
    graph: &'a mut Graph,
    census: &'a Census,
    /// The function in which each result of `AMOUNT` is read. A closure may be run in another call.
    amounts: ValMap<Option<BlockId>>,
    function: BlockId,
    is_amount_zero: bool,
    /// The new statements of the current block.
    out: Vec<Stmt>,
    span: Span,
    site: u32,
    changed: bool,
}

/// Gives whether anything changed. What it replaces is left for the census to remove.
pub(crate) fn rewrite(graph: &mut Graph, root: BlockId, census: &Census) -> bool {
    let mut rewriter = Rewriter {
        graph,
        census,
        amounts: ValMap::default(),
        function: root,
        is_amount_zero: false,
        out: Vec::new(),
        span: Span::NONE,
        site: 0,
        changed: false,
    };
    rewriter.block(root);
    rewriter.changed
}

impl Rewriter<'_> {
    fn block(&mut self, block: BlockId) {
        let stmts = std::mem::take(&mut self.graph[block].stmts);
        let outer = std::mem::replace(&mut self.out, Vec::with_capacity(stmts.len()));
        let (function, is_amount_zero) = (self.function, self.is_amount_zero);
        for stmt in stmts {
            if let Op::Lambda(body) = stmt.op {
                let around = (std::mem::replace(&mut self.function, body), std::mem::take(&mut self.is_amount_zero));
                recurse(|| self.block(body));
                (self.function, self.is_amount_zero) = around;
            } else {
                stmt.op.blocks().iter().for_each(|&inner| recurse(|| self.block(inner)));
            }
            self.stmt(stmt);
        }
        (self.function, self.is_amount_zero) = (function, is_amount_zero);
        self.graph[block].stmts = std::mem::replace(&mut self.out, outer);
    }

    fn stmt(&mut self, mut stmt: Stmt) {
        (self.span, self.site) = (stmt.span, stmt.site);
        let is_changed = match (stmt.op, stmt.as_branch()) {
            (_, Some(branch @ Branch { test: Test::Bool, .. })) => self.zero_test(&mut stmt, branch),
            (_, Some(branch)) => self.emptiness(&mut stmt, branch),
            (Op::Prim(Prim::Amount, _), _) => {
                *self.amounts.at(stmt.result()) = Some(self.function);
                None
            }
            (Op::Prim(Prim::TransferTokens, _), _) => self.amount_for_zero(&mut stmt),
            (Op::Prim(test, _), _) => self.comparison_with_one(&mut stmt, test),
            _ => None,
        };
        self.changed |= is_changed.is_some();
        self.out.push(stmt);
    }

    fn emit(&mut self, prim: Prim, args: &[Val], ty: TypeRef) -> Val {
        let result = self.graph.bound(ty);
        self.out.push(Stmt { site: self.site, ..Stmt::new(Op::prim(prim), args, &[result], self.span) });
        result
    }

    /// The primitive that makes `val` for one use, with its operands.
    fn sole_maker(&self, val: Val) -> Option<(Prim, Vals)> {
        let maker = self.out.iter().rev().take(REACH).find(|stmt| stmt.results[..] == [val])?;
        let Op::Prim(prim, _) = maker.op else { return None };
        (self.census.uses(val) == 1).then(|| (prim, maker.args.clone()))
    }

    /// Sees `test` on `order` as a test on a value and a small constant, in that order.
    fn with_constant(&self, test: Prim, order: Val) -> Option<(Prim, Val, i8)> {
        let mirror = mirrored(test)?;
        let (Prim::Compare, operands) = self.sole_maker(order)? else { return None };
        let small = |val: Val| self.graph.as_int(val)?.to_i8();
        match (small(operands[0]), small(operands[1])) {
            (None, Some(constant)) => Some((test, operands[0], constant)),
            (Some(constant), None) => Some((mirror, operands[1], constant)),
            _ => None,
        }
    }

    fn comparison_with_one(&mut self, stmt: &mut Stmt, test: Prim) -> Option<()> {
        let (test, number, 1) = self.with_constant(test, *stmt.args.first()?)? else { return None };
        if ![TypeRef::INT, TypeRef::NAT].contains(&self.graph.type_ref(number)) {
            return None;
        }
        let less_one = self.predecessor(number);
        (stmt.op, stmt.args[0]) = (Op::prim(test), less_one);
        Some(())
    }

    /// `NOT x` is `-x - 1`.
    fn predecessor(&mut self, number: Val) -> Val {
        let negated = self.emit(Prim::Neg, &[number], TypeRef::INT);
        self.emit(Prim::Not, &[negated], TypeRef::INT)
    }

    /// A branch on whether a nat or an amount is zero.
    fn zero_test(&mut self, stmt: &mut Stmt, branch: Branch) -> Option<()> {
        let (test, operands) = self.sole_maker(branch.tested)?;
        let sign = *operands.first()?;
        let (test, number) = match (self.with_constant(test, sign), self.sole_maker(sign)) {
            (Some((test, amount, 0)), _) if self.graph.type_ref(amount) == TypeRef::MUTEZ => (test, amount),
            (_, Some((Prim::Int, nat))) if self.graph.type_ref(nat[0]) == TypeRef::NAT => (test, nat[0]),
            _ => return None,
        };
        let [zero, other] = match test {
            Prim::Eq | Prim::Le => branch.arms,
            Prim::Neq | Prim::Gt => [branch.arms[1], branch.arms[0]],
            _ => return None,
        };
        if self.graph.type_ref(number) == TypeRef::NAT {
            return self.unless_zero(stmt, number, [zero, other]);
        }
        let both = self.graph.types.pair(TypeRef::NAT, TypeRef::MUTEZ);
        let quotient = self.graph.types.option(both);
        let tested = self.emit(Prim::Ediv, &[number; 2], quotient);
        self.graph[other].params = Vals::from_slice(&[self.graph.bound(both)]);
        stmt.set_branch(Branch { test: Test::Option, tested, arms: [zero, other] });
        self.is_amount_zero |= self.amounts.get(number) == Some(self.function) && self.graph[other].yields.is_none();
        Some(())
    }

    fn unless_zero(&mut self, stmt: &mut Stmt, nat: Val, arms: [BlockId; 2]) -> Option<()> {
        if self.only_yields(arms)? != [Def::None, Def::Some(nat)] {
            return None;
        }
        let less_one = self.predecessor(nat);
        let tested = self.emit(Prim::IsNat, &[less_one], self.graph.type_ref(stmt.result()));
        let (item, outer) = (self.graph.bound(TypeRef::NAT), std::mem::take(&mut self.out));
        let negated = self.emit(Prim::Not, &[item], TypeRef::INT);
        let again = self.emit(Prim::Abs, &[negated], TypeRef::NAT);
        let stmts = std::mem::replace(&mut self.out, outer);
        let body = self.graph.block(&[item], stmts, Some(Vals::from_slice(&[again])));
        (stmt.op, stmt.args[0]) = (Op::Loop(LoopKind::Map, body), tested);
        Some(())
    }

    /// What each arm gives, if it gives one value and does nothing else.
    fn only_yields(&self, arms: [BlockId; 2]) -> Option<[Def; 2]> {
        let only = |arm: BlockId| match (&self.graph[arm].stmts[..], self.graph[arm].yields.as_deref()) {
            ([], Some(&[val])) => Some(self.graph.def(val)),
            _ => None,
        };
        Some([only(arms[0])?, only(arms[1])?])
    }

    /// A branch that only says whether an option or a list is empty.
    fn emptiness(&mut self, stmt: &mut Stmt, Branch { test, tested, arms }: Branch) -> Option<()> {
        let [Def::Bool(first), Def::Bool(second)] = self.only_yields(arms)? else { return None };
        let ty = self.graph.ty(tested);
        let (sign, if_empty) = match test {
            _ if first == second || !ty.is_dupable() => return None,
            Test::Option if ty.is_comparable() && ty.size() <= MAX_TYPE_BYTES => {
                let none = self.graph.float(self.graph.type_ref(tested), Def::None);
                (self.emit(Prim::Compare, &[none, tested], TypeRef::INT), first)
            }
            Test::List => {
                let size = self.emit(Prim::Size, &[tested], TypeRef::NAT);
                (self.emit(Prim::Int, &[size], TypeRef::INT), second)
            }
            _ => return None,
        };
        (stmt.op, stmt.args[0]) = (Op::prim(if if_empty { Prim::Eq } else { Prim::Neq }), sign);
        Some(())
    }

    fn amount_for_zero(&mut self, transfer: &mut Stmt) -> Option<()> {
        if !self.is_amount_zero || self.graph.as_int(transfer.args[1])?.bits() > 0 {
            return None;
        }
        transfer.args[1] = self.emit(Prim::Amount, &[], TypeRef::MUTEZ);
        Some(())
    }
}
