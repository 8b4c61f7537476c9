//! The command line: arguments, files and rendering.
#![allow(clippy::disallowed_methods)]

mod commands;
mod depfile;
mod disk;
mod flags;
mod output;
mod parallel;
mod report;
mod spelling;
mod status;

use clap::Parser;
use std::process::ExitCode;

/// Compiles CameLIGO and JsLIGO to Michelson.
///
/// LIGO's spellings of the commands, such as `compile contract` and `run test`, work too.
#[derive(Parser)]
#[command(name = "ligoc", version, disable_colored_help = true)]
pub struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| {
        output::complain(&format!(
            "error: internal compiler error: {panic}\nThis is a fault in ligoc; please report it with the source.\n"
        ));
        std::process::exit(status::INTERNAL_ERROR.into());
    }));
    let arguments = spelling::respelled(std::env::args_os().collect());
    let command = commands::Command::parse_common(&arguments).unwrap_or_else(|| Cli::parse_from(arguments).command);
    status::finish(command.run())
}
