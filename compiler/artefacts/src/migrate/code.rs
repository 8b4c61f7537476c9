//! The Michelson of steps and stages. Each piece finds the store's big map on top of the stack, and leaves it there.

use super::Step;
use driver::Session;
use ir::Layout;
use micheline::{Node, Prim};
use michelson::Type;
use source::{Diagnostic, Name, Span};

/// Runs `steps` if the store has the mark `before`, and leaves it with the mark `after`.
pub(super) fn stage(before: &[u8], after: &[u8], steps: &[Step]) -> Node {
    let mut code = vec![push(Prim::TBytes, Node::bytes(after)), op(Prim::Some), key(""), op(Prim::GetAndUpdate)];
    code.extend([push(Prim::TBytes, Node::bytes(before)), op(Prim::Some), op(Prim::Compare), op(Prim::Eq)]);
    code.push(Node::prim(Prim::If, [Node::seq([]), failure("STORE_STAGE")]));
    code.extend(steps.iter().flat_map(|step| step.code.iter().cloned()));
    Node::seq(code)
}

pub(super) fn removal(field: Name) -> Vec<Node> {
    vec![Node::prim(Prim::None, [op(Prim::TBytes)]), key(&field), op(Prim::Update)]
}

/// `pushing` pushes a function of the old record. `sources` has the name and type of each field that it reads.
pub(super) fn writing(field: Name, sources: &[Option<(Name, Type)>], layout: Layout, pushing: &Node) -> Vec<Node> {
    let or_fail = || Node::prim(Prim::IfNone, [failure("STORE_FIELD"), Node::seq([])]);
    let load = |source: &Option<(Name, Type)>| match source {
        Some((name, ty)) => {
            vec![
                op(Prim::Dup),
                key(name),
                op(Prim::Get),
                or_fail(),
                Node::prim(Prim::Unpack, [ty.to_node()]),
                or_fail(),
            ]
        }
        None => vec![op(Prim::Unit)],
    };
    // Each part pushes its value on the big map.
    let pair = |left: Vec<Node>, right: Vec<Node>| match &left[..] {
        [_unit] => [right, left, vec![op(Prim::Pair)]].concat(),
        _ => [
            right,
            vec![op(Prim::Swap)],
            left,
            vec![Node::prim(Prim::Dig, [Node::int(2)]), op(Prim::Swap), op(Prim::Pair)],
        ]
        .concat(),
    };
    let mut code = layout.join(sources.iter().map(load).collect(), pair).unwrap_or_default();
    code.extend(pushing.children().iter().cloned());
    code.extend([op(Prim::Swap), op(Prim::Exec), op(Prim::Pack), op(Prim::Some), key(&field), op(Prim::Update)]);
    code
}

/// Nothing is written that has not passed the type checker.
pub(super) fn verify(session: &Session, lambda: &Node) -> Result<(), Diagnostic> {
    let store = Type::big_map(Type::STRING, Type::BYTES);
    let check = |lambda: Node| michelson::check_code(&lambda, std::slice::from_ref(&store), None);
    match session.constants.expand(lambda.clone()).and_then(check) {
        Ok(stack) if stack.as_deref() == Some(std::slice::from_ref(&store)) => Ok(()),
        Ok(_) => Err(Diagnostic::internal(Span::NONE, "a stage leaves the wrong stack")),
        Err(fault) => Err(Diagnostic::internal(fault.span, format!("a stage is ill-typed: {fault}"))),
    }
}

fn op(prim: Prim) -> Node {
    Node::leaf(prim)
}

fn push(ty: Prim, value: Node) -> Node {
    Node::prim(Prim::Push, [op(ty), value])
}

fn key(name: &str) -> Node {
    push(Prim::TString, Node::string(name))
}

fn failure(error: &str) -> Node {
    Node::seq([key(error), op(Prim::Failwith)])
}
