//! Turns the IR into a [`Graph`] of single assignments, and has the passes that make it small. Each pass is a method
//! of [`Optimiser`]; the crate `backend` says in which order they run. docs/optimiser.md has a glossary.

mod census;
mod choices;
mod close;
mod constant;
mod convert;
mod copy;
mod cost;
mod failures;
mod fuse;
mod graph;
mod idioms;
mod lift;
mod nesting;
mod outline;
mod print;
mod reduce;
mod same;
mod select;
mod share;
mod simplify;
mod sink;
mod tables;
#[cfg(test)]
mod tests;
mod types;
mod value;
mod verify;
mod view;

pub use choices::{Choice, Choices, Stage};
pub use graph::{Block, BlockId, Graph, LoopKind, Op, Snapshot, Snippet, Stmt, Test, Vals};
pub use lift::Michelson;
pub use select::{Opening, Selection, select};
pub use simplify::{Mode, mirrored};
pub use types::{TypeRef, TypeTable};
pub use value::Val;
pub use view::{Branch, Call, Carried, Loop};

use census::Census;
use ir::{Binding, Contract, ExprId, Program};
use michelson::{Script, Type};
use simplify::Scratch;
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

/// Statements that inlining may copy, besides two for each node of the program. Some programs double at each level.
const COPY_BUDGET: usize = 100_000;
/// A message gives no exact count of a type's nodes past this.
const COUNTED_NODES: usize = 1_000_000;

/// The graph of one [`Unit`], between passes. In debug builds each pass ends with a check of the graph.
pub struct Optimiser {
    pub graph: Graph,
    pub root: BlockId,
    /// Up to date between passes.
    census: Census,
    scratch: Scratch,
}

type Done<T = ()> = Result<T, Diagnostic>;

impl Optimiser {
    /// From the IR's tree to the graph.
    pub fn convert(
        program: &Program,
        unit: &Unit,
        compile_script: &CompileScript,
        choices: Choices,
    ) -> Done<Optimiser> {
        let mut graph = Graph::default();
        (graph.is_expression, graph.choices) = (!unit.applied, choices);
        let root = convert::convert(program, unit, compile_script, &mut graph)?;
        let mut optimiser = Optimiser::start(graph, root, program.expr_count())?;
        optimiser.scratch.splices_constants = unit.splices_constants;
        Ok(optimiser)
    }

    /// From Michelson to the graph.
    pub fn lift(michelson: &Michelson, choices: Choices) -> Done<Optimiser> {
        let mut graph = Graph::default();
        graph.choices = choices;
        let root = lift::lift(michelson, &mut graph)?;
        Optimiser::start(graph, root, michelson.code.descendants().count())
    }

    /// `nodes` is the size of what the graph was made from.
    fn start(graph: Graph, root: BlockId, nodes: usize) -> Done<Optimiser> {
        let mut optimiser = Optimiser { graph, root, census: Census::default(), scratch: Scratch::default() };
        optimiser.scratch.copy_budget = COPY_BUDGET + 2 * nodes;
        optimiser.recount("convert")?;
        Ok(optimiser)
    }

    /// Has every function inlined that fails with a string from its argument, so that [`Optimiser::number_failures`]
    /// finds the string.
    pub fn expose_failures(&mut self) {
        self.scratch.exposes_failures = true;
    }

    /// Replaces each constant string of a failure by the number, if any, that `number` gives for it.
    pub fn number_failures(&mut self, number: &dyn Fn(&str) -> Option<u64>) -> Done {
        failures::number(&mut self.graph, self.root, number);
        self.recount("number_failures")
    }

    /// Turns chains of comparisons with constants into lookups in a map.
    pub fn tabulate(&mut self) -> Done {
        if tables::tabulate(&mut self.graph, self.root, &self.census) { self.recount("tabulate") } else { Ok(()) }
    }

    /// Inlines, folds constants and reuses results. Gives whether another run may find more.
    pub fn simplify(&mut self, mode: Mode) -> Done<bool> {
        let changed = simplify::simplify(&mut self.graph, self.root, &self.census, &mut self.scratch, mode);
        if mode != Mode::Required
            && let Some(call) = self.scratch.disobeyed
        {
            return Err(inlining_too_large(call));
        }
        self.recount("simplify")?;
        Ok(changed)
    }

    /// Whether the last [`Optimiser::simplify`] has left a function that is not inlined.
    pub fn has_functions(&self) -> bool {
        self.scratch.has_functions
    }

    /// Rewrites branches and loops together with their neighbours. Gives whether anything changed.
    pub fn fuse(&mut self) -> Done<bool> {
        let changed = fuse::fuse(&mut self.graph, self.root, &self.census, &mut self.scratch);
        if changed {
            self.recount("fuse")?;
        }
        Ok(changed)
    }

    /// Moves each pure statement into the innermost arm that needs it.
    pub fn sink(&mut self) -> Done {
        sink::sink(&mut self.graph, self.root, &self.census);
        self.verify("sink")
    }

    /// Picks shorter instructions for common tests.
    pub fn use_idioms(&mut self) -> Done {
        if idioms::rewrite(&mut self.graph, self.root, &self.census) { self.recount("idioms") } else { Ok(()) }
    }

    /// Turns repeated statements into lambdas. Gives whether it has made one.
    pub fn outline(&mut self) -> Done<bool> {
        outline::normalise(&mut self.graph, self.root, &self.census);
        let changed = outline::outline(&mut self.graph, self.root, &self.census, &mut self.scratch.copier);
        if changed {
            self.recount("outline")?;
        }
        Ok(changed)
    }

    /// Picks shorter instructions for small constants and for mapping an option.
    pub fn reduce(&mut self) -> Done {
        reduce::reduce(&mut self.graph, self.root);
        fuse::map_options(&mut self.graph, self.root);
        self.verify("reduce")
    }

    /// Closure conversion. After it the graph is ready for [`select`].
    pub fn close(&mut self) -> Done {
        close::close(&mut self.graph, self.root, &self.census, &mut self.scratch.copier)?;
        self.recount("close")
    }

    /// Removes dead code, and counts the uses of each value.
    fn recount(&mut self, pass: &str) -> Done {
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
