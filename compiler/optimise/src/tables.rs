//! Switch conversion: a chain of comparisons that only picks a constant becomes a lookup in a literal map.
//!
//! ```text
//! if x = "a" then 1                       match Map.find_opt x { "a" -> 1; "b" -> 2; "c" -> 3 } with
//! else if x = "b" then 2       becomes    | Some found -> found
//! else if x = "c" then 3                  | None -> other
//! else other
//! ```

use crate::census::Census;
use crate::graph::{BlockId, Graph, Op, Stmt, Test, Vals};
use crate::value::Val;
use crate::view::Branch;
use ir::Prim;
use micheline::Node;
use michelson::{Type, Value};
use source::recurse;
use std::collections::BTreeMap;

/// A shorter chain saves too little.
const MIN_CASES: usize = 3;
/// A longer constant that is also used elsewhere is better shared on the stack than copied into a map.
const MAX_COPIED: usize = 12;

/// One link of a chain: `if subject = key then value else rest`.
struct Case {
    subject: Val,
    key: Val,
    value: Val,
    rest: BlockId,
}

/// Gives whether anything changed.
pub(crate) fn tabulate(graph: &mut Graph, block: BlockId, census: &Census) -> bool {
    let (mut stmts, mut changed) = (std::mem::take(&mut graph[block].stmts), false);
    for index in 0..stmts.len() {
        // The old test is left for the census to remove, and the lookup takes the place of the `EQ`.
        if let Some([lookup, branch]) = table(graph, census, &stmts[..=index]) {
            (stmts[index - 1], stmts[index]) = (lookup, branch);
            changed = true;
        }
        for &inner in stmts[index].op.blocks() {
            changed |= recurse(|| tabulate(graph, inner, census));
        }
    }
    graph[block].stmts = stmts;
    changed
}

/// If `stmts` end in a long enough chain, the `GET` and the `IF_NONE` that do the same.
fn table(graph: &mut Graph, census: &Census, stmts: &[Stmt]) -> Option<[Stmt; 2]> {
    let mut cases = vec![case(graph, census, stmts)?];
    let subject = cases[0].subject;
    let mut otherwise = cases[0].rest;
    while let [_, _, branch] = &graph[otherwise].stmts[..]
        && graph[otherwise].yields.as_ref() == Some(&branch.results)
        && let Some(next) = case(graph, census, &graph[otherwise].stmts)
        && next.subject == subject
    {
        otherwise = next.rest;
        cases.push(next);
    }
    if cases.len() < MIN_CASES {
        return None;
    }
    // Of two cases with one key, the first counts.
    let mut entries: BTreeMap<Value, Node> = BTreeMap::new();
    for case in cases.iter().rev() {
        let entry = Node::prim(micheline::Prim::DElt, [graph.data(case.key), graph.data(case.value)]);
        entries.insert(graph.known_value(case.key)?, entry);
    }
    let branch = stmts.last()?;
    let (result, span) = (branch.result(), branch.span);
    let map_type = graph.types.intern(&Type::map(graph.ty(subject).clone(), graph.ty(result).clone()));
    let map = graph.atom(map_type, Node::seq(entries.into_values().collect::<Vec<Node>>()));
    let option_type = graph.types.option(graph.type_ref(result));
    let (option, payload) = (graph.bound(option_type), graph.bound_like(result));
    let found = graph.block(&[payload], Vec::new(), Some(Vals::from_slice(&[payload])));
    let lookup = Stmt::new(Op::prim(Prim::Get), &[subject, map], &[option], span);
    Some([lookup, Branch { test: Test::Option, tested: option, arms: [otherwise, found] }.stmt(&[result], span)])
}

/// Reads the last three statements as `COMPARE`, `EQ` or `NEQ`, and a branch whose equal side only yields a constant.
fn case(graph: &Graph, census: &Census, stmts: &[Stmt]) -> Option<Case> {
    let [.., compare, test, stmt] = stmts else { return None };
    let Branch { test: Test::Bool, tested, arms } = stmt.as_branch()? else { return None };
    let [equal, rest] = match test.op {
        Op::Prim(Prim::Eq, _) => arms,
        Op::Prim(Prim::Neq, _) => [arms[1], arms[0]],
        _ => return None,
    };
    let (Op::Prim(Prim::Compare, _), &[a, b]) = (compare.op, &compare.args[..]) else { return None };
    let is_linked = test.result() == tested && test.operand() == compare.result();
    if !is_linked || census.uses(tested) != 1 || census.uses(compare.result()) != 1 {
        return None;
    }
    let (subject, key) = if graph.is_constant(a) { (b, a) } else { (a, b) };
    let (&[value], []) = (graph[equal].yields.as_deref()?, &graph[equal].stmts[..]) else { return None };
    let fits = |constant: Val| {
        graph.is_constant(constant)
            && graph.ty(constant).is_pushable()
            && !graph.types.has_lambda(graph.type_ref(constant))
            && (census.uses(constant) == 1 || graph.data_size(constant) <= MAX_COPIED)
    };
    (fits(key) && fits(value) && !graph.is_constant(subject)).then_some(Case { subject, key, value, rest })
}
