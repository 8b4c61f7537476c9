use driver::Session;
use source::{Code, Diagnostic, Span};

/// LIGO's flags for its own internals. They are taken so that existing scripts work, and are left out of the help.
#[derive(Clone, Debug, clap::Args)]
pub struct Inherited {
    /// These cannot change a result: they are about analytics, downloads, optional warnings and LIGO's optimiser
    #[arg(long, hide = true, action = clap::ArgAction::Count, aliases = [
        "deprecated", "warn-infinite-loop", "warn-unused-rec", "enable-michelson-typed-opt",
        "allow-json-download", "disallow-json-download", "lltz-ir",
    ])]
    skip_analytics: u8,
    #[arg(long, hide = true, overrides_with = "disable_michelson_typechecking")]
    disable_michelson_typechecking: bool,
    #[arg(long = "experimental-disable-optimizations-for-debugging", hide = true, overrides_with = "unoptimised")]
    pub unoptimised: bool,
    #[arg(long, hide = true, overrides_with = "no_stdlib")]
    no_stdlib: bool,
    #[arg(long, hide = true, overrides_with = "feature_infer_array_as_list")]
    feature_infer_array_as_list: bool,
    #[arg(long, hide = true, overrides_with = "transpiled")]
    transpiled: bool,
    #[arg(short, long, hide = true)]
    pub protocol: Option<String>,
}

impl Inherited {
    /// Whether [`Inherited::apply`] must come before any file is read.
    pub fn changes_reading(&self) -> bool {
        self.feature_infer_array_as_list || self.transpiled
    }

    pub fn apply(&self, session: &mut Session) {
        session.loader.allows_redeclaration = self.transpiled;
        if self.feature_infer_array_as_list {
            session.infer_arrays_as_lists();
        }
        if self.disable_michelson_typechecking {
            session.allow_unknown_constants();
        }
        if self.no_stdlib {
            let message = "`--no-stdlib` leaves nothing out: ligoc's standard library is part of its language";
            session.warn(Diagnostic::warning(Code::FlagDiffers, Span::NONE, message));
        }
    }
}
