//! How a primitive of the test runner fails.

use ir::eval::Stopped;
use michelson::Value;
use source::{Code, Diagnostic, Span};

pub(crate) type Fallible<T = Value> = Result<T, Stopped>;

/// A test's own mistake in using the library.
pub(crate) fn misuse(span: Span, message: impl Into<String>) -> Stopped {
    Diagnostic::error(Code::TestError, span, message).into()
}
