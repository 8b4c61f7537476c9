//! The names of the passes, and a record of the code after one of them.

use michelson::{Instr, code_to_node};
use optimise::{BlockId, Graph};

/// A point in the pipeline at which the code can be listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    Convert,
    /// Its first run.
    Simplify,
    /// Once it and `simplify`, in turns, find nothing more.
    Fuse,
    Share,
    Tabulate,
    Sink,
    Idioms,
    Outline,
    Reduce,
    Close,
    Select,
    Stack,
    Peephole,
}

impl Pass {
    /// In the order in which they run.
    pub const ALL: [Pass; 13] = {
        use Pass::*;
        [Convert, Simplify, Fuse, Share, Tabulate, Sink, Idioms, Outline, Reduce, Close, Select, Stack, Peephole]
    };

    pub fn name(self) -> &'static str {
        match self {
            Pass::Convert => "convert",
            Pass::Simplify => "simplify",
            Pass::Fuse => "fuse",
            Pass::Share => "share",
            Pass::Tabulate => "tabulate",
            Pass::Sink => "sink",
            Pass::Idioms => "idioms",
            Pass::Outline => "outline",
            Pass::Reduce => "reduce",
            Pass::Close => "close",
            Pass::Select => "select",
            Pass::Stack => "stack",
            Pass::Peephole => "peephole",
        }
    }
}

/// Keeps the text of the code after the pass that is wanted. If that pass runs again, the later text stands.
pub(crate) struct Trace {
    wanted: Option<Pass>,
    text: Option<String>,
}

impl Trace {
    pub fn off() -> Trace {
        Trace { wanted: None, text: None }
    }

    pub fn after(pass: Pass) -> Trace {
        Trace { wanted: Some(pass), text: None }
    }

    /// An empty record for the same pass.
    pub fn fresh(&self) -> Trace {
        Trace { wanted: self.wanted, text: None }
    }

    /// Takes the text of a later run, if that has reached the pass.
    pub fn update(&mut self, later: Trace) {
        self.text = later.text.or(self.text.take());
    }

    pub fn graph(&mut self, pass: Pass, graph: &Graph, root: BlockId) {
        if self.wanted == Some(pass) {
            self.text = Some(format!(" {}", graph.show(root)));
        }
    }

    pub fn code(&mut self, pass: Pass, code: &[Instr]) {
        if self.wanted == Some(pass) {
            self.text = Some(format!("\n{}\n", code_to_node(code).pretty().trim_end()));
        }
    }

    pub fn into_text(self) -> Option<String> {
        self.text
    }
}
