use crate::disk::Disk;
use crate::output;
use std::process::ExitCode;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Lsp {
    /// Clients add these of their own accord
    #[arg(long, hide = true, action = clap::ArgAction::Count, aliases = ["skip-analytics", "disable-lsp-requests-logging"])]
    stdio: u8,
    /// The server ends with its input, so it has no need to watch the client's process
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<String>,
    /// What LIGO's editor extensions pass to choose its features
    #[arg(hide = true)]
    capability_mode: Option<String>,
}

impl Lsp {
    pub fn run(self) -> ExitCode {
        // Other commands end at a panic; the server answers that request with an error, and goes on.
        std::panic::set_hook(Box::new(|panic| output::complain(&format!("internal compiler error: {panic}\n"))));
        if lsp::serve(Arc::new(Disk), std::io::stdin(), std::io::stdout()) {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        }
    }
}
