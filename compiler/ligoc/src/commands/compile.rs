//! The commands that write Michelson.

use super::verify::{VerifyFlag, Wanted, Written, check_optimiser};

use crate::flags::{ChainFlags, Common, ContractFlags, FittingFlags, FormatFlags, Syntax};
use driver::{Errors, Input, Session, Unit};
use micheline::Node;
use source::{Code, Diagnostic, Dialect, Span};
use std::path::PathBuf;
use std::process::ExitCode;

#[derive(clap::Args)]
pub struct Contract {
    #[command(flatten)]
    contract: ContractFlags,
    /// Do not check the storage's metadata against TZIP-16
    #[arg(long)]
    no_metadata_check: bool,
    #[command(flatten)]
    verify: VerifyFlag,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    fitting: FittingFlags,
    #[command(flatten)]
    common: Common,
}

impl Contract {
    pub fn run(self) -> ExitCode {
        self.common.run_on_only(&self.contract.file, |session, unit| {
            let target = self.contract.whole(session, &unit)?;
            if !self.no_metadata_check {
                session.check_metadata_type(&target);
            }
            self.fitting.prepare(session, &self.format)?;
            let mut compiled = std::mem::ManuallyDrop::new(session.compile(&target)?);
            let span = compiled.lowered.span;
            self.common.check_protocol(session, &compiled.script);
            let (file, selection) = (&self.contract.file, &self.contract.selection());
            let wanted = self.verify.or_setting(file, &self.common);
            if wanted != Wanted::No {
                // Numbers in place of strings are a change on purpose, so the proof is of the script without them.
                let table = session.shrinking.errors.take();
                let with_strings = if table.is_some() { &session.compile(&target)?.script } else { &compiled.script };
                check_optimiser(
                    session,
                    wanted,
                    Written { script: with_strings, target: &target, file, selection },
                    &self.common,
                )?;
                session.shrinking.errors = table;
            }
            let companions = self.fitting.apply(session, &mut compiled.script, span)?;
            session.check_size(compiled.script.size(), span);
            let output = self.format.output(&compiled.script, session.files(), &self.common.reporting)?;
            companions.write(session, &self.common)?;
            Ok(output)
        })
    }
}

#[derive(clap::Args)]
pub struct Storage {
    #[command(flatten)]
    contract: ContractFlags,
    /// An expression of the storage's type
    #[arg(allow_negative_numbers = true)]
    storage: String,
    /// Do not check the storage's metadata against TZIP-16
    #[arg(long)]
    no_metadata_check: bool,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    chain: ChainFlags,
    #[command(flatten)]
    common: Common,
}

impl Storage {
    pub fn run(self) -> ExitCode {
        self.common.run_on(&self.contract.file, |session, unit| {
            let target = session.select(&unit, &self.contract.selection())?;
            let storage = session.storage(&target, Input { label: "<storage>", text: &self.storage })?;
            let (node, value) = session.compile_value(&storage, &self.chain.context())?;
            if !self.no_metadata_check {
                session.check_metadata_type(&target);
                session.check_metadata_value(&target, &value);
            }
            self.format.output(&node, session.files(), &self.common.reporting)
        })
    }
}

#[derive(clap::Args)]
pub struct Parameter {
    #[command(flatten)]
    contract: ContractFlags,
    /// A call such as `Increment 1`, or with -e the entrypoint's argument
    #[arg(allow_negative_numbers = true)]
    parameter: String,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    chain: ChainFlags,
    #[command(flatten)]
    common: Common,
}

impl Parameter {
    pub fn run(self) -> ExitCode {
        self.common.run_on(&self.contract.file, |session, unit| {
            let target = session.select(&unit, &self.contract.selection())?;
            let parameter = session.parameter(
                &target,
                Input { label: "<parameter>", text: &self.parameter },
                self.contract.entrypoint(),
            )?;
            let (node, _) = session.compile_value(&parameter, &self.chain.context())?;
            self.format.output(&node, session.files(), &self.common.reporting)
        })
    }
}

/// An expression, and how to compile it.
#[derive(clap::Args)]
struct Source {
    #[arg(id = "dialect", value_name = "SYNTAX")]
    syntax: Syntax,
    #[arg(allow_negative_numbers = true)]
    expression: String,
    /// A file whose declarations the expression may name
    #[arg(long, value_name = "FILE")]
    init_file: Option<PathBuf>,
    /// Give a function's body, with two curried arguments taken as a pair: an off-chain view
    #[arg(long)]
    function_body: bool,
    /// Give the code that pushes the value, without running it
    #[arg(long)]
    without_run: bool,
}

impl Source {
    fn compile(&self, session: &mut Session, dialect: Dialect, unit: Option<&Unit>) -> Result<Node, Errors> {
        let expression = session.expression(Input { label: "<expression>", text: &self.expression }, dialect, unit)?;
        match (self.function_body, self.without_run) {
            (true, _) => session.compile_function(&expression),
            (_, true) => session.compile_expression(&expression),
            _ => Ok(session.compile_value(&expression, &vm::Context::default())?.0),
        }
    }
}

#[derive(clap::Args)]
pub struct Expression {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    common: Common,
}

impl Expression {
    pub fn run(self) -> ExitCode {
        self.common.run_after(self.source.syntax, self.source.init_file.as_deref(), |session, dialect, unit| {
            let node = self.source.compile(session, dialect, unit)?;
            self.common.check_protocol(session, &node);
            self.format.output(&node, session.files(), &self.common.reporting)
        })
    }
}

#[derive(clap::Args)]
pub struct Constant {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    common: Common,
}

impl Constant {
    pub fn run(self) -> ExitCode {
        self.common.run_after(self.source.syntax, self.source.init_file.as_deref(), |session, dialect, unit| {
            let node = self.source.compile(session, dialect, unit)?;
            let text = serde_json::Value::from(node.pretty());
            let hash = session.constants.register(node).map_err(|fault| vec![fault.into()])?;
            if self.common.reporting.is_json() {
                return Ok(format!("{:#}", serde_json::json!({ "text_code": text, "hash": hash.to_string() })).into());
            }
            // Scripts read this output by its headings, so they are LIGO's.
            Ok(format!(
                "Michelson constant as JSON string:\n{text}\n\
                 This string can be passed in `--constants` argument when compiling a contract.\n\n\
                 Remember to register it in the network, e.g.:\n\
                 > tezos-client register global constant {text} from bootstrap1\n\n\
                 Constant hash:\n{hash}"
            )
            .into())
        })
    }
}

#[derive(clap::Args)]
pub struct Type {
    /// The type, after its dialect unless --syntax or --init-file gives that
    #[arg(required = true, num_args = 1..=2, value_names = ["SYNTAX", "TYPE"])]
    words: Vec<String>,
    /// A file whose declarations the type may name
    #[arg(long, value_name = "FILE")]
    init_file: Option<PathBuf>,
    #[command(flatten)]
    format: FormatFlags,
    #[command(flatten)]
    common: Common,
}

impl Type {
    pub fn run(self) -> ExitCode {
        let text = self.words.last().map_or("", String::as_str);
        let syntax = match &self.words[..] {
            [word, _] => clap::ValueEnum::from_str(word, true).map_err(|_| word),
            _ => Ok(Syntax::Auto),
        };
        let syntax = match syntax {
            Ok(syntax) => syntax,
            Err(word) => {
                let fault = Diagnostic::error(Code::UnknownDialect, Span::NONE, format!("`{word}` is not a dialect"));
                self.common.reporting.fail(fault.hint("the dialects are `cameligo` and `jsligo`"));
                return ExitCode::from(2);
            }
        };
        self.common.run_after(syntax, self.init_file.as_deref(), |session, dialect, unit| {
            let ty = session.type_expression(Input { label: "<type>", text }, dialect, unit)?;
            self.format.output(&session.compile_type(ty)?, session.files(), &self.common.reporting)
        })
    }
}

#[derive(clap::Args)]
pub struct Measure {
    #[command(flatten)]
    contract: ContractFlags,
    #[command(flatten)]
    common: Common,
}

impl Measure {
    pub fn run(self) -> ExitCode {
        self.common.run_on_only(&self.contract.file, |session, unit| {
            let target = self.contract.whole(session, &unit)?;
            let size = session.compile(&target)?.script.size();
            Ok(if self.common.reporting.is_json() { size.to_string() } else { format!("{size} bytes") }.into())
        })
    }
}
