//! `ligoc migrate`.

use crate::flags::{Common, Output};
use crate::output;
use artefacts::{Migration, Plan, Stage, Step};
use michelson::limits::MAX_OPERATION_BYTES;
use serde_json::{Value as Json, json};
use source::{Code, Diagnostic, Span};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Room for an operation's header and signature, and for the parameter around the lambda.
const ENVELOPE_BYTES: usize = 512;

#[derive(clap::Args)]
pub struct Migrate {
    /// A .mligo or .jsligo file that declares or imports the rest
    file: PathBuf,
    /// The record type that the store holds now, such as V1.fields
    old: String,
    /// The record type that it is to hold
    new: String,
    /// A list of Store.step
    #[arg(default_value = "steps")]
    steps: String,
    /// Write each stage there, as stage-1.tz and so on
    #[arg(short, long, value_name = "FOLDER")]
    output_folder: Option<PathBuf>,
    /// The most bytes in a stage
    #[arg(long, value_name = "COUNT", default_value_t = MAX_OPERATION_BYTES - ENVELOPE_BYTES)]
    max_bytes: usize,
    #[command(flatten)]
    common: Common,
}

impl Migrate {
    pub fn run(self) -> ExitCode {
        self.common.run_on(&self.file, |session, unit| {
            let migration = Migration { old: &self.old, new: &self.new, steps: &self.steps, max_bytes: self.max_bytes };
            let plan = artefacts::migrate(session, &unit, &migration)?;
            // Nothing is written if a warning counts as an error.
            if !self.common.reporting.report(session.take_warnings(), session.files()) {
                return Err(vec![Diagnostic::error(Code::InvalidMigration, Span::NONE, "warnings count as errors")]);
            }
            self.output_folder.iter().try_for_each(|folder| write(folder, &plan)).map_err(|fault| vec![fault])?;
            Ok(if self.common.reporting.is_json() {
                as_json(&plan).into()
            } else {
                Output { text: as_text(&plan), path: None }
            })
        })
    }
}

fn write(folder: &Path, plan: &Plan) -> Result<(), Diagnostic> {
    let path = |number: usize| folder.join(format!("stage-{number}.tz"));
    // If the folder cannot be made, writing says so.
    let _ = std::fs::create_dir_all(folder);
    let surplus = path(plan.stages.len() + 1);
    if surplus.exists() {
        let message =
            format!("{} is left from a longer plan, and would be taken for part of this one", surplus.display());
        return Err(Diagnostic::error(Code::CannotWrite, Span::NONE, message)
            .hint("remove the old stages, or name another folder"));
    }
    (1..)
        .zip(&plan.stages)
        .try_for_each(|(number, stage)| output::write(Some(&path(number)), &(stage.lambda.pretty() + "\n")))
}

fn names(fields: &[source::Name]) -> Vec<&str> {
    fields.iter().map(|field| field.as_str()).collect()
}

fn as_text(plan: &Plan) -> String {
    let step = |step: &Step| {
        let sources =
            if step.reads.is_empty() { String::new() } else { format!(", from {}", names(&step.reads).join(", ")) };
        format!("  {} {}{sources}\n", step.action.name(), step.field)
    };
    let stage = |(number, stage): (usize, &Stage)| {
        let steps: String = stage.steps.iter().map(step).collect();
        format!("stage {number} of {}: {} bytes\n{steps}", plan.stages.len(), stage.lambda.size())
    };
    let stages: String = (1..).zip(&plan.stages).map(stage).collect();
    let kept = if plan.kept.is_empty() { "nothing".into() } else { names(&plan.kept).join(", ") };
    format!("{}kept: {kept}\n", if stages.is_empty() { "the two types have the same layout\n" } else { &stages })
}

fn as_json(plan: &Plan) -> String {
    let step = |step: &Step| json!({ "action": step.action.name(), "field": step.field.as_str(), "reads": names(&step.reads) });
    let stage = |stage: &Stage| {
        let steps: Json = stage.steps.iter().map(step).collect();
        json!({ "bytes": stage.lambda.size(), "steps": steps, "michelson": stage.lambda.to_string() })
    };
    format!("{:#}", json!({ "stages": plan.stages.iter().map(stage).collect::<Json>(), "kept": names(&plan.kept) }))
}
