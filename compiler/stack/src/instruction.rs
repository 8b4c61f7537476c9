//! The instruction for a statement that has no block.

use ir::Prim;
use michelson::{Op as M, Shape, Type};
use optimise::{Graph, Op, Stmt, Val};
use source::{Diagnostic, Span};

pub(crate) fn of(graph: &Graph, stmt: &Stmt, span: Span) -> Result<M, Diagnostic> {
    let result_args = || type_args(graph, stmt.result());
    let payload = || result_args()[0].clone();
    Ok(match stmt.op {
        Op::Prim(Prim::Unpack, _) => M::Unpack(payload()),
        Op::Prim(Prim::View, Some(name)) => M::View(name, payload()),
        Op::Prim(Prim::Contract, name) => M::Contract(name, payload().args()[0].clone()),
        Op::Prim(Prim::SelfContract, name) => M::SelfContract(name),
        Op::Prim(prim, _) => match stmt.results.first().map(|&result| graph.ty(result).shape()) {
            Some(Shape::SaplingState(memo_size)) if prim == Prim::SaplingEmptyState => M::SaplingEmptyState(memo_size),
            _ => plain(prim, span)?,
        },
        Op::Snippet(index) => graph.snippet(index).op.clone(),
        Op::Exec => M::Exec,
        Op::Apply => M::Apply,
        Op::Push(constant) => graph.push(constant),
        Op::Pair => M::Pair(stmt.args.len() as u32),
        Op::Unpair => M::Unpair(stmt.results.len() as u32),
        Op::Get(1) => M::Car,
        Op::Get(2) => M::Cdr,
        Op::Get(index) => M::GetN(index),
        Op::Update(index) => M::UpdateN(index),
        Op::Left => M::Left(result_args()[1].clone()),
        Op::Right => M::Right(payload()),
        Op::Branch(..) | Op::Loop(..) | Op::Lambda(_) => return Err(Diagnostic::internal(span, "a block is missing")),
    })
}

pub(crate) fn plain(prim: Prim, span: Span) -> Result<M, Diagnostic> {
    M::plain(prim.michelson()).ok_or_else(|| Diagnostic::internal(span, format!("`{}` lacks an argument", prim.name())))
}

pub(crate) fn type_args(graph: &Graph, val: Val) -> [Type; 2] {
    graph.types.args(graph.type_ref(val)).map(|arg| graph.types[arg].clone())
}
