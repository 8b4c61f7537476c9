use crate::{Code, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

/// Something to tell the user about their program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Diagnostic {
    pub severity: Severity,
    pub code: Code,
    /// The cause, in lower case with no full stop.
    pub message: String,
    pub span: Span,
    /// Other places that explain the fault.
    pub related: Vec<(Span, String)>,
    /// What to do next.
    pub hints: Vec<String>,
}

impl Diagnostic {
    pub fn error(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, code, message: message.into(), span, related: vec![], hints: vec![] }
    }

    pub fn warning(code: Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, span, message) }
    }

    /// A fault of the compiler itself, caught before it could become output.
    pub fn internal(span: Span, message: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(Code::InternalError, span, format!("internal compiler error: {message}"))
            .hint("this is a fault in ligoc, not in your program; please report it with the source")
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.hints.push(hint.into());
        self
    }

    pub fn related(mut self, span: Span, note: impl Into<String>) -> Diagnostic {
        if !span.is_none() {
            self.related.push((span, note.into()));
        }
        self
    }

    /// Adds a "did you mean" hint if one of `known` is close to `written`.
    pub fn suggest<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
        match closest(written, known) {
            Some(name) => self.hint(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The known name that `written` is most likely a slip for. Ties go to the first in the alphabet.
pub fn closest<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = written.len().div_ceil(3).min(3).min(written.len().saturating_sub(1));
    let folded = written.to_lowercase();
    known
        .into_iter()
        .filter(|name| *name != written && name.len().abs_diff(written.len()) <= allowed)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        .filter(|(distance, _)| *distance <= allowed)
        .min()
        .map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_near_names() {
        assert_eq!(closest("lenght", ["size", "length"]), Some("length"));
        assert_eq!(closest("x", ["y"]), None);
        assert_eq!(closest("storage", ["sender"]), None);
    }
}
