/// The two syntaxes of LIGO.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dialect {
    CameLigo,
    JsLigo,
}

impl Dialect {
    /// The dialect that a file extension stands for, in any case.
    pub fn from_extension(extension: &str) -> Option<Dialect> {
        [Dialect::CameLigo, Dialect::JsLigo].into_iter().find(|d| d.extension().eq_ignore_ascii_case(extension))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Dialect::CameLigo => "mligo",
            Dialect::JsLigo => "jsligo",
        }
    }
}
