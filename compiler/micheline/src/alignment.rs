//! The rules of indentation that Octez's client holds a file to.

use crate::{Kind, Node};
use source::{Code, Diagnostic, File, Position};

/// Checks a script as [`parse_toplevel`](crate::parse_toplevel) read it from the whole of `file`.
pub fn check_alignment(script: &Node, file: &File) -> Result<(), Box<Diagnostic>> {
    let start = |node: &Node| file.position(node.span.start);
    let is_braced = file.text[script.span.start as usize..].starts_with('{');
    for node in script.descendants().filter(|node| node.as_seq().is_some() || !node.children().is_empty()) {
        let bare = !is_braced && std::ptr::eq(node, script);
        let Some(first) = node.children().first() else {
            if bare || start(node).column < end(node, file).column {
                continue;
            }
            return Err(misaligned(node, "a closing brace cannot stand left of its opening brace"));
        };
        if start(node).column >= end(node, file).column || (!bare && start(node).column >= start(first).column) {
            return Err(misaligned(node, "what is inside this must stand right of where it starts"));
        }
        for [previous, item] in node.children().windows(2).filter_map(<[Node]>::first_chunk) {
            if end(item, file).line != start(previous).line && start(item).column != start(first).column {
                return Err(misaligned(item, "this must start in the same column as the first item beside it"));
            }
        }
    }
    Ok(())
}

/// Octez ends a primitive with its last argument, not with its parenthesis.
fn end(mut node: &Node, file: &File) -> Position {
    while let Kind::Prim(_, args, _) = &node.kind {
        let Some(last) = args.last() else { return file.position(node.span.start + 1) };
        node = last;
    }
    file.position(node.span.end)
}

fn misaligned(node: &Node, message: &str) -> Box<Diagnostic> {
    Box::new(
        Diagnostic::error(Code::MisalignedMichelson, node.span, message)
            .hint("`ligoc michelson convert` lays a script out as Octez wants it"),
    )
}
