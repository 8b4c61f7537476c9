//! The graph as text, for tests and for debugging.

use crate::graph::{BlockId, Graph, Op};
use crate::value::{Def, Val};
use source::recurse;
use std::fmt::Write;

impl Graph {
    pub fn show(&self, block: BlockId) -> String {
        let mut out = String::new();
        self.show_block(block, 0, &mut out);
        out
    }

    fn show_block(&self, block: BlockId, depth: usize, out: &mut String) {
        let (block, indent) = (&self[block], "  ".repeat(depth));
        _ = writeln!(out, "{indent}({}):", self.show_all(&block.params));
        for stmt in &block.stmts {
            let op = match stmt.op {
                Op::Prim(prim, _) => prim.name().to_owned(),
                Op::Branch(test, _) => format!("Branch {test:?}"),
                Op::Loop(kind, _) => format!("Loop {kind:?}"),
                Op::Lambda(_) => self.ty(stmt.results[0]).to_string(),
                Op::Push(val) => format!("Push {}", self.data(val)),
                op => format!("{op:?}"),
            };
            _ = writeln!(out, "{indent}  {} = {op} {}", self.show_all(&stmt.results), self.show_all(&stmt.args));
            stmt.op.blocks().iter().for_each(|&inner| recurse(|| self.show_block(inner, depth + 2, out)));
        }
        if let Some(yields) = &block.yields {
            _ = writeln!(out, "{indent}  yield {}", self.show_all(yields));
        }
    }

    fn show_all(&self, vals: &[Val]) -> String {
        vals.iter().map(|&val| recurse(|| self.show_val(val))).collect::<Vec<_>>().join(", ")
    }

    fn show_val(&self, val: Val) -> String {
        let (name, def) = match self.def(val) {
            Def::Bound | Def::Function(_) => return format!("v{}", val.index()),
            _ if self.is_constant(val) => return self.data(val).to_string(),
            Def::Car(whole) => return self.show_all(&[whole]) + ".a",
            Def::Cdr(whole) => return self.show_all(&[whole]) + ".d",
            def @ Def::Some(_) => ("Some", def),
            def @ Def::Left(_) => ("Left", def),
            def @ Def::Right(_) => ("Right", def),
            def @ Def::Cons(..) => ("Cons", def),
            def => ("", def),
        };
        format!("{name}({})", self.show_all(&def.parts().collect::<Vec<_>>()))
    }
}
