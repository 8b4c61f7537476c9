//! Source text in both dialects at once.

use source::Dialect;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    pub cameligo: String,
    pub jsligo: String,
}

impl Code {
    pub fn new(cameligo: impl Into<String>, jsligo: impl Into<String>) -> Code {
        Code { cameligo: cameligo.into(), jsligo: jsligo.into() }
    }

    pub fn same(text: impl Into<String>) -> Code {
        let text = text.into();
        Code::new(text.clone(), text)
    }

    /// Two templates, in which `$0` to `$9` stand for the parts.
    pub fn fill(cameligo: &str, jsligo: &str, parts: &[&Code]) -> Code {
        let fill = |template: &str, dialect: Dialect| {
            let mut pieces = template.split('$');
            let first = pieces.next().unwrap_or_default().to_owned();
            pieces.fold(first, |text, piece| {
                text + parts[usize::from(piece.as_bytes()[0] - b'0')].text(dialect) + &piece[1..]
            })
        };
        Code::new(fill(cameligo, Dialect::CameLigo), fill(jsligo, Dialect::JsLigo))
    }

    pub fn join(cameligo: &str, jsligo: &str, parts: &[Code]) -> Code {
        let texts = |dialect: Dialect| parts.iter().map(|part| part.text(dialect)).collect::<Vec<&str>>();
        Code::new(texts(Dialect::CameLigo).join(cameligo), texts(Dialect::JsLigo).join(jsligo))
    }

    pub fn tuple(items: &[Code]) -> Code {
        Code::fill("($0)", "[$0]", &[&Code::join(", ", ", ", items)])
    }

    pub fn text(&self, dialect: Dialect) -> &str {
        match dialect {
            Dialect::CameLigo => &self.cameligo,
            Dialect::JsLigo => &self.jsligo,
        }
    }
}
