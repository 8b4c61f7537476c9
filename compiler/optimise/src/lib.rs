//! Turns the IR into a [`Graph`] of single assignments, makes it small, and leaves it ready for stack allocation:
//! every function closed and, after [`select`], every value bound by a statement or a block.

mod census;
mod close;
mod constant;
mod convert;
mod copy;
mod cost;
mod fuse;
mod graph;
mod nesting;
mod outline;
mod print;
mod reduce;
mod same;
mod select;
mod shape;
mod share;
mod simplify;
mod sink;
mod value;
mod verify;

pub use graph::{Block, BlockId, Graph, Loop, Op, Snippet, Stmt, Test, Vals};
pub use select::{Opening, Selection, select};
pub use shape::{Shape, Shapes};
pub use simplify::mirrored;
pub use value::Val;

use census::Census;
use ir::{Binding, Contract, ExprId, Program};
use michelson::{Script, Type};
use simplify::{Mode, Scratch};
use source::{Code, Diagnostic, Span};

/// One piece of code to compile: a contract's, a view's, a lambda's body or a value.
pub struct Unit<'a> {
    /// Runs first, and is in scope in `root`.
    pub prelude: &'a [Binding],
    pub root: ExprId,
    /// `root` gives a function, to be applied to the one value on the stack.
    pub applied: bool,
    /// A call of a global constant may be replaced by the constant, which is ill-typed if that always fails.
    pub splices_constants: bool,
}

/// Compiles the script of a `CREATE_CONTRACT`, with a prelude for its code and each of its views.
pub type CompileScript<'a> = dyn Fn(&Contract, &[Binding]) -> Result<Script, Diagnostic> + 'a;

/// Passes after which a stage stops, even if each still finds something.
const MAX_ROUNDS: usize = 8;
/// Statements that inlining may copy, besides two for each node of the program. Some programs double at each level.
const COPY_BUDGET: usize = 100_000;
/// A message gives no exact count of a type's nodes past this.
const COUNTED_NODES: usize = 1_000_000;

/// Gives the graph and its root, ready for [`select`]. With `optimise` off, it does only what code cannot be generated without.
pub fn lower(
    program: &Program,
    unit: &Unit,
    optimise: bool,
    compile_script: &CompileScript,
) -> Result<(Graph, BlockId), Diagnostic> {
    let mut graph = Graph::default();
    graph.is_expression = !unit.applied;
    let root = convert::convert(program, unit, compile_script, &mut graph)?;
    let mut passes = Passes { graph, root, census: Census::default(), scratch: Scratch::default() };
    passes.scratch.copy_budget = COPY_BUDGET + 2 * program.expr_count();
    passes.scratch.splices_constants = unit.splices_constants;
    passes.count("convert")?;
    if optimise {
        passes.optimise()?;
    } else {
        passes.settle(Mode::Required)?;
    }
    close::close(&mut passes.graph, root, &passes.census, &mut passes.scratch.copier)?;
    passes.count("close")?;
    Ok((passes.graph, root))
}

struct Passes {
    graph: Graph,
    root: BlockId,
    /// Up to date between passes.
    census: Census,
    scratch: Scratch,
}

type Done<T = ()> = Result<T, Diagnostic>;

impl Passes {
    fn optimise(&mut self) -> Done {
        let is_settled = self.settle(Mode::Full)?;
        if (self.scratch.has_functions || !is_settled) && self.simplify(Mode::Deciding)? {
            self.settle(Mode::Full)?;
        }
        sink::sink(&mut self.graph, self.root, &self.census);
        outline::normalise(&mut self.graph, self.root, &self.census);
        if outline::outline(&mut self.graph, self.root, &self.census, &mut self.scratch.copier) {
            self.count("outline")?;
            sink::sink(&mut self.graph, self.root, &self.census);
        }
        reduce::reduce(&mut self.graph, self.root);
        fuse::map_options(&mut self.graph, self.root);
        self.verify("sink")
    }

    /// Gives whether the last round found nothing to do.
    fn settle(&mut self, mode: Mode) -> Done<bool> {
        for _ in 0..MAX_ROUNDS {
            let is_simpler = self.simplify(mode)?;
            if mode != Mode::Required && fuse::fuse(&mut self.graph, self.root, &self.census, &mut self.scratch) {
                self.count("fuse")?;
            } else if !is_simpler {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn simplify(&mut self, mode: Mode) -> Done<bool> {
        let changed = simplify::simplify(&mut self.graph, self.root, &self.census, &mut self.scratch, mode);
        if let Some(call) = self.scratch.disobeyed.filter(|_| mode != Mode::Required) {
            return Err(inlining_too_large(call));
        }
        self.count("simplify").map(|()| changed)
    }

    fn count(&mut self, pass: &str) -> Done {
        self.census.take(&mut self.graph, self.root);
        self.verify(pass)
    }

    fn verify(&self, pass: &str) -> Done {
        if cfg!(debug_assertions) { verify::verify(&self.graph, self.root, pass) } else { Ok(()) }
    }
}

pub fn type_too_large(ty: &Type, span: Span) -> Diagnostic {
    let limit = michelson::limits::MAX_TYPE_NODES;
    // The count saturates.
    let nodes = if ty.nodes() > COUNTED_NODES { format!("more than {COUNTED_NODES}") } else { ty.nodes().to_string() };
    let message = format!("the type of this value has {nodes} nodes in Michelson, where the limit is {limit}");
    Diagnostic::error(Code::TypeTooLarge, span, message)
}

fn inlining_too_large(call: Span) -> Diagnostic {
    let message = format!("with this call, `[@inline]` asks for copies of more than {COPY_BUDGET} instructions");
    Diagnostic::error(Code::InliningTooLarge, call, message)
        .hint("remove the attribute: the compiler inlines where that saves bytes")
}

fn not_capturable(ty: &Type, span: Span) -> Diagnostic {
    Diagnostic::error(
        Code::ForbiddenCapture,
        span,
        format!("this function is used as a value, so it cannot capture a `{ty}`"),
    )
    .hint("a Michelson closure holds no big map, ticket, operation, contract or sapling state; pass it as an argument")
}
