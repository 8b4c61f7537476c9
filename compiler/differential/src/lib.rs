//! Differential testing: random contracts, and the check that every way of running a contract agrees.

mod agree;
mod choices;
mod forms;
mod generate;
mod inputs;
mod javascript;
mod observe;
mod pascaligo;
mod profile;
mod prove;
mod shrink;
mod subject;
mod tested;

pub use agree::{Counts, PEER, agree};
pub use forms::{TOO_LARGE, is_misread_by_ligo, is_refused, subjects};
pub use generate::Text;
pub use profile::{Feature, Profile, Program, Reference};
pub use prove::{Verdicts, prove};
pub use subject::{Call, Form, Outcome, Subject};

use choices::{Choices, Tree};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The contract of a seed.
pub fn program(seed: u64, profile: &Profile) -> Program {
    make(Choices::random(seed), profile).0
}

fn make(choices: Choices, profile: &Profile) -> (Program, Tree) {
    match profile.reference {
        Reference::JavaScript => javascript::generate(choices, profile),
        _ if profile.is_pascaligo => pascaligo::generate(choices, profile),
        _ => generate::generate(choices, profile),
    }
}

/// Runs a check, taking a panic in the compiler for a fault like any other.
pub fn guarded<T>(check: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("the compiler panicked\n{}", message.unwrap_or_default()))
    })
}

/// The smallest program that can be found, starting from a seed's, in which `fault` finds the same kind of fault.
/// It is asked about at most `checks` smaller programs.
pub fn shrunk(seed: u64, profile: &Profile, mut checks: usize, fault: impl Fn(&Program) -> Option<String>) -> Program {
    let kind = |program: &Program| Some(fault(program)?.lines().next()?.split(" at ").next()?.to_owned());
    let (program, tree) = make(Choices::random(seed), profile);
    let (wanted, mut size) = (kind(&program), program.size());
    let tree = shrink::shrink(tree, size, |tree| {
        let (program, tree) = make(Choices::replay(tree), profile);
        if program.size() >= size {
            return None;
        }
        checks = checks.checked_sub(1)?;
        if kind(&program) != wanted {
            return None;
        }
        size = program.size();
        Some((tree, size))
    });
    make(Choices::replay(tree), profile).0
}
