//! Source text in both dialects at once.

use source::Dialect;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text {
    pub cameligo: String,
    pub jsligo: String,
}

impl Text {
    pub fn new(cameligo: impl Into<String>, jsligo: impl Into<String>) -> Text {
        Text { cameligo: cameligo.into(), jsligo: jsligo.into() }
    }

    pub fn same(text: impl Into<String>) -> Text {
        let text = text.into();
        Text::new(text.clone(), text)
    }

    /// Two templates, in which `$0` to `$9` stand for the parts.
    pub fn fill(cameligo: &str, jsligo: &str, parts: &[&Text]) -> Text {
        let fill = |template: &str, dialect: Dialect| fill_template(template, |index| parts[index].of(dialect));
        Text::new(fill(cameligo, Dialect::CameLigo), fill(jsligo, Dialect::JsLigo))
    }

    pub fn join(cameligo: &str, jsligo: &str, parts: &[Text]) -> Text {
        let texts = |dialect: Dialect| parts.iter().map(|part| part.of(dialect)).collect::<Vec<&str>>();
        Text::new(texts(Dialect::CameLigo).join(cameligo), texts(Dialect::JsLigo).join(jsligo))
    }

    /// Declarations, of which some may be empty.
    pub fn lines(parts: &[Text]) -> Text {
        let join = |dialect: Dialect| {
            let texts: Vec<&str> = parts.iter().map(|part| part.of(dialect)).filter(|text| !text.is_empty()).collect();
            texts.join("\n\n")
        };
        Text::new(join(Dialect::CameLigo), join(Dialect::JsLigo))
    }

    pub fn tuple(items: &[Text]) -> Text {
        Text::fill("($0)", "[$0]", &[&Text::join(", ", ", ", items)])
    }

    pub fn of(&self, dialect: Dialect) -> &str {
        match dialect {
            Dialect::JsLigo => &self.jsligo,
            _ => &self.cameligo,
        }
    }

    pub fn of_mut(&mut self, dialect: Dialect) -> &mut String {
        match dialect {
            Dialect::JsLigo => &mut self.jsligo,
            _ => &mut self.cameligo,
        }
    }

    pub fn mentions(&self, dialect: Dialect, name: &str) -> bool {
        self.of(dialect).split(is_separator).any(|word| word == name)
    }
}

/// Puts a part in place of each of `$0` to `$9`.
pub fn fill_template<'p>(template: &str, part: impl Fn(usize) -> &'p str) -> String {
    let mut pieces = template.split('$');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| text + part(usize::from(piece.as_bytes()[0] - b'0')) + &piece[1..])
}

fn is_separator(letter: char) -> bool {
    !letter.is_ascii_alphanumeric() && letter != '_'
}

/// Replaces the names and numbers for which `replace` gives something.
pub fn rewrite_words(text: &str, replace: impl Fn(&str) -> Option<String>) -> String {
    let mut rewritten = String::with_capacity(text.len());
    for piece in text.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        rewritten += replace(word).as_deref().unwrap_or(word);
        rewritten += &piece[word.len()..];
    }
    rewritten
}
