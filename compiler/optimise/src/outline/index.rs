//! Every statement in the order of the text, with a key that is the same for statements that do the same.

use super::repeats::Run;
use crate::census::Census;
use crate::cost::Meter;
use crate::graph::{BlockId, Graph, Op, Stmt};
use crate::value::{Def, Val, ValMap};
use ir::Prim;
use rustc_hash::FxBuildHasher;
use source::recurse;
use std::hash::{BuildHasher, Hash};
use std::mem::discriminant;
use std::ops::Range;

pub(super) struct Index {
    pub items: Vec<Item>,
    /// By value, when it is last used as a whole, and when any part of it is.
    last_uses: Vec<[u32; 2]>,
    /// The statement and the function of each value that only reads the context.
    context: ValMap<Option<(Op, Option<BlockId>)>>,
    /// By block, the index of the first item after it.
    block_ends: Vec<u32>,
}

/// Two hashes of a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key {
    /// The same for statements that differ only in the values that they take from outside.
    pub exact: u64,
    /// The same also if they differ in constants, or in what they read of the context.
    pub loose: u64,
}

impl Key {
    const EMPTY: Key = Key { exact: 0, loose: 0 };

    fn with(self, more: impl Hash + Copy) -> Key {
        Key { exact: mix(self.exact, more), loose: mix(self.loose, more) }
    }

    fn then(self, next: Key) -> Key {
        Key { exact: mix(self.exact, next.exact), loose: mix(self.loose, next.loose) }
    }
}

pub(super) struct Item {
    /// `None` for a statement that cannot stand in a lambda, or end one.
    pub key: Option<Key>,
    pub size: u32,
    pub function: Option<BlockId>,
    block: BlockId,
    place: u32,
    parent: u32,
    /// The index of the first item that is not nested in this one.
    end: u32,
    /// The clock at the last use within it. The clock ticks once for each list of operands or yields.
    pub until: u32,
}

struct Indexer<'a> {
    graph: &'a Graph,
    census: &'a Census,
    index: Index,
    clock: u32,
    /// The body of the current function; `None` if it is recursive, since a lambda within could not call it.
    function: Option<BlockId>,
}

/// How deep into the constructors of an operand a key looks.
const KEY_DEPTH: u32 = 4;

fn mix(key: u64, more: impl Hash) -> u64 {
    FxBuildHasher.hash_one((key, more))
}

impl Index {
    pub fn of(graph: &Graph, census: &Census, root: BlockId) -> Index {
        let index = Index {
            items: Vec::new(),
            last_uses: vec![[0; 2]; graph.value_count()],
            context: ValMap::default(),
            block_ends: vec![0; graph.block_count()],
        };
        let mut indexer = Indexer { graph, census, index, clock: 0, function: Some(root) };
        indexer.block(root, 0);
        let mut index = indexer.index;
        for val in graph.values().rev() {
            let [_, last] = index.last_uses[val.index()];
            if last > 0 && !graph.is_constant(val) {
                let is_half = matches!(graph.def(val), Def::Car(_) | Def::Cdr(_));
                for part in graph.def(val).parts() {
                    let [whole, any] = &mut index.last_uses[part.index()];
                    (*whole, *any) = (if is_half { *whole } else { last.max(*whole) }, last.max(*any));
                }
            }
        }
        index
    }

    /// The item after this one in its block.
    pub fn next(&self, item: u32) -> Option<u32> {
        let Item { end, block, .. } = self.items[item as usize];
        (end < self.block_ends[block.index()]).then_some(end)
    }

    /// The items of a run, with those within them.
    pub fn covered(&self, run: Run) -> Range<usize> {
        run.first as usize..self.items[run.last as usize].end as usize
    }

    /// Where the statements of a run stand.
    pub fn places(&self, run: Run) -> (BlockId, Range<usize>) {
        let (first, last) = (&self.items[run.first as usize], &self.items[run.last as usize]);
        (first.block, first.place as usize..last.place as usize + 1)
    }

    /// The innermost item around `first` whose block also holds the later item `last`.
    pub fn around(&self, mut first: u32, last: u32) -> u32 {
        while self.block_ends[self.items[first as usize].block.index()] <= last {
            first = self.items[first as usize].parent;
        }
        first
    }

    /// If `val` is the result of `SENDER` or the like in `function`, that instruction. A captured one does not count,
    /// since a closure may be run in another call.
    pub fn context(&self, val: Val, function: Option<BlockId>) -> Option<Op> {
        self.context.get(val).filter(|&(_, home)| home == function).map(|(op, _)| op)
    }

    /// Whether the whole of a value is used after `time`, and whether any part is.
    pub fn is_used_after(&self, val: Val, time: u32) -> [bool; 2] {
        self.last_uses.get(val.index()).map_or([false; 2], |uses| uses.map(|last| last > time))
    }
}

impl Indexer<'_> {
    /// Gives the block's key and size.
    fn block(&mut self, id: BlockId, parent: u32) -> (Option<Key>, usize) {
        let (block, mut key, mut size) = (&self.graph[id], Some(Key::EMPTY), 0);
        for (place, stmt) in block.stmts.iter().enumerate() {
            if stmt.reads_context() {
                *self.index.context.at(stmt.result()) = Some((stmt.op, self.function));
                continue;
            }
            let item = self.index.items.len();
            self.index.items.push(Item {
                key: None,
                size: 0,
                function: self.function,
                block: id,
                place: place as u32,
                parent,
                end: 0,
                until: 0,
            });
            let (own_key, own_size) = self.stmt(stmt, item as u32);
            let end = self.index.items.len() as u32;
            let item = &mut self.index.items[item];
            item.key = match (own_key, self.function) {
                (Some(key), Some(body)) if !self.graph.fails(stmt) => Some(key.with(body)),
                _ => None,
            };
            (item.size, item.end, item.until) = (own_size.min(1 << 24) as u32, end, self.clock);
            (key, size) = (key.zip(own_key).map(|(key, own)| key.then(own)), size + own_size);
        }
        self.index.block_ends[id.index()] = self.index.items.len() as u32;
        let yields = block.yields.as_deref().unwrap_or(&[]);
        let mut meter = Meter::new(self.graph, self.census, usize::MAX);
        yields.iter().for_each(|&val| meter.operand(val));
        (self.operands(key, yields), size + meter.bytes)
    }

    fn stmt(&mut self, stmt: &Stmt, item: u32) -> (Option<Key>, usize) {
        let is_barred = match stmt.op {
            Op::Lambda(_) | Op::Prim(Prim::SelfContract, _) => true,
            Op::Snippet(snippet) => self.graph.snippet(snippet).names_self,
            _ => stmt.results.iter().any(|&result| !self.graph.is_dupable(result)),
        };
        // The copies that `[@inline]` asks for stay apart. One instruction or failure may be shared, as a literal is.
        let is_long = matches!(stmt.op, Op::Snippet(_) | Op::Prim(Prim::Contract | Prim::View | Prim::Unpack, _));
        let is_single = is_long || stmt.op == Op::prim(Prim::Failwith) || self.is_guard(stmt);
        let key = Key::EMPTY.with((if is_single { 0 } else { stmt.site }, stmt.op.without_blocks()));
        let key = stmt.results.iter().fold(key, |key, &result| key.with(self.graph.type_ref(result)));
        let mut key = self.operands((!is_barred).then_some(key), &stmt.args);
        let mut size = Meter::new(self.graph, self.census, usize::MAX).without_blocks(stmt);
        let outer = self.function;
        if let Op::Lambda(body) = stmt.op {
            self.function = self.graph[body].itself().is_none().then_some(body);
        }
        for &inner in stmt.op.blocks() {
            let (inner_key, inner_size) = recurse(|| self.block(inner, item));
            (key, size) = (key.zip(inner_key).map(|(key, inner)| key.then(inner)), size + inner_size);
        }
        self.function = outer;
        (key, size)
    }

    fn is_guard(&self, stmt: &Stmt) -> bool {
        let Op::Branch(_, arms) = stmt.op else { return false };
        arms.iter().all(|&arm| self.graph[arm].stmts.len() == usize::from(self.graph[arm].yields.is_none()))
    }

    fn operands(&mut self, key: Option<Key>, vals: &[Val]) -> Option<Key> {
        self.clock += 1;
        vals.iter().for_each(|val| self.index.last_uses[val.index()] = [self.clock; 2]);
        if !vals.iter().all(|&val| self.graph.is_dupable(val)) {
            return None;
        }
        Some(vals.iter().fold(key?, |key, &val| self.operand(key, val, KEY_DEPTH)))
    }

    fn operand(&self, key: Key, val: Val, depth: u32) -> Key {
        let as_input = |exact: u64| Key { exact, loose: mix(key.loose, self.graph.type_ref(val)) };
        match self.graph.def(val) {
            Def::Function(_) => key.with(val),
            _ if self.graph.is_constant(val) => as_input(mix(key.exact, val)),
            def if depth == 0 || matches!(def, Def::Bound | Def::Car(_) | Def::Cdr(_)) => {
                as_input(mix(key.exact, (self.graph.type_ref(val), self.index.context(val, self.function))))
            }
            def => def.parts().fold(key.with(discriminant(&def)), |key, part| self.operand(key, part, depth - 1)),
        }
    }
}
