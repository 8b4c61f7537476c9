//! The command line: arguments, files and rendering.
#![allow(clippy::disallowed_methods)]

mod commands;
mod depfile;
mod disk;
mod error_table;
mod flags;
mod ligo_json;
mod old_command_line;
mod output;
mod pinned;
mod report;
mod spelling;
mod status;
mod watch;

use clap::{CommandFactory, Parser};
use std::ffi::OsString;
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
    let command = commands::Command::parse_common(&arguments).unwrap_or_else(|| parse(arguments));
    status::finish(command.run())
}

/// Exits after help, or after a mistake.
fn parse(arguments: Vec<OsString>) -> commands::Command {
    let mistake = match Cli::try_parse_from(&arguments) {
        Ok(cli) => return cli.command,
        Err(mistake) => mistake,
    };
    if let Some(message) = spelling::missing_command(&arguments) {
        clap::Error::raw(clap::error::ErrorKind::InvalidSubcommand, message).exit();
    }
    match old_command_line::modernised(&arguments, &Cli::command()) {
        Some(modern) if mistake.use_stderr() => Cli::parse_from(modern).command,
        _ => mistake.exit(),
    }
}
