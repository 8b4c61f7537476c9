//! The exit status of the process.

use source::{Code, Diagnostic};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

/// For a fault of ligoc itself: `EX_SOFTWARE` of `sysexits.h`.
pub const INTERNAL_ERROR: u8 = 70;

/// It is global so that no command can report an internal error and then end with the status of a user's mistake.
static HAS_INTERNAL_ERROR: AtomicBool = AtomicBool::new(false);

/// To be given every diagnostic that is reported.
pub fn note(diagnostics: &[Diagnostic]) {
    if diagnostics.iter().any(|diagnostic| diagnostic.code == Code::InternalError) {
        HAS_INTERNAL_ERROR.store(true, Ordering::Relaxed);
    }
}

/// The command's own status, unless an internal error has been reported.
pub fn finish(own: ExitCode) -> ExitCode {
    if HAS_INTERNAL_ERROR.load(Ordering::Relaxed) { INTERNAL_ERROR.into() } else { own }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flags::Reporting;
    use source::Span;

    #[test]
    fn only_an_internal_error_changes_the_status() {
        let mistake = Reporting::default().fail(Diagnostic::error(Code::TypeMismatch, Span::NONE, "a mistake"));
        assert_eq!(finish(mistake), ExitCode::FAILURE);
        let fault = Reporting::default().fail(Diagnostic::internal(Span::NONE, "a fault"));
        assert_eq!(finish(fault), ExitCode::from(70));
    }
}
