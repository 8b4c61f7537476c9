//! The commands that describe one contract: `doc`, `bindings` and `decode`.

use super::subjects::{self, Several};
use crate::disk::Disk;
use crate::error_table;
use crate::flags::{Common, ContractFlags, Output, Syntax};
use artefacts::{Form, Interface, Part};
use driver::load::{FileSystem, MAX_FILE_BYTES};
use serde_json::json;
use source::{Code, Diagnostic, Span};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
#[command(mut_arg("file", subjects::file_or_folder))]
pub struct Doc {
    #[command(flatten)]
    contract: ContractFlags,
    /// The dialect of types and examples
    #[arg(long, value_name = "SYNTAX", default_value = "auto")]
    to: Syntax,
    /// Replace this file, in place of printing; for several contracts, a folder
    #[arg(short, long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

impl Doc {
    pub fn run(self) -> ExitCode {
        let several = Several { folder: self.output_file.as_deref(), extension: "md", can_be_printed: true };
        subjects::describe(&self.contract, &self.common, several, |session, contract| {
            session.start_index(None);
            let unit = session.check(&contract.file, self.common.syntax.dialect())?;
            let (target, index) = (contract.whole(session, &unit)?, session.take_index());
            let text =
                artefacts::doc(&Interface::new(session, &target)?, &index, self.to.dialect().unwrap_or(unit.dialect));
            Ok(document(text, "markdown", self.output_file.as_deref(), &self.common))
        })
    }
}

#[derive(clap::Args)]
#[command(mut_arg("file", subjects::file_or_folder))]
pub struct Bindings {
    #[command(flatten)]
    contract: ContractFlags,
    /// The table that `compile-contract --short-errors` wrote
    #[arg(long, value_name = "FILE")]
    short_errors: Option<PathBuf>,
    /// Replace this file, in place of printing; for several contracts, a folder
    #[arg(short, long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

impl Bindings {
    pub fn run(self) -> ExitCode {
        let several = Several { folder: self.output_file.as_deref(), extension: "ts", can_be_printed: false };
        subjects::describe(&self.contract, &self.common, several, |session, contract| {
            let unit = session.check(&contract.file, self.common.syntax.dialect())?;
            let target = contract.whole(session, &unit)?;
            let mut text = artefacts::bindings(&Interface::new(session, &target)?);
            if let Some(path) = &self.short_errors {
                text += &artefacts::error_bindings(&error_table::read(path).map_err(|fault| vec![fault])?);
            }
            Ok(document(text, "typescript", self.output_file.as_deref(), &self.common))
        })
    }
}

/// A file gets the document itself in any format, since its name says what it holds. As JSON, it is printed under `key`.
fn document(text: String, key: &str, path: Option<&Path>, common: &Common) -> Output {
    match path {
        Some(path) => Output { text, path: Some(path.into()) },
        None => Output { text: common.reporting.result(text, |text| json!({ key: text })), path: None },
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// As PACK makes it, in hexadecimal
    Packed,
    /// Binary Micheline, in hexadecimal
    Hex,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("value").required(true))]
pub struct Decode {
    #[command(flatten)]
    contract: ContractFlags,
    /// A storage; `@FILE` reads it from a file, and `-` from standard input
    #[arg(long, value_name = "VALUE", group = "value", allow_hyphen_values = true)]
    storage: Option<String>,
    /// A parameter, or with -e the entrypoint's argument; `@FILE` and `-` as for --storage
    #[arg(long, value_name = "VALUE", group = "value", allow_hyphen_values = true)]
    parameter: Option<String>,
    /// The number that a call failed with, to look up in the table of --short-errors
    #[arg(long, value_name = "NUMBER", group = "value", requires = "short_errors")]
    failure: Option<u64>,
    /// The table that `compile-contract --short-errors` wrote
    #[arg(long, value_name = "FILE", requires = "failure")]
    short_errors: Option<PathBuf>,
    /// The value's form [default: the first that fits]
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// The dialect of the result
    #[arg(long, value_name = "SYNTAX", default_value = "auto")]
    to: Syntax,
    #[command(flatten)]
    common: Common,
}

impl Decode {
    fn failure(&self, number: u64, table: &Path) -> Result<Output, Diagnostic> {
        let entries = error_table::read(table)?;
        let Some((_, text)) = entries.iter().find(|(known, _)| *known == number) else {
            let message = format!("{} has no error {number}", table.display());
            return Err(Diagnostic::error(Code::InvalidValue, Span::NONE, message)
                .hint("the contract may fail with this number in its source"));
        };
        let value = micheline::Node::string(text.as_str()).to_string();
        Ok(Output {
            text: self.common.reporting.result(format!("{value}\n"), |_| json!({ "value": value })),
            path: None,
        })
    }

    pub fn run(self) -> ExitCode {
        self.common.run_on(&self.contract.file, |session, unit| {
            if let (Some(number), Some(table)) = (self.failure, &self.short_errors) {
                return self.failure(number, table).map_err(|fault| vec![fault]);
            }
            let target = session.select(&unit, &self.contract.selection())?;
            // Under edition 0.x, `-e` names the contract's function.
            let entrypoint = self.contract.entrypoint();
            let entrypoint = if session.edition().has(source::Rule::EntrypointsByName) { None } else { entrypoint };
            let (part, label, given) = match (&self.storage, &self.parameter) {
                (Some(given), _) => (Part::Storage, "<storage>", given.as_str()),
                (_, given) => (Part::Parameter(entrypoint), "<parameter>", given.as_deref().unwrap_or_default()),
            };
            let text = value_text(given).map_err(|cause| {
                vec![Diagnostic::error(
                    Code::UnreadableFile,
                    Span::NONE,
                    format!("cannot read `{given}`: {}", cause.kind()),
                )]
            })?;
            let input = session.loader.files.add(given.strip_prefix('@').unwrap_or(label), text);
            let form = self.from.map(|format| match format {
                Format::Text => Form::Text,
                Format::Json => Form::Json,
                Format::Packed => Form::Packed,
                Format::Hex => Form::Binary,
            });
            let dialect = self.to.dialect().unwrap_or(unit.dialect);
            let value = artefacts::decode(session, &target, part, input, form, dialect)?;
            Ok(Output {
                text: self.common.reporting.result(format!("{value}\n"), |_| json!({ "value": value })),
                path: None,
            })
        })
    }
}

fn value_text(given: &str) -> io::Result<String> {
    let mut bytes = Vec::new();
    match given.strip_prefix('@') {
        Some(path) => bytes = Disk.read(Path::new(path))?,
        None if given == "-" => drop(io::stdin().take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?),
        None => return Ok(given.to_owned()),
    }
    if bytes.len() > MAX_FILE_BYTES { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(driver::load::decode(bytes)) }
}
