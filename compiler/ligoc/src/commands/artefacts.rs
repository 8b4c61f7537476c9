//! The commands that describe one contract: `doc`, `bindings` and `decode`.

use crate::disk::Disk;
use crate::flags::{Common, ContractFlags, Output, Syntax};
use artefacts::{Form, Interface, Part};
use driver::load::{FileSystem, MAX_FILE_BYTES};
use serde_json::json;
use source::{Code, Diagnostic, Span};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Doc {
    #[command(flatten)]
    contract: ContractFlags,
    /// The dialect of types and examples
    #[arg(long, value_name = "SYNTAX", default_value = "auto")]
    to: Syntax,
    /// Replace this file, in place of printing
    #[arg(short, long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

impl Doc {
    pub fn run(self) -> ExitCode {
        self.common.run(Some(&self.contract.file), |session| {
            session.start_index(None);
            let unit = session.check(&self.contract.file, self.common.syntax.dialect())?;
            let (target, index) = (self.contract.whole(session, &unit)?, session.take_index());
            let text =
                artefacts::doc(&Interface::new(session, &target)?, &index, self.to.dialect().unwrap_or(unit.dialect));
            Ok(document(text, "markdown", self.output_file.as_deref(), &self.common))
        })
    }
}

#[derive(clap::Args)]
pub struct Bindings {
    #[command(flatten)]
    contract: ContractFlags,
    /// Replace this file, in place of printing
    #[arg(short, long, value_name = "FILE")]
    output_file: Option<PathBuf>,
    #[command(flatten)]
    common: Common,
}

impl Bindings {
    pub fn run(self) -> ExitCode {
        self.common.run_on(&self.contract.file, |session, unit| {
            let target = self.contract.whole(session, &unit)?;
            let text = artefacts::bindings(&Interface::new(session, &target)?);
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
    pub fn run(self) -> ExitCode {
        self.common.run_on(&self.contract.file, |session, unit| {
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
