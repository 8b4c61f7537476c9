use crate::report::{self, Style};
use crate::{output, spelling, status};
use serde_json::Value;
use source::{Diagnostic, Files, Severity};
use std::io::IsTerminal;
use std::process::ExitCode;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum DisplayFormat {
    #[default]
    #[value(alias = "dev")]
    HumanReadable,
    Json,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Messages")]
pub struct Reporting {
    /// How errors and warnings are shown
    #[arg(long, value_name = "STYLE", default_value = "full")]
    diagnostics: Style,
    /// With `json`, results and diagnostics are both JSON
    #[arg(long, alias = "format", value_name = "FORMAT", default_value = "human-readable")]
    display_format: DisplayFormat,
    /// Show no warnings
    #[arg(long)]
    no_warn: bool,
    /// Treat warnings as errors
    #[arg(long)]
    werror: bool,
    /// Use no colour, even on a terminal
    #[arg(long)]
    no_color: bool,
}

impl Reporting {
    pub fn is_json(&self) -> bool {
        self.display_format == DisplayFormat::Json
    }

    /// A command's result: `text` for people, or `json` if that is asked for.
    pub fn result(&self, text: String, json: impl FnOnce(&str) -> Value) -> String {
        if self.is_json() { format!("{:#}\n", json(&text)) } else { text }
    }

    /// Whether warnings count as errors.
    pub fn is_strict(&self) -> bool {
        self.werror
    }

    fn style(&self) -> Style {
        match self.display_format {
            DisplayFormat::Json if self.has_ligos_shapes() && self.diagnostics != Style::Json => Style::LigoJson,
            DisplayFormat::Json => Style::Json,
            DisplayFormat::HumanReadable => self.diagnostics,
        }
    }

    /// Whether JSON follows LIGO even where programs that were written for ligoc expect another shape.
    pub fn has_ligos_shapes(&self) -> bool {
        self.is_json() && spelling::is_ligos() && spelling::stands_in_for_ligo()
    }

    pub fn render(&self, diagnostics: &[Diagnostic], files: &Files) -> String {
        let is_coloured = !diagnostics.is_empty() && self.allows_colour() && std::io::stderr().is_terminal();
        report::render(diagnostics, files, self.style(), is_coloured)
    }

    /// Whether results may be coloured.
    pub fn colours_output(&self) -> bool {
        self.allows_colour() && std::io::stdout().is_terminal()
    }

    fn allows_colour(&self) -> bool {
        !self.no_color && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
    }

    /// The diagnostics that the flags leave, each with the severity that they give it.
    pub fn graded(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
        if self.werror {
            diagnostics.iter_mut().for_each(|diagnostic| diagnostic.severity = Severity::Error);
        } else if self.no_warn {
            diagnostics.retain(Diagnostic::is_error);
        }
        diagnostics
    }

    /// Shows diagnostics as the flags ask, and says whether none of them counts as an error.
    pub fn report(&self, diagnostics: Vec<Diagnostic>, files: &Files) -> bool {
        let diagnostics = self.graded(diagnostics);
        status::note(&diagnostics);
        if !diagnostics.is_empty() {
            output::complain(&self.render(&diagnostics, files));
        }
        !diagnostics.iter().any(Diagnostic::is_error)
    }

    /// As [`Reporting::report`], for several sessions. What two of them both found is shown once, and JSON is one array.
    pub fn report_all(&self, sessions: Vec<(Vec<Diagnostic>, Files)>) -> bool {
        let (mut shown, mut text, mut is_sound) = (Vec::<Value>::new(), String::new(), true);
        for (diagnostics, files) in sessions {
            let mut diagnostics = self.graded(diagnostics);
            status::note(&diagnostics);
            is_sound &= !diagnostics.iter().any(Diagnostic::is_error);
            diagnostics.retain(|diagnostic| {
                let json = report::as_json(diagnostic, &files);
                let is_new = !shown.contains(&json);
                if is_new {
                    shown.push(json);
                }
                is_new
            });
            text += &self.render(&diagnostics, &files);
        }
        if self.style() == Style::Json && !shown.is_empty() {
            text = format!("{:#}\n", Value::Array(shown));
        }
        output::complain(&text);
        is_sound
    }

    /// Reports a fault that has no place in a file.
    pub fn fail(&self, fault: Diagnostic) -> ExitCode {
        self.report(vec![fault], &Files::default());
        ExitCode::FAILURE
    }
}
