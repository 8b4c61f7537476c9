//! Code for blocks and statements. A last use moves a value and any other copies it; a value that is no longer needed
//! stays where it is, as junk, until it is on top or in the way.

use crate::Options;

use crate::model::{self, Model, Slot};
use crate::style::Style;
use crate::trees::{self, Role};
use crate::usage::Usage;
use michelson::{Instr, Op as M};
use optimise::{BlockId, Choice, Graph, Op, Stmt, Val};
use peephole::shuffle::{self, Move, Source};
use smallvec::SmallVec;
use source::{Diagnostic, Span, recurse};
use std::mem::replace;

pub(crate) type Done<T = ()> = Result<T, Diagnostic>;
pub(crate) type Sources = SmallVec<[Source; 16]>;

/// Junk is cleared from a stack that has this much.
const MAX_JUNK: usize = 40;

pub(crate) struct Generator<'a> {
    pub graph: &'a Graph,
    pub usage: Usage,
    pub optimise: bool,
    pub style: Style,
    /// The code may be packed or stored, so hand-written parts stay as written.
    pub in_lambda: bool,
    pub model: Model,
    pub block: BlockId,
    pub roles: Vec<Role>,
    pub span: Span,
    /// The last `COMPARE` took its operands the other way round, for the test that follows to make up for.
    pub is_mirrored: bool,
    pub ids: u32,
}

/// A block whose statements have been emitted, but not the shuffle that puts its yields where they are wanted.
pub(crate) struct Ending {
    pub block: BlockId,
    pub model: Model,
    /// Where each yield is. A `Fresh` one is the index of a `PUSH` that is left for the shuffle. `None` if the block
    /// fails.
    pub yields: Option<Sources>,
}

impl<'a> Generator<'a> {
    pub fn new(graph: &'a Graph, root: BlockId, options: Options) -> Self {
        let Options { optimise, style, in_lambda, span } = options;
        Generator {
            graph,
            usage: Usage::of(graph, root),
            optimise,
            style,
            in_lambda,
            model: Model::default(),
            block: root,
            roles: Vec::new(),
            span,
            is_mirrored: false,
            ids: 0,
        }
    }

    /// The code of a closed block, from its parameters to its one yield.
    pub fn function(&mut self, body: BlockId) -> Done<Vec<Instr>> {
        let ending = self.run(body, Vec::new(), usize::MAX)?;
        let target = ending.yields.clone().unwrap_or_else(Sources::new);
        Ok(self.finish(ending, &target)?.code)
    }

    /// Runs a block's statements on `slots` with its first `pushed` parameters on top.
    pub fn run(&mut self, block: BlockId, slots: Vec<Slot>, pushed: usize) -> Done<Ending> {
        let roles = trees::plan(self.graph, &self.usage, block, self.optimise);
        let outer = (
            replace(&mut self.model, Model::with(slots)),
            replace(&mut self.block, block),
            replace(&mut self.roles, roles),
        );
        let params = &self.graph[block].params;
        self.push_all(&params[..pushed.min(params.len())]);
        let yields = recurse(|| self.stmts())?;
        (self.block, self.roles) = (outer.1, outer.2);
        Ok(Ending { block, model: replace(&mut self.model, outer.0), yields })
    }

    /// Shuffles the stack at the end of a block into `target`, unless the block fails.
    pub fn finish(&mut self, ending: Ending, target: &[Source]) -> Done<Model> {
        let outer = (replace(&mut self.model, ending.model), replace(&mut self.block, ending.block));
        if ending.yields.is_some() {
            self.perform(&shuffle::plan(self.model.slots.len(), target))?;
        }
        self.block = outer.1;
        Ok(replace(&mut self.model, outer.0))
    }

    fn stmts(&mut self) -> Done<Option<Sources>> {
        let block = &self.graph[self.block];
        self.span = block.stmts.first().map_or(self.span, |first| first.span.or(self.span));
        self.tidy()?;
        for (place, stmt) in block.stmts.iter().enumerate() {
            if self.roles[place] != Role::Root {
                continue;
            }
            self.roles[place] = Role::Done;
            self.stmt(stmt)?;
            if self.graph.fails(stmt) {
                return Ok(None);
            }
            self.tidy()?;
        }
        let Some(yields) = &block.yields else {
            self.unreachable();
            return Ok(None);
        };
        yields.iter().map(|&val| self.source(val)).collect::<Done<Sources>>().map(Some)
    }

    /// Drops junk from the top, and opens a pair there that is only going to be opened.
    fn tidy(&mut self) -> Done {
        loop {
            self.drop_junk()?;
            let Some(top) = self.model.slots.last().filter(|top| top.ends_after(1)) else { return Ok(()) };
            let fact = self.usage.fact(top.val);
            let Some(place) = fact.opened_by else { return Ok(()) };
            if fact.block != Some(self.block) {
                return Ok(());
            }
            let (stmt, role) = (&self.graph[self.block].stmts[place as usize], &mut self.roles[place as usize]);
            let projects = || {
                self.usage.total(top.val) == 1
                    && self.graph.choices.decide(Choice::Project(top.val), self.style.projects_early)
            };
            if *role == Role::Done || !(stmt.op == Op::Unpair || projects()) {
                return Ok(());
            }
            *role = Role::Done;
            self.stmt(stmt)?;
        }
    }

    fn drop_junk(&mut self) -> Done {
        let (slots, returns) = (&self.model.slots, self.graph[self.block].yields.is_some());
        let (height, limit) = (slots.len(), if returns { MAX_JUNK } else { 10 * MAX_JUNK });
        let is_crowded = height > limit && slots.iter().filter(|slot| slot.is_junk()).count() >= limit;
        let is_untidy = returns && height > 1 && slots[height - 2].is_junk();
        if is_crowded || (is_untidy && self.graph.choices.decide(Choice::Tidy(self.block), self.style.is_tidy)) {
            let reach = if is_crowded {
                height
            } else {
                1 + slots.iter().rev().skip(1).take_while(|slot| slot.is_junk()).count()
            };
            let kept = slots.iter().rev().take(reach).enumerate().filter(|(_, slot)| !slot.is_junk());
            let target: Sources = kept.map(|(depth, _)| Source::At(depth)).collect();
            return self.perform(&shuffle::plan(reach, &target));
        }
        match slots.iter().rev().take_while(|slot| slot.is_junk()).count() {
            count if count > 0 && returns => self.step(Move::Drop { depth: 0, count }),
            _ => Ok(()),
        }
    }

    /// Ends a block that is never entered, in the shortest way that Michelson accepts.
    fn unreachable(&mut self) {
        if !self.model.slots.last().is_some_and(|top| self.graph.ty(top.val).is_pushable()) {
            self.model.emit(M::Unit, 0, self.span);
        }
        self.model.emit(M::Failwith, 0, self.span);
    }

    /// The statement that makes `val`, with its index, if it is to be emitted where `val` is used and has not been
    /// yet.
    pub fn pending(&self, val: Val) -> Option<(&'a Stmt, usize)> {
        let place = self.usage.definition(val, self.block)?;
        matches!(self.roles[place], Role::Operand { .. }).then(|| (&self.graph[self.block].stmts[place], place))
    }

    pub fn source(&self, val: Val) -> Done<Source> {
        match self.pending(val) {
            Some((_, place)) => Ok(Source::Fresh(place)),
            None => self.depth(val).map(Source::At),
        }
    }

    pub fn depth(&self, val: Val) -> Done<usize> {
        self.model.depth(val).ok_or_else(|| Diagnostic::internal(self.span, format!("{val:?} is not on the stack")))
    }

    pub fn new_id(&mut self) -> u32 {
        self.ids += 1;
        self.ids
    }

    pub fn slot(&mut self, val: Val) -> Slot {
        Slot { val, id: self.new_id(), uses: self.usage.total(val), is_held: false }
    }

    /// Notes values as put on the stack, the first on top.
    pub fn push_all(&mut self, vals: &[Val]) {
        for &val in vals.iter().rev() {
            let slot = self.slot(val);
            self.model.slots.push(slot);
        }
    }

    pub fn step(&mut self, step: Move) -> Done {
        if let Move::Push(place) = step {
            let stmt = &self.graph[self.block].stmts[place];
            return self.instruction(stmt);
        }
        let id = self.new_id();
        self.model.step(self.graph, step, id, self.span)
    }

    pub fn perform(&mut self, moves: &[Move]) -> Done {
        moves.iter().try_for_each(|&step| self.step(step))
    }

    /// Runs a statement, and leaves its results on the stack: on top, if it has only one.
    pub fn stmt(&mut self, stmt: &'a Stmt) -> Done {
        self.span = stmt.span.or(self.span);
        if let Some(branch) = stmt.as_branch() {
            return self.branch(stmt, branch);
        } else if let Some(looped) = self.graph.as_loop(stmt) {
            return self.looped(&looped);
        }
        let span = self.span;
        self.operands(stmt)?;
        self.span = span;
        self.instruction(stmt)
    }

    /// Emits a statement whose operands are on top.
    pub fn instruction(&mut self, stmt: &Stmt) -> Done {
        let operands = &self.model.slots[self.model.slots.len() - stmt.args.len()..];
        let (typing, span) = (model::typing(self.graph, operands), stmt.span.or(self.span));
        let op = match stmt.op {
            Op::Lambda(body) => {
                let in_lambda = replace(&mut self.in_lambda, true);
                let code = self.function(body)?.into();
                (self.in_lambda, self.span) = (in_lambda, span);
                let [from, to] = crate::instruction::type_args(self.graph, stmt.result());
                if self.graph[body].itself().is_none() {
                    M::Lambda(from, to, code)
                } else {
                    M::LambdaRec(from, to, code)
                }
            }
            Op::Prim(test, _) if test != ir::Prim::Compare && replace(&mut self.is_mirrored, false) => {
                crate::instruction::plain(optimise::mirrored(test).expect("a test follows a mirrored `COMPARE`"), span)?
            }
            _ => crate::instruction::of(self.graph, stmt, span)?,
        };
        match op {
            M::Verbatim(nodes) if self.optimise && !self.in_lambda => {
                for (place, instr) in nodes.iter().flat_map(michelson::code_from_node).enumerate() {
                    self.model.emit(instr.op, if place == 0 { typing } else { 0 }, span);
                }
            }
            op => self.model.emit(op, typing, span),
        }
        self.model.slots.truncate(self.model.slots.len() - stmt.args.len());
        self.push_all(&stmt.results);
        let mut types = stmt.results.iter().map(|&result| self.graph.ty(result));
        match types.find(|ty| ty.nodes() > michelson::limits::MAX_TYPE_NODES) {
            Some(ty) => Err(optimise::type_too_large(ty, span)),
            None => Ok(()),
        }
    }
}
