//! How hard the optimiser tries.

use driver::Search;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Level {
    #[value(name = "0")]
    Plain,
    #[value(name = "1")]
    Small,
    #[value(name = "z")]
    Smallest,
}

#[derive(Clone, Debug, clap::Args)]
pub struct LevelFlags {
    /// 0 generates code without optimising it; z searches for smaller code, and proves it the same
    #[arg(id = "optimisation", short = 'O', value_name = "LEVEL", default_value = "1")]
    pub level: Level,
    /// Also optimise the Michelson scripts of created contracts, which changes their hashes; from source it implies -Oz
    #[arg(long)]
    optimise_children: bool,
    /// The time for each proof that smaller code is the same
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    proof_timeout: u64,
}

impl LevelFlags {
    pub fn asks_for_search(&self) -> bool {
        self.level == Level::Smallest || self.optimise_children
    }

    pub fn search(&self) -> Search {
        Search { children: self.optimise_children, timeout: Duration::from_secs(self.proof_timeout) }
    }
}
