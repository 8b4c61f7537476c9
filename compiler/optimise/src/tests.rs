//! Passes on graphs that are built by hand. `syntax-tests/passes` runs them from source.

use crate::graph::{BlockId, Graph, LoopKind, Op, Stmt, Test, Vals};
use crate::nesting::Nesting;

use crate::value::Val;
use crate::view::Branch;
use crate::{Mode, Optimiser, TypeRef};
use ir::Prim;
use source::Span;

fn stmt(prim: Prim, args: &[Val], result: Val) -> Stmt {
    Stmt::new(Op::prim(prim), args, &[result], Span::NONE)
}

fn block(graph: &mut Graph, params: &[Val], stmts: Vec<Stmt>, yields: &[Val]) -> BlockId {
    graph.block(params, stmts, Some(Vals::from_slice(yields)))
}

fn values<const N: usize>(graph: &mut Graph, ty: TypeRef) -> [Val; N] {
    std::array::from_fn(|_| graph.bound(ty))
}

fn start(graph: Graph, root: BlockId) -> Optimiser {
    Optimiser::start(graph, root, 0).unwrap()
}

/// The listing on one line.
fn text(optimiser: &Optimiser) -> String {
    optimiser.graph.show(optimiser.root).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn an_unused_result_goes_unless_its_statement_can_fail() {
    for (ty, expected) in
        [(TypeRef::INT, "(v0 : int) { yield v0 }"), (TypeRef::MUTEZ, "(v0 : mutez) { v1 = ADD v0, v0 yield v0 }")]
    {
        let mut graph = Graph::default();
        let [x, sum] = values(&mut graph, ty);
        let root = block(&mut graph, &[x], vec![stmt(Prim::Add, &[x, x], sum)], &[x]);
        assert_eq!(text(&start(graph, root)), expected);
    }
}

#[test]
fn a_repeated_statement_reuses_the_first_result() {
    let mut graph = Graph::default();
    let [x, a, b, product] = values(&mut graph, TypeRef::INT);
    let stmts = vec![stmt(Prim::Neg, &[x], a), stmt(Prim::Neg, &[x], b), stmt(Prim::Mul, &[a, b], product)];
    let root = block(&mut graph, &[x], stmts, &[product]);
    let mut optimiser = start(graph, root);
    optimiser.simplify(Mode::Full).unwrap();
    assert_eq!(text(&optimiser), "(v0 : int) { v1 = NEG v0 v2 = MUL v1, v1 yield v2 }");
}

#[test]
fn a_statement_sinks_into_the_one_arm_that_reads_it() {
    let mut graph = Graph::default();
    let ([x, negated, result], condition) = (values(&mut graph, TypeRef::INT), graph.bound(TypeRef::BOOL));
    let arms = [block(&mut graph, &[], vec![], &[negated]), block(&mut graph, &[], vec![], &[x])];
    let branch = Branch { test: Test::Bool, tested: condition, arms }.stmt(&[result], Span::NONE);
    let root = block(&mut graph, &[x, condition], vec![stmt(Prim::Neg, &[x], negated), branch], &[result]);
    let mut optimiser = start(graph, root);
    optimiser.sink().unwrap();
    let expected = "(v0 : int, v1 : bool) { v2 = IF v1 { v3 = NEG v0 yield v3 } else { yield v0 } yield v2 }";
    assert_eq!(text(&optimiser), expected);
}

/// An `ITER` that keeps a sum and a product, of which only the sum is read afterwards.
fn two_accumulators(graph: &mut Graph) -> BlockId {
    let list = graph.types.intern(&michelson::Type::list(michelson::Type::INT));
    let (items, [first, item, sum, product, next_sum, next_product, total, unread]) =
        (graph.bound(list), values(graph, TypeRef::INT));
    let stmts = vec![stmt(Prim::Add, &[item, sum], next_sum), stmt(Prim::Mul, &[item, product], next_product)];
    let body = block(graph, &[item, sum, product], stmts, &[next_sum, next_product]);
    let looped = Stmt::new(Op::Loop(LoopKind::Iter, body), &[items, first, first], &[total, unread], Span::NONE);
    block(graph, &[items, first], vec![looped], &[total])
}

#[test]
fn a_carried_variable_that_only_feeds_itself_goes() {
    let mut graph = Graph::default();
    let root = two_accumulators(&mut graph);
    assert!(text(&start(graph, root)).ends_with("{ v2 = ITER v0, v1 (v3, v4) { v5 = ADD v3, v4 yield v5 } yield v2 }"));
}

#[test]
fn writing_a_loops_view_back_changes_nothing() {
    let mut graph = Graph::default();
    let root = two_accumulators(&mut graph);
    let (before, mut stmt) = (graph.show(root), graph[root].stmts[0].clone());
    let looped = graph.as_loop(&stmt).unwrap();
    assert_eq!((looped.state.len(), looped.item.is_some(), looped.own_result), (2, true, None));
    graph.set_loop(&mut stmt, &looped);
    graph[root].stmts[0] = stmt;
    assert_eq!(graph.show(root), before);
}

#[test]
fn a_pair_of_its_own_halves_is_the_pair() {
    let mut graph = Graph::default();
    let ty = graph.types.pair(TypeRef::INT, TypeRef::INT);
    let pair = graph.bound(ty);
    let (left, right) = graph.halves(pair);
    assert_eq!(graph.pair(left, right), pair);
    assert_ne!(graph.pair(right, left), pair);
}

#[test]
fn the_check_names_the_pass_that_let_a_value_escape() {
    let mut graph = Graph::default();
    let [x, stray] = values(&mut graph, TypeRef::INT);
    let root = block(&mut graph, &[x], vec![], &[stray]);
    let fault = crate::verify::verify(&graph, root, "sink").unwrap_err();
    assert!(fault.message.contains("`sink`") && fault.message.contains("outside its scope"), "{}", fault.message);
}

#[test]
fn the_common_block_is_the_one_that_a_walk_up_finds() {
    let mut graph = Graph::default();
    let blocks: Vec<BlockId> = (0..200).map(|_| block(&mut graph, &[], vec![], &[])).collect();
    let parent = |index: usize| index.saturating_sub(1 + index % 3);
    let mut nesting = Nesting::new(blocks[0], blocks.len());
    for index in 1..blocks.len() {
        nesting.add(blocks[index], Op::Branch(Test::Bool, [blocks[index]; 2]), blocks[parent(index)]);
    }
    for (first, second) in (0..200).flat_map(|first| (0..first).map(move |second| (first, second))) {
        let (mut a, mut b) = (first, second);
        while a != b {
            if a > b { a = parent(a) } else { b = parent(b) }
        }
        assert_eq!(nesting.common(blocks[first], blocks[second]), blocks[a]);
    }
}
