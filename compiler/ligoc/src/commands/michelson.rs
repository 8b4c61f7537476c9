//! The commands that read Michelson, not LIGO.

use crate::disk::Disk;
use crate::flags::{FormatFlags, Output, Reporting};
use crate::output;
use driver::Errors;
use driver::load::{FileSystem, MAX_FILE_BYTES, decode};
use micheline::{MAX_DIGITS, Node};
use michelson::{Constants, check_script, expand_macros};
use serde_json::json;
use source::{Code, Diagnostic, FileId, Files, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum Michelson {
    /// Check a script as a node would before originating it
    Typecheck {
        /// A script as text, JSON or hex
        file: PathBuf,
        /// Global constants, as Michelson
        #[arg(short, long, value_name = "MICHELSON", value_delimiter = ',')]
        constants: Vec<String>,
        #[command(flatten)]
        reporting: Reporting,
    },
    /// Run unit tests in the TZT format
    Test {
        /// .tzt files
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        reporting: Reporting,
    },
    /// Make a script smaller, and prove that it does the same
    Optimise(super::optimise::Optimise),
    /// Convert a script or an expression between text, JSON and hex, expanding its macros
    Convert {
        file: PathBuf,
        /// The file's format [default: by its contents, or else its extension]
        #[arg(long, value_name = "FORMAT")]
        from: Option<Format>,
        #[command(flatten)]
        format: FormatFlags,
        #[command(flatten)]
        reporting: Reporting,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    Hex,
}

impl Michelson {
    pub fn run(self) -> ExitCode {
        let mut files = Files::default();
        let (result, reporting) = match &self {
            Michelson::Typecheck { file, constants, reporting } => {
                (typecheck(file, constants, &mut files, reporting).map_err(|fault| vec![*fault]), reporting)
            }
            Michelson::Test { files: paths, reporting } => (test(paths, &mut files, reporting), reporting),
            Michelson::Optimise(command) => (command.run(&mut files), &command.reporting),
            Michelson::Convert { file, from, format, reporting } => {
                let node = read_expression(file, *from, &mut files).map_err(|fault| vec![*fault]);
                (node.and_then(|node| format.output(&node, &files, reporting)), reporting)
            }
        };
        match result
            .and_then(|Output { text, path }| output::write(path.as_deref(), &text).map_err(|fault| vec![fault]))
        {
            Ok(()) => ExitCode::SUCCESS,
            Err(errors) => {
                reporting.report(errors, &files);
                ExitCode::FAILURE
            }
        }
    }
}

type Fallible<T> = Result<T, Box<Diagnostic>>;

fn typecheck(path: &Path, written_constants: &[String], files: &mut Files, reporting: &Reporting) -> Fallible<Output> {
    let mut constants = Constants::default();
    for text in written_constants {
        let node = micheline::parse(text, files.add("<constant>", text.as_str()), 0)?;
        expand_macros(node).and_then(|node| constants.register(node)).map_err(Diagnostic::from)?;
    }
    let (file, text) = open(path, files)?;
    let script = match format_of(path, &text) {
        Format::Json => micheline::from_json(&text, file)?,
        Format::Hex => from_hex(&text, file)?,
        Format::Text => {
            let script = micheline::parse_toplevel(&text, file, 0)?;
            files.get(file).map_or(Ok(()), |file| micheline::check_alignment(&script, file))?;
            script
        }
    };
    let script = expand_macros(script).map_err(Diagnostic::from)?;
    let size = script.size();
    constants.expand(script).and_then(|script| check_script(&script)).map_err(Diagnostic::from)?;
    let text = format!("{} is well typed: {size} bytes\n", path.display());
    Ok(Output {
        text: reporting.result(text, |_| json!({ "file": path.to_string_lossy(), "bytes": size })),
        path: None,
    })
}

fn test(paths: &[PathBuf], files: &mut Files, reporting: &Reporting) -> Result<Output, Errors> {
    let mut run = |path: &PathBuf| {
        let (file, text) = open(path, files)?;
        vm::run_tzt(&micheline::parse_toplevel(&text, file, 0)?)
    };
    let failures: Errors = paths.iter().filter_map(|path| run(path).err()).map(|fault| *fault).collect();
    if !failures.is_empty() {
        return Err(failures);
    }
    let passed = paths.len();
    Ok(Output { text: reporting.result(format!("{passed} passed\n"), |_| json!({ "passed": passed })), path: None })
}

pub(super) fn read_expression(path: &Path, format: Option<Format>, files: &mut Files) -> Fallible<Node> {
    let (file, text) = open(path, files)?;
    let node = match format.unwrap_or_else(|| format_of(path, &text)) {
        Format::Text => micheline::parse(&text, file, 0).or_else(|_| micheline::parse_toplevel(&text, file, 0))?,
        Format::Json => micheline::from_json(&text, file)?,
        Format::Hex => from_hex(&text, file)?,
    };
    let node = expand_macros(node).map_err(Diagnostic::from)?;
    micheline::encode(&node).map(|_| node)
}

/// By its contents where they can be in one format only, and otherwise by its extension.
fn format_of(path: &Path, text: &str) -> Format {
    let (text, extension) = (text.trim(), path.extension().and_then(|extension| extension.to_str()));
    let first_key = text.strip_prefix('{').and_then(|rest| rest.trim_start().strip_prefix('"')?.split_once('"'));
    let is_json = text.starts_with('[') || first_key.is_some_and(|(_, rest)| rest.trim_start().starts_with(':'));
    let is_digits = |digits: &str| digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    // Binary Micheline starts with a tag below 16, and no number is written with a zero in front.
    let is_hex = text.len() >= 4 && text.starts_with('0') && is_digits(text);
    let is_text = || micheline::parse_toplevel(text, FileId::NONE, 0).is_ok() && text.contains(char::is_whitespace);
    match extension {
        _ if is_json => Format::Json,
        _ if is_hex => Format::Hex,
        Some("json") if !is_text() => Format::Json,
        Some("hex") if !is_text() => Format::Hex,
        _ => Format::Text,
    }
}

fn from_hex(text: &str, file: FileId) -> Fallible<Node> {
    let digits = text.trim().trim_start_matches("0x");
    let start = text.trim_end().len() - digits.len();
    let fault = |at: usize, cause: String| {
        Diagnostic::error(Code::MichelsonBinary, Span::new(file, start + at..start + at), cause)
    };
    let bytes = hex::decode(digits).map_err(|_| {
        let at = digits.find(|digit: char| !digit.is_ascii_hexdigit()).unwrap_or(digits.len());
        fault(at, "expected an even number of hexadecimal digits".into())
    })?;
    let node = micheline::decode(&bytes)
        .map_err(|error| fault(2 * error.offset, format!("this is not binary Micheline: {error}")))?;
    // Ten bits are about three digits.
    if node.descendants().filter_map(Node::as_int).any(|number| number.bits() * 3 / 10 > MAX_DIGITS as u64) {
        return Err(fault(0, format!("a number has at most {MAX_DIGITS} digits")).into());
    }
    Ok(node)
}

fn open(path: &Path, files: &mut Files) -> Fallible<(FileId, String)> {
    let fault = |cause: String| {
        Diagnostic::error(Code::UnreadableFile, Span::NONE, format!("cannot read {}: {cause}", path.display()))
    };
    let bytes = Disk.read(path).map_err(|cause| fault(cause.to_string()))?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(fault(format!("it is larger than {MAX_FILE_BYTES} bytes")).into());
    }
    let text = decode(bytes);
    Ok((files.add(path, text.as_str()), text))
}
