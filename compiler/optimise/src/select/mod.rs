//! Instruction selection: turns floating values into statements, one closed function at a time.
//!
//! ```text
//! yield (n, Cdr(store))        becomes        new = UPDATE 1 n, store; yield new
//! ```
//!
//! [`combs`] decides which records are taken apart into stack slots, [`recipe`] chooses the instructions for each
//! value, and this module places them. A value is made anew at each use (rematerialised), unless it is smaller to make
//! it once, in the innermost block around all its uses.

mod combs;
mod recipe;

use crate::choices::Choice;
use crate::cost::LOAD;
use crate::graph::{BlockId, Graph, Op, Stmt, Test, Vals};
use crate::nesting::Nesting;
use crate::value::{Val, ValMap};
use crate::view::Branch;
use combs::Combs;
use recipe::{Kind, RecipeId, Recipes};
use source::{Span, recurse};

/// More shared literals might fill the stack.
const MAX_LITERALS: usize = 256;

struct Selector<'a> {
    graph: &'a mut Graph,
    shares: bool,
    nesting: Nesting,
    combs: Combs,
    recipes: Recipes,
    /// Every operand of the current function, with its block.
    uses: Vec<(Val, BlockId)>,
    /// Those that an arm yields.
    yielded: Vec<Val>,
    /// How deep the block that binds a value is; kept for those with tickets.
    depths: ValMap<u32>,
    functions: Vec<BlockId>,
    demands: Vec<Demand>,
    made: Vec<Vals>,
    /// The new statements of each block around the current place, the outermost first.
    open: Vec<Vec<Stmt>>,
    /// Emptied lists, whose memory `open` uses again.
    spare: Vec<Vec<Stmt>>,
    base_depth: u32,
    /// How many literals of the current function are worth sharing.
    literals: usize,
}

/// The uses of one recipe.
#[derive(Clone, Copy, Default)]
struct Demand {
    count: usize,
    /// The uses that are yields of arms, which cost nothing if the value is in its place already.
    yields: usize,
    block: Option<BlockId>,
    is_shared: bool,
    /// For a shared value that has been made, its place in [`Selector::made`].
    made: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Selection {
    /// Whether to make a value once wherever that is smaller. If not, only very long values are.
    pub shares: bool,
    pub opening: Opening,
}

/// How far records are taken apart into stack slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Opening {
    #[default]
    ByCost,
    Least,
    Most,
}

pub fn select(graph: &mut Graph, root: BlockId, Selection { shares, opening }: Selection) {
    let mut selector = Selector {
        nesting: Nesting::new(root, graph.block_count()),
        graph,
        shares,
        combs: Combs::new(opening),
        recipes: Recipes::default(),
        uses: Vec::new(),
        yielded: Vec::new(),
        depths: ValMap::default(),
        functions: vec![root],
        demands: Vec::new(),
        made: Vec::new(),
        open: Vec::new(),
        spare: Vec::new(),
        base_depth: 0,
        literals: 0,
    };
    while let Some(function) = selector.functions.pop() {
        selector.function(function);
    }
}

impl Selector<'_> {
    fn function(&mut self, body: BlockId) {
        self.recipes.clear();
        self.demands.clear();
        self.made.clear();
        self.literals = 0;
        self.base_depth = self.nesting.depth(body);
        self.gather(body);
        self.combs.plan(self.graph, self.uses.iter().map(|&(val, _)| val));
        for index in 0..self.uses.len() {
            let (val, block) = self.uses[index];
            let recipe = self.recipes.of(self.graph, &mut self.combs, val);
            self.demands.resize(self.recipes.len(), Demand::default());
            self.demand(recipe, 1, block);
        }
        for val in self.yielded.drain(..) {
            self.demands[self.recipes.of(self.graph, &mut self.combs, val)].yields += 1;
        }
        (0..self.recipes.len()).rev().for_each(|recipe| self.settle(recipe));
        self.uses = Vec::new();
        self.rewrite(body);
    }

    fn gather(&mut self, block: BlockId) {
        let depth = self.nesting.depth(block);
        let mut stmts = std::mem::take(&mut self.graph[block].stmts);
        for &bound in self.graph[block].params.iter().chain(stmts.iter().flat_map(|stmt| &stmt.results)) {
            if !self.graph.is_dupable(bound) {
                *self.depths.at(bound) = depth;
            }
        }
        stmts.retain(|stmt| {
            if stmt.reads_context() {
                self.recipes.repeat(self.graph, stmt);
                return false;
            }
            self.uses.extend(stmt.args.iter().map(|&arg| (arg, block)));
            if self.shares
                && let Some(branch @ Branch { test: Test::Or, .. }) = stmt.as_branch()
            {
                self.recipes.keep_tested(self.graph, branch, &stmt.results);
            }
            for &inner in stmt.op.blocks() {
                self.nesting.add(inner, stmt.op, block);
                match stmt.op {
                    Op::Lambda(_) => self.functions.push(inner),
                    _ => recurse(|| self.gather(inner)),
                }
                if let (Op::Branch(..), Some(yields)) = (stmt.op, &self.graph[inner].yields) {
                    self.yielded.extend(yields);
                }
            }
            true
        });
        self.uses.extend(self.graph[block].yields.iter().flatten().map(|&val| (val, block)));
        self.graph[block].stmts = stmts;
    }

    fn demand(&mut self, recipe: RecipeId, count: usize, block: BlockId) {
        let demand = &mut self.demands[recipe];
        demand.count = demand.count.saturating_add(count);
        if !matches!(self.recipes[recipe].kind, Kind::Bound) {
            demand.block = Some(demand.block.map_or(block, |old| self.nesting.common(old, block)));
        }
    }

    /// Decides whether to make a value once, now that all its uses are known.
    fn settle(&mut self, id: RecipeId) {
        let (Demand { count, yields, block: Some(mut block), .. }, recipe) = (self.demands[id], &self.recipes[id])
        else {
            return;
        };
        let is_dupable = self.graph.is_dupable(recipe.val);
        let is_shared = match recipe.kind {
            Kind::Unpair(_) => true,
            Kind::Made(Op::Get(_)) if count > 1 && self.combs.is_sole_part(self.graph, recipe.val) => true,
            Kind::Made(op) if is_dupable => {
                // A constant that many arms yield can lie in the result's slot from the start.
                let is_carried = matches!(op, Op::Push(_)) && yields >= 3 && 5 * yields >= count;
                let (loads, clearing) = match op {
                    _ if is_carried => (count - yields, 4),
                    Op::Push(_) => (count, 2),
                    _ => (count, 1),
                };
                let once = recipe.size.saturating_add(loads.saturating_mul(LOAD)) + clearing;
                let pays = once < count.saturating_mul(recipe.size) && (self.shares || recipe.size > 100);
                let pays = count > 1 && self.graph.choices.decide(Choice::Sharing(recipe.val), pays);
                let is_literal = pays && matches!(op, Op::Push(_));
                self.literals += usize::from(is_literal);
                pays && (!is_literal || self.literals <= MAX_LITERALS)
            }
            _ => false,
        };
        if is_shared && !is_dupable {
            block = self.nesting.outside_loops(block, self.depths.get(self.graph.root(recipe.val)), false);
        }
        self.demands[id] = Demand { count, yields, block: Some(block), is_shared, made: None };
        for part in recipe.parts.clone() {
            self.demand(part, if is_shared { 1 } else { count }, block);
        }
    }

    fn rewrite(&mut self, block: BlockId) {
        let stmts = std::mem::take(&mut self.graph[block].stmts);
        let level = self.open.len();
        self.open.push(self.spare.pop().unwrap_or_default());
        let mut span = Span::NONE;
        for mut stmt in stmts {
            span = stmt.span;
            self.operands(&mut stmt.args, level, span);
            if !matches!(stmt.op, Op::Lambda(_)) {
                stmt.op.blocks().iter().for_each(|&inner| recurse(|| self.rewrite(inner)));
            }
            self.open[level].push(stmt);
        }
        let mut yields = self.graph[block].yields.take();
        if let Some(yields) = &mut yields {
            self.operands(yields, level, span);
        }
        let mut list = self.open.pop().expect("this block has opened a list");
        self.graph[block].yields = yields;
        // The outermost list is the longest, and is not worth copying.
        self.graph[block].stmts = if level == 0 { std::mem::take(&mut list) } else { list.split_off(0) };
        self.spare.push(list);
    }

    fn operands(&mut self, vals: &mut [Val], level: usize, span: Span) {
        for val in vals.iter_mut().rev() {
            let recipe = self.recipes.of(self.graph, &mut self.combs, *val);
            *val = self.make(recipe, level, span)[0];
        }
    }

    fn make(&mut self, id: RecipeId, mut level: usize, mut span: Span) -> Vals {
        let (demand, recipe) = (&self.demands[id], &self.recipes[id]);
        let (is_shared, val, mut parts) = (demand.is_shared, recipe.val, recipe.parts.clone());
        if let Some(made) = demand.made {
            return Vals::from_slice(&self.made[made as usize]);
        } else if is_shared && let Some(block) = demand.block {
            level = (self.nesting.depth(block) - self.base_depth) as usize;
            // Outside the arm that first uses it, it would make coverage count that line as run.
            if !self.shares && level + 1 < self.open.len() {
                span = Span::NONE;
            }
        }
        let (op, results) = match recipe.kind {
            Kind::Bound => return Vals::from_slice(&[val]),
            Kind::Slot(index) => {
                if self.demands[parts[0]].made.is_none() {
                    recurse(|| self.make(parts[0], level, span));
                }
                return self.demands[parts[0]].made.iter().map(|&slots| self.made[slots as usize][index]).collect();
            }
            Kind::Unpair(count) => {
                let slots = self.graph.uncomb(val, count);
                (Op::Unpair, slots.into_iter().map(|slot| self.graph.bound_like(slot)).collect())
            }
            Kind::Made(op) => (op, Vals::from_slice(&[self.graph.bound_like(val)])),
        };
        while op == Op::Pair
            && let Some(&last) = parts.last()
            && self.recipes[last].kind == Kind::Made(Op::Pair)
            && !self.demands[last].is_shared
        {
            parts.pop();
            parts.extend_from_slice(&self.recipes[last].parts);
        }
        let mut args: Vals = parts.iter().rev().map(|&part| recurse(|| self.make(part, level, span))[0]).collect();
        args.reverse();
        self.open[level].push(Stmt { op, args, results: results.clone(), span, site: 0 });
        if is_shared {
            self.demands[id].made = Some(self.made.len() as u32);
            self.made.push(results.clone());
        }
        results
    }
}
