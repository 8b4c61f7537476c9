//! Differential testing: random contracts, and the check that every way of running a contract agrees.

mod agree;
mod choices;
mod generate;
mod inputs;
mod shrink;
mod subject;

pub use agree::{Counts, PEER, agree};
pub use generate::Code;
pub use subject::{Form, Subject, TOO_LARGE};

use choices::Choices;
use driver::load::{FileSystem, MemoryFileSystem};
use source::Edition;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

/// The contract of a seed. A `portable` one keeps to what LIGO 0.69 compiles.
pub fn program(seed: u64, portable: bool) -> Code {
    generate::generate(Choices::random(seed), portable).0
}

/// Every form of both dialects' sources, CameLIGO's first.
pub fn subjects(code: &Code) -> Result<Vec<Subject>, String> {
    let mut subjects = Vec::from(subjects_of("random.mligo", &code.cameligo, Edition::V1)?);
    subjects.extend(subjects_of("random.jsligo", &code.jsligo, Edition::V1)?);
    Ok(subjects)
}

pub fn subjects_of(name: &str, text: &str, edition: Edition) -> Result<[Subject; 3], String> {
    let files: Arc<dyn FileSystem> = Arc::new(MemoryFileSystem::from_iter([(name, text)]));
    Subject::all(&files, Path::new(name), edition)
}

/// Runs a check, taking a panic in the compiler for a fault like any other.
pub fn guarded<T>(check: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("the compiler panicked\n{}", message.unwrap_or_default()))
    })
}

/// The smallest program that can be found, starting from a seed's, in which `fault` finds the same kind of fault.
pub fn shrunk(seed: u64, portable: bool, fault: impl Fn(&Code) -> Option<String>) -> Code {
    let kind = |code: &Code| Some(fault(code)?.lines().next()?.split(" at ").next()?.to_owned());
    let (code, tree) = generate::generate(Choices::random(seed), portable);
    let wanted = kind(&code);
    let size = std::cell::Cell::new(code.cameligo.len());
    let tree = shrink::shrink(tree, size.get(), |tree| {
        let (code, tree) = generate::generate(Choices::replay(tree), portable);
        let is_better = code.cameligo.len() < size.get() && kind(&code) == wanted;
        is_better.then(|| size.set(code.cameligo.len())).map(|()| (tree, size.get()))
    });
    generate::generate(Choices::replay(tree), portable).0
}
