use source::{Code, Diagnostic, Span};
use std::fmt;

/// Why some Michelson is refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    /// The faulty node, or the nearest one around it that has a span.
    pub span: Span,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// An unknown word, or the wrong number or kind of arguments or annotations.
    Malformed,
    /// The stack is not what an instruction needs.
    Mismatch,
    Deprecated,
    DuplicatedTicket,
    NotComparable,
    /// A big map, an operation, a ticket, a contract or a sapling state where the protocol allows none.
    ForbiddenType,
    /// An operation in a view, or `SELF` in a view or a lambda.
    ForbiddenInstruction,
    BadEntrypoint,
    BadView,
    BadLiteral,
    TypeTooLarge,
    /// Any other limit of the protocol.
    TooLarge,
    UnknownConstant,
}

impl ErrorKind {
    pub fn code(self) -> Code {
        match self {
            ErrorKind::Malformed => Code::MalformedMichelson,
            ErrorKind::Mismatch => Code::IllTypedMichelson,
            ErrorKind::Deprecated => Code::DeprecatedMichelson,
            ErrorKind::DuplicatedTicket => Code::DuplicatedTicket,
            ErrorKind::NotComparable => Code::NotComparable,
            ErrorKind::ForbiddenType => Code::ForbiddenType,
            ErrorKind::ForbiddenInstruction => Code::ForbiddenInstruction,
            ErrorKind::BadEntrypoint => Code::InvalidEntrypoint,
            ErrorKind::BadView => Code::InvalidView,
            ErrorKind::BadLiteral => Code::InvalidLiteral,
            ErrorKind::TypeTooLarge => Code::TypeTooLarge,
            ErrorKind::TooLarge => Code::ProtocolLimit,
            ErrorKind::UnknownConstant => Code::UnknownConstant,
        }
    }

    /// Whether a well-typed LIGO program with no hand-written Michelson can cause this.
    pub fn is_user_fault(self) -> bool {
        !matches!(self, ErrorKind::Malformed | ErrorKind::Mismatch | ErrorKind::Deprecated)
    }

    pub(crate) fn at(self, span: Span, message: impl Into<String>) -> Error {
        Error { kind: self, span, message: message.into() }
    }
}

impl Error {
    /// Gives the error a place if it has none.
    pub fn within(mut self, span: Span) -> Error {
        self.span = self.span.or(span);
        self
    }
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Diagnostic {
        Diagnostic::error(error.kind.code(), error.span, error.message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

/// The start of a text that may be too long for a message.
pub(crate) fn brief(item: impl fmt::Display) -> String {
    let text = item.to_string();
    match text.char_indices().nth(200) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
