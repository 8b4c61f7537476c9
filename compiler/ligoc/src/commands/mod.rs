//! The commands, a module for each group.

mod artefacts;
mod batch;
mod build;
mod check;
mod compile;
mod completions;
mod declarations;
mod diff;
mod explain;
mod fa2;
mod fmt;
mod install;
mod library;
mod lsp;
mod michelson;
mod migrate;
mod new;
mod optimise;
mod print;
mod run;
mod size;
mod subjects;
mod test;
mod transpile;
mod verify;

use std::ffi::OsString;
use std::mem::ManuallyDrop;
use std::process::ExitCode;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Compile a contract to Michelson
    CompileContract(compile::Contract),
    /// Compile an expression as a contract's initial storage
    CompileStorage(compile::Storage),
    /// Compile an expression as a contract's parameter
    CompileParameter(compile::Parameter),
    /// Compile an expression to a Michelson value
    CompileExpression(compile::Expression),
    /// Compile an expression as a global constant, and give its hash
    CompileConstant(compile::Constant),
    /// Compile a type to Michelson
    CompileType(compile::Type),
    /// Print a contract's size in bytes
    MeasureContract(compile::Measure),
    /// Show where a contract's bytes go, and what they cost
    Size(size::Size),
    /// Check files for errors without compiling them
    Check(check::Check),
    /// Run a compiled contract on a parameter and a storage
    DryRun(run::DryRun),
    /// Run the tests of a project, a folder or a file
    Test(test::Test),
    /// Change the contracts in small ways, and list the changes that no test notices
    Mutate(test::Mutate),
    /// Run an expression as test code, after the declarations of a file
    TestExpr(test::TestExpr),
    /// Run an expression and print its value
    Interpret(run::Interpret),
    /// Call a function of a file and print the result
    EvaluateCall(run::EvaluateCall),
    /// Print the value of an expression after a file's declarations
    #[command(hide = true)]
    EvaluateExpr(run::EvaluateExpr),
    /// Compile every contract, storage and parameter that ligo.json lists
    Build(build::Build),
    /// Check the steps that change a Store's record type, and pack them into lambdas
    Migrate(migrate::Migrate),
    /// Start a project
    New(new::New),
    /// Install the packages that ligo.json lists, or add one
    Install(install::Install),
    /// Write Markdown for those who call a contract
    Doc(artefacts::Doc),
    /// Print the reference of the standard library; also spelled `doc --library`
    DocLibrary(library::Library),
    /// Write TypeScript that calls a contract through Taquito
    Bindings(artefacts::Bindings),
    /// Turn a Michelson storage or parameter back into source
    Decode(artefacts::Decode),
    /// Compare two contracts, and fail if callers of the old one would break
    Diff(diff::Diff),
    /// Prove that two contracts behave the same, or find an input on which they differ
    Verify(verify::Verify),
    /// Rewrite a contract of any dialect or edition as CameLIGO or JsLIGO of edition 1.x
    Transpile(transpile::Transpile),
    /// Format source files
    Fmt(fmt::Fmt),
    /// Serve an editor over the Language Server Protocol
    Lsp(lsp::Lsp),
    /// List the values that a file declares
    ListDeclarations(declarations::ListDeclarations),
    /// Print a file preprocessed or formatted, or its imports or its signature
    #[command(subcommand)]
    Print(print::Print),
    /// Explain a diagnostic's code
    Explain(explain::Explain),
    /// Print a script that completes commands in a shell
    Completions(completions::Completions),
    /// Type-check, test and convert Michelson
    #[command(subcommand)]
    Michelson(michelson::Michelson),
    /// Print the version
    #[command(hide = true)]
    Version,
}

impl Command {
    /// One of the commands that builds run most, if the arguments are right for it. Describing every command to
    /// the parser takes as long as compiling a small contract, so that is left for help, mistakes and the others.
    pub fn parse_common(arguments: &[OsString]) -> Option<Command> {
        fn parse<T: clap::Args>(arguments: &[OsString]) -> Option<T> {
            let mut parser = ManuallyDrop::new(T::augment_args(clap::Command::new("ligoc")));
            T::from_arg_matches_mut(&mut parser.try_get_matches_from_mut(arguments).ok()?).ok()
        }
        let arguments = arguments.get(1..)?;
        match arguments.first()?.to_str()? {
            "compile-contract" => parse(arguments).map(Command::CompileContract),
            "compile-storage" => parse(arguments).map(Command::CompileStorage),
            "compile-parameter" => parse(arguments).map(Command::CompileParameter),
            "test" => parse(arguments).map(Command::Test),
            _ => None,
        }
    }

    pub fn run(self) -> ExitCode {
        match self {
            Command::CompileContract(command) => command.run(),
            Command::CompileStorage(command) => command.run(),
            Command::CompileParameter(command) => command.run(),
            Command::CompileExpression(command) => command.run(),
            Command::CompileConstant(command) => command.run(),
            Command::CompileType(command) => command.run(),
            Command::MeasureContract(command) => command.run(),
            Command::Size(command) => command.run(),
            Command::Check(command) => command.run(),
            Command::DryRun(command) => command.run(),
            Command::Test(command) => command.run(),
            Command::Mutate(command) => command.run(),
            Command::TestExpr(command) => command.run(),
            Command::Interpret(command) => command.run(),
            Command::EvaluateCall(command) => command.run(),
            Command::EvaluateExpr(command) => command.run(),
            Command::Build(command) => command.run(),
            Command::Migrate(command) => command.run(),
            Command::New(command) => command.run(),
            Command::Install(command) => command.run(),
            Command::Doc(command) => command.run(),
            Command::DocLibrary(command) => command.run(),
            Command::Bindings(command) => command.run(),
            Command::Decode(command) => command.run(),
            Command::Diff(command) => command.run(),
            Command::Verify(command) => command.run(),
            Command::Transpile(command) => command.run(),
            Command::Fmt(command) => command.run(),
            Command::Lsp(command) => command.run(),
            Command::ListDeclarations(command) => command.run(),
            Command::Print(command) => command.run(),
            Command::Explain(command) => command.run(),
            Command::Completions(command) => command.run(),
            Command::Michelson(command) => command.run(),
            Command::Version => crate::output::write(None, concat!(env!("CARGO_PKG_VERSION"), "\n"))
                .map_or_else(|fault| crate::flags::Reporting::default().fail(fault), |()| ExitCode::SUCCESS),
        }
    }
}
