//! `Test.IO.debug` inside a contract. It becomes instructions that do nothing, and that the interpreter notices.

use ir::{ExprKind, Program, Ty, Types};
use micheline::{Node, Prim};
use std::sync::Arc;

pub(crate) const PRIMITIVE: &str = "TEST_DEBUG";

/// The type of each value that a compiled contract prints, by the number in its mark.
#[derive(Default)]
pub(crate) struct Printing(Vec<(Arc<Types>, Ty)>);

impl Printing {
    pub fn is_used(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn type_of(&self, mark: &str) -> Option<&(Arc<Types>, Ty)> {
        self.0.get(mark.parse::<usize>().ok()?)
    }

    /// The program with marks for its prints; `None` if it has none.
    pub fn marked(&mut self, program: &Program) -> Option<Program> {
        let is_print = |&id: &ir::ExprId| matches!(program[id].kind, ExprKind::Host { name, .. } if name == PRIMITIVE);
        let prints: Vec<ir::ExprId> = program.expr_ids().filter(is_print).collect();
        if prints.is_empty() {
            return None;
        }
        let (mut marked, types) = (program.clone(), Arc::new(program.types.clone()));
        for id in prints {
            let ExprKind::Host { args, .. } = &program[id].kind else { continue };
            let mark = Node::string(format!("{}{}", vm::PRINT_MARK, self.0.len()));
            self.0.push((types.clone(), program[args[0]].ty));
            let push = Node::prim(Prim::Push, [Node::leaf(Prim::TString), mark]);
            // Nothing removes a `SLICE` whose result decides a branch, as it would a value that is only dropped.
            let code = "PUSH nat 0 ; DUP ; SLICE ; IF_NONE { UNIT ; FAILWITH } { DROP 2 ; UNIT }";
            let rest = micheline::parse(&format!("{{ {code} }}"), source::FileId::NONE, 0).ok()?;
            marked[id].kind = ExprKind::Michelson { code: Arc::new(Node::seq([push, rest])), args: args.clone() };
        }
        Some(marked)
    }
}
