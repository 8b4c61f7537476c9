use testing::{Settings, Values};

/// The flags of every command that runs test code.
#[derive(clap::Args)]
pub struct Running {
    /// Replay the random values of an earlier run
    #[arg(long, value_name = "NUMBER")]
    seed: Option<u64>,
    /// The calls and turns of loops that each top-level declaration may make
    #[arg(short = 'n', long, value_name = "COUNT", default_value_t = Settings::DEFAULT_STEPS)]
    steps: u64,
    /// Make every block last 15 seconds, and not as long as its baker's round
    #[arg(long)]
    fixed_clock: bool,
    /// An expression that tests see as `cli_arg`
    #[arg(long, value_name = "EXPRESSION", allow_hyphen_values = true)]
    pub arg: Option<String>,
}

impl Running {
    /// The settings that stop at the first failure, as LIGO does.
    pub fn settings(&self, is_json: bool) -> Settings {
        Settings {
            steps: self.steps,
            seed: self.seed.unwrap_or_else(|| fastrand::u32(..).into()),
            keep_going: false,
            filters: vec![],
            has_fixed_clock: self.fixed_clock,
            values: if is_json { Values::Json } else { Values::Text },
        }
    }
}
