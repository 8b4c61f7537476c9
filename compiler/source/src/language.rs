/// The syntaxes of LIGO.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    CameLigo,
    JsLigo,
    PascaLigo,
    ReasonLigo,
}

impl Dialect {
    pub const ALL: [Dialect; 4] = [Dialect::CameLigo, Dialect::JsLigo, Dialect::PascaLigo, Dialect::ReasonLigo];

    /// The dialect that a file extension stands for, in any case.
    pub fn from_extension(extension: &str) -> Option<Dialect> {
        let usual = Dialect::ALL.into_iter().find(|dialect| dialect.extension().eq_ignore_ascii_case(extension));
        usual.or(extension.eq_ignore_ascii_case("pligo").then_some(Dialect::PascaLigo))
    }

    pub fn from_path(path: &std::path::Path) -> Option<Dialect> {
        Dialect::from_extension(path.extension()?.to_str()?)
    }

    pub fn extension(self) -> &'static str {
        match self {
            Dialect::CameLigo => "mligo",
            Dialect::JsLigo => "jsligo",
            Dialect::PascaLigo => "ligo",
            Dialect::ReasonLigo => "religo",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Dialect::CameLigo => "CameLIGO",
            Dialect::JsLigo => "JsLIGO",
            Dialect::PascaLigo => "PascaLIGO",
            Dialect::ReasonLigo => "ReasonLIGO",
        }
    }

    /// Whether LIGO 1.0 dropped it.
    pub fn is_retired(self) -> bool {
        matches!(self, Dialect::PascaLigo | Dialect::ReasonLigo)
    }
}
