use super::{Output, Reporting};
use crate::spelling;
use driver::Errors;
use micheline::Node;
use serde_json::json;
use source::{Code, Diagnostic, Files, Span};
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum MichelsonFormat {
    Text,
    Json,
    Hex,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Comments {
    /// The source line of each instruction that starts a new one
    Location,
    #[value(hide = true)]
    Env,
}

/// How Michelson is written, and where.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct FormatFlags {
    /// Replace this file, in place of printing
    #[arg(short, long, value_name = "FILE")]
    pub output_file: Option<PathBuf>,
    /// [default: text]
    #[arg(long, value_name = "FORMAT")]
    michelson_format: Option<MichelsonFormat>,
    /// Comments to add to text
    #[arg(long, value_name = "KIND")]
    michelson_comments: Vec<Comments>,
}

impl FormatFlags {
    pub fn output(&self, node: &Node, files: &Files, reporting: &Reporting) -> Result<Output, Errors> {
        if !reporting.report(self.misleading_name(reporting).into_iter().collect(), files) {
            return Err(vec![]);
        }
        let format = self.michelson_format.unwrap_or(MichelsonFormat::Text);
        let (key, text) = match format {
            MichelsonFormat::Text if self.michelson_comments.contains(&Comments::Location) => {
                ("text_code", with_locations(node, files))
            }
            MichelsonFormat::Text => ("text_code", node.pretty()),
            MichelsonFormat::Json => ("json_code", micheline::to_json(node)),
            MichelsonFormat::Hex => ("hex_code", hex::encode(micheline::encode(node).map_err(|fault| vec![*fault])?)),
        };
        let text = match (reporting.is_json(), format) {
            (false, _) => text,
            // LIGO gives the JSON as a string.
            (true, MichelsonFormat::Json) if !spelling::is_ligos() => format!("{{\n  \"{key}\": {text}\n}}"),
            (true, _) => format!("{:#}", json!({ key: text })),
        };
        Ok(Output { text: text + "\n", path: self.output_file.clone() })
    }

    /// `ligoc build` goes by a file's extension, so one may expect that here too.
    fn misleading_name(&self, reporting: &Reporting) -> Option<Diagnostic> {
        if self.michelson_format.is_some() || reporting.is_json() || spelling::is_ligos() {
            return None;
        }
        let path = self.output_file.as_ref()?;
        let extension = path.extension()?.to_str().filter(|extension| ["json", "hex"].contains(extension))?;
        let message = format!("{} gets Michelson as text, whatever its extension", path.display());
        let hint = format!("pass `--michelson-format {extension}`, or `--michelson-format text` if you mean it");
        Some(Diagnostic::warning(Code::MisleadingExtension, Span::NONE, message).hint(hint))
    }
}

fn with_locations(node: &Node, files: &Files) -> String {
    let mut marks = std::collections::HashMap::new();
    let mut last = None;
    let instructions = node.descendants().filter(|node| {
        node.as_prim().is_some_and(|(prim, _)| prim.name().bytes().all(|letter| !letter.is_ascii_lowercase()))
    });
    for instruction in instructions {
        let Some(file) = files.get(instruction.span.file) else { continue };
        let line = file.position(instruction.span.start).line;
        if last.replace((instruction.span.file, line)) != Some((instruction.span.file, line)) {
            marks.insert(std::ptr::from_ref(instruction), format!("{}:{line}", file.path.display()));
        }
    }
    node.pretty_with_comments(&|node| marks.get(&std::ptr::from_ref(node)).cloned())
}
