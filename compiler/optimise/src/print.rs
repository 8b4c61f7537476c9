//! The graph as text, for `ligoc print graph`. docs/optimiser.md explains the notation.
//!
//! Values are numbered in the order of the text, so the listing does not depend on how many a pass has made and dropped.

use crate::graph::{BlockId, Graph, LoopKind, Op, Stmt, Test};
use crate::value::{Def, Val, ValMap};
use source::recurse;
use std::fmt::Write;

/// Floating values share their parts, so one can be exponentially longer as text. Past this many bytes it is cut.
const MAX_VALUE: usize = 2_000;
/// Deeper blocks are indented no further, which keeps the text linear in the graph.
const MAX_INDENT: usize = 40;

struct Printer<'a> {
    graph: &'a Graph,
    numbers: ValMap<Option<u32>>,
    count: u32,
    out: String,
}

impl Graph {
    pub fn show(&self, root: BlockId) -> String {
        let mut printer = Printer { graph: self, numbers: ValMap::default(), count: 0, out: String::new() };
        printer.block(root, 0, true);
        printer.out + "\n"
    }
}

impl Printer<'_> {
    fn block(&mut self, block: BlockId, depth: usize, shows_types: bool) {
        let block = &self.graph[block];
        if !block.params.is_empty() {
            let params: Vec<String> = block.params.iter().map(|&param| self.binder(param, shows_types)).collect();
            _ = write!(self.out, "({}) ", params.join(", "));
        }
        if block.stmts.is_empty() {
            let end = match block.yields.as_deref() {
                None => " unreachable ".into(),
                Some([]) => String::new(),
                Some(yields) => format!(" yield {} ", self.list(yields)),
            };
            return self.out.push_str(&format!("{{{end}}}"));
        }
        self.out.push('{');
        for stmt in &block.stmts {
            self.new_line(depth + 1);
            recurse(|| self.stmt(stmt, depth + 1));
        }
        if let Some(yields @ [_, ..]) = block.yields.as_deref() {
            self.new_line(depth + 1);
            let yields = self.list(yields);
            _ = write!(self.out, "yield {yields}");
        }
        self.new_line(depth);
        self.out.push('}');
    }

    fn new_line(&mut self, depth: usize) {
        _ = write!(self.out, "\n{}", "  ".repeat(depth.min(MAX_INDENT)));
    }

    fn stmt(&mut self, stmt: &Stmt, depth: usize) {
        if !stmt.results.is_empty() {
            let results = self.list(&stmt.results);
            _ = write!(self.out, "{results} = ");
        }
        self.out.push_str(&self.operation(stmt));
        if !stmt.args.is_empty() {
            let args = self.list(&stmt.args);
            _ = write!(self.out, " {args}");
        }
        for (side, &inner) in stmt.op.blocks().iter().enumerate() {
            self.out.push_str(if side == 0 { " " } else { " else " });
            self.block(inner, depth, matches!(stmt.op, Op::Lambda(_)));
        }
    }

    fn operation(&self, stmt: &Stmt) -> String {
        let name = match stmt.op {
            Op::Prim(prim, Some(name)) => return format!("{} %{name}", prim.michelson().name()),
            Op::Prim(prim, None) => prim.michelson().name(),
            Op::Snippet(index) => {
                return michelson::code_to_node(&[self.graph.snippet(index).op.clone().into()]).to_string();
            }
            Op::Push(constant) => return format!("PUSH {}", self.graph.data(constant)),
            Op::Get(index) => return format!("GET {index}"),
            Op::Update(index) => return format!("UPDATE {index}"),
            Op::Branch(Test::Bool, _) => "IF",
            Op::Branch(Test::Option, _) => "IF_NONE",
            Op::Branch(Test::Or, _) => "IF_LEFT",
            Op::Branch(Test::List, _) => "IF_CONS",
            Op::Loop(LoopKind::While, _) => "LOOP",
            Op::Loop(LoopKind::Left, _) => "LOOP_LEFT",
            Op::Loop(LoopKind::Iter, _) => "ITER",
            Op::Loop(LoopKind::Map, _) => "MAP",
            Op::Lambda(body) if self.graph[body].itself().is_some() => "LAMBDA_REC",
            Op::Lambda(_) => "LAMBDA",
            Op::Exec => "EXEC",
            Op::Apply => "APPLY",
            Op::Pair => "PAIR",
            Op::Unpair => "UNPAIR",
            Op::Left => "LEFT",
            Op::Right => "RIGHT",
        };
        name.into()
    }

    fn binder(&mut self, val: Val, shows_type: bool) -> String {
        let name = self.list(&[val]);
        if shows_type { format!("{name} : {}", self.graph.ty(val)) } else { name }
    }

    fn list(&mut self, vals: &[Val]) -> String {
        let show = |&val: &Val| {
            let mut text = String::new();
            self.val(val, &mut text);
            text
        };
        vals.iter().map(show).collect::<Vec<String>>().join(", ")
    }

    fn val(&mut self, val: Val, text: &mut String) {
        if text.len() > MAX_VALUE {
            return text.push('…');
        }
        let def = self.graph.def(val);
        let constructor = match def {
            Def::Bound | Def::Function(_) => return text.push_str(&format!("v{}", self.number(val))),
            Def::Car(whole) | Def::Cdr(whole) => {
                recurse(|| self.val(whole, text));
                return text.push_str(if def == Def::Car(whole) { ".car" } else { ".cdr" });
            }
            Def::Some(_) => "Some",
            Def::Left(_) => "Left",
            Def::Right(_) => "Right",
            Def::Cons(..) => "Cons",
            Def::Pair(..) => "",
            _ => return text.push_str(&self.graph.data(val).to_string()),
        };
        _ = write!(text, "{constructor}(");
        for (index, part) in def.parts().enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            recurse(|| self.val(part, text));
        }
        text.push(')');
    }

    fn number(&mut self, val: Val) -> u32 {
        *self.numbers.at(val).get_or_insert_with(|| {
            self.count += 1;
            self.count - 1
        })
    }
}
