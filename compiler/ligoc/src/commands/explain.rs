//! `ligoc explain`: an entry of the manual's page on diagnostics.

use crate::flags::Reporting;
use crate::output;
use source::{Diagnostic, Span};
use std::process::ExitCode;

const PAGE: &str = include_str!("../../../../docs/diagnostics.md");

#[derive(clap::Args)]
pub struct Explain {
    /// A code such as `type-mismatch`; without one, all are listed
    code: Option<String>,
}

impl Explain {
    pub fn run(self) -> ExitCode {
        let text = match self.code.as_deref() {
            None => Ok(entries().map(|(code, _)| format!("{code}\n")).collect()),
            Some(wanted) => explanation(wanted).map(|text| format!("{text}\n")).ok_or_else(|| {
                Diagnostic::error("unknown-code", Span::NONE, format!("no diagnostic has the code `{wanted}`"))
                    .suggest(wanted, entries().map(|(code, _)| code))
            }),
        };
        match text.and_then(|text: String| output::write(None, &text)) {
            Ok(()) => ExitCode::SUCCESS,
            Err(fault) => Reporting::default().fail(fault),
        }
    }
}

fn explanation(wanted: &str) -> Option<&'static str> {
    entries().find(|(code, _)| *code == wanted).map(|(_, text)| text)
}

fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGE.split("\n### ").skip(1).filter_map(|entry| {
        let (code, text) = entry.split_once('\n')?;
        Some((code.trim(), text.split("\n## ").next()?.trim()))
    })
}
