//! `--split`: moves parts of a script into global constants, until what is left fits in an operation.
//!
//! The protocol puts each constant back before it reads the script, so the contract is the same. The only change is a
//! pair of braces around instructions that were moved together, and those are never added to code that can be packed.

use micheline::{Kind, Node, Prim};
use michelson::Constants;
use michelson::limits::MAX_OPERATION_BYTES;
use source::{Code, Diagnostic, recurse};

/// The bytes of a constant, which leave room for the rest of the operation that registers it.
pub const MAX_CONSTANT_BYTES: usize = MAX_OPERATION_BYTES - 512;
/// The protocol's limit on a script with its constants put back: on its nodes, and on the bytes in its literals.
const MAX_EXPANDED: usize = 50_000;
/// An origination stores the script with its constants put back, and one operation may store 60,000 bytes, of which the
/// new account takes 257.
const MAX_STORED: usize = 60_000 - 257;
/// The bytes of `constant "expr…"`, and of a pair of braces.
const REFERENCE: usize = 61;
const BRACES: usize = 5;

pub struct Split {
    pub script: Node,
    /// In the order to register them: each names only earlier ones.
    pub constants: Vec<Node>,
}

type Done<T = ()> = Result<T, Diagnostic>;

struct Splitter {
    table: Constants,
    constants: Vec<Node>,
}

/// Leaves a script of at most `limit` bytes. `known` has the constants that it names already.
pub fn split(script: &Node, limit: usize, known: &Constants) -> Done<Split> {
    let mut script = script.clone();
    let mut splitter = Splitter { table: known.clone(), constants: Vec::new() };
    // Tools read the types from a script as it is stored, so all the code goes before any type does.
    for moves_types in [false, true] {
        while script.size() > limit {
            let parts = script.children_mut().iter_mut().flat_map(Node::children_mut);
            let movable =
                parts.filter(|part| if moves_types { part.as_prim().is_some() } else { part.as_seq().is_some() });
            let Some(largest) = movable.filter(|part| part.size() > REFERENCE).max_by_key(|part| part.size()) else {
                break;
            };
            splitter.shrink(largest, !moves_types)?;
            splitter.move_out(largest)?;
        }
    }
    if script.size() > limit {
        let message = format!("with all its code and types in constants, this script is still {} bytes", script.size());
        return Err(Diagnostic::error(Code::CannotSplit, script.span, message).hint("raise `--split-limit`"));
    }
    if !splitter.constants.is_empty() {
        check_expansion(&script, &splitter.table)?;
    }
    Ok(Split { script, constants: splitter.constants })
}

impl Splitter {
    /// Moves parts of `node` out until it fits in a constant. `is_plain_code` says that nothing can see its braces.
    fn shrink(&mut self, node: &mut Node, is_plain_code: bool) -> Done {
        if node.size() <= MAX_CONSTANT_BYTES {
            return Ok(());
        }
        let is_control = |prim: Prim| {
            use Prim::*;
            matches!(prim, If | IfNone | IfLeft | IfCons | Loop | LoopLeft | Iter | Map | Dip)
        };
        let is_plain_code = is_plain_code && node.as_prim().is_none_or(|(prim, _)| is_control(prim));
        for child in node.children_mut() {
            recurse(|| self.shrink(child, is_plain_code))?;
        }
        while node.size() > MAX_CONSTANT_BYTES {
            let sizes: Vec<usize> = node.children().iter().map(Node::size).collect();
            let longest = if is_plain_code && node.as_seq().is_some() { sizes.len() } else { 1 };
            let (run, bytes) = largest_run(&sizes, longest);
            if bytes <= REFERENCE {
                let message =
                    format!("this literal or function is {} bytes, and has no large part to move", node.size());
                let hint = "a constant must fit in one operation: divide it in the source, or keep it in a big map";
                return Err(Diagnostic::error(Code::CannotSplit, node.span, message).hint(hint));
            }
            if run.len() > 1 {
                let mut items = node.children().to_vec();
                let group = Node::seq(items.drain(run.clone()).collect::<Vec<Node>>());
                items.insert(run.start, group);
                *node = Node::seq(items).at(node.span);
            }
            self.move_out(&mut node.children_mut()[run.start])?;
        }
        Ok(())
    }

    fn move_out(&mut self, node: &mut Node) -> Done {
        let hash = self.table.register(node.clone())?;
        let reference = Node::prim(Prim::HConstant, [Node::string(hash.to_string())]).at(node.span);
        let constant = std::mem::replace(node, reference);
        // The chain refuses to register a constant twice.
        if !self.constants.contains(&constant) {
            self.constants.push(constant);
        }
        Ok(())
    }
}

/// Of the runs of up to `longest` neighbours that fit in a constant, the one with most bytes.
fn largest_run(sizes: &[usize], longest: usize) -> (std::ops::Range<usize>, usize) {
    let (mut best, mut start, mut bytes) = ((0..0, 0), 0, 0);
    for (index, size) in sizes.iter().enumerate() {
        bytes += size;
        while start < index && (index - start >= longest || bytes + BRACES > MAX_CONSTANT_BYTES) {
            bytes -= sizes[start];
            start += 1;
        }
        if bytes > best.1 {
            best = (start..index + 1, bytes);
        }
    }
    best
}

fn check_expansion(script: &Node, table: &Constants) -> Done {
    let (mut pending, mut nodes, mut bytes, mut stored) = (vec![script], 0, 0, 0);
    while let Some(node) = pending.pop() {
        if let Some((Prim::HConstant, [hash])) = node.as_prim()
            && let Some(constant) = hash.as_str().and_then(|hash| table.get(&hash.parse().ok()?))
        {
            pending.push(constant);
            continue;
        }
        // The protocol counts an annotation as a string.
        nodes += 1 + node.annots().len();
        bytes += match &node.kind {
            Kind::Int(number) => number.bits().div_ceil(8) as usize,
            Kind::String(text) => text.len(),
            Kind::Bytes(content) => content.len(),
            _ => node.annots().iter().map(|annotation| annotation.len()).sum(),
        };
        stored += node.own_size();
        pending.extend(node.children());
        let limits =
            [(nodes, MAX_EXPANDED, "nodes"), (bytes, MAX_EXPANDED, "bytes of literals"), (stored, MAX_STORED, "bytes")];
        if let Some((_, limit, what)) = limits.into_iter().find(|(count, limit, _)| count > limit) {
            let message = format!("this script has over {limit} {what}, which global constants may not expand to");
            let hint = "`ligoc size` says which entrypoints to make dynamic";
            return Err(Diagnostic::error(Code::CannotSplit, script.span, message).hint(hint));
        }
    }
    Ok(())
}
