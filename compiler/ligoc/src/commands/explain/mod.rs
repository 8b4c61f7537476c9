//! `ligoc explain`: what a diagnostic's code means.

mod examples;

use crate::flags::Reporting;
use crate::output;
use source::{Code, Diagnostic, Span};
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Explain {
    /// A code such as `type-mismatch`; without one, all are listed
    code: Option<String>,
}

impl Explain {
    pub fn run(self) -> ExitCode {
        let text = match self.code.as_deref() {
            None => Ok(Code::all().map(|code| format!("{code}\n")).collect()),
            Some(wanted) => {
                Code::named(wanted).map(|code| code.explanation() + "\n" + &examples::of(code)).ok_or_else(|| {
                    Diagnostic::error(Code::UnknownCode, Span::NONE, format!("no diagnostic has the code `{wanted}`"))
                        .suggest(wanted, Code::all().map(Code::name))
                })
            }
        };
        match text.and_then(|text: String| output::write(None, &text)) {
            Ok(()) => ExitCode::SUCCESS,
            Err(fault) => Reporting::default().fail(fault),
        }
    }
}
