//! Stands where the `stack` crate will: it refuses every request.

use michelson::{Instr, Script};
use source::{Diagnostic, Span};

#[derive(Clone, Copy)]
pub struct Options {
    pub optimise: bool,
}

fn missing(options: Options) -> Diagnostic {
    Diagnostic::internal(Span::NONE, format!("there is no code generator (optimise: {})", options.optimise))
}

pub fn compile_contract(_: &ir::Program, _: &ir::Contract, options: Options) -> Result<Script, Diagnostic> {
    Err(missing(options))
}

pub fn compile_value(_: &ir::Program, _: ir::ExprId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    Err(missing(options))
}

pub fn compile_function(_: &ir::Program, _: ir::ExprId, options: Options) -> Result<Vec<Instr>, Diagnostic> {
    Err(missing(options))
}
