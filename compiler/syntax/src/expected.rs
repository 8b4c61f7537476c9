//! Puts a parser's set of expected terminals into words.

/// A name for a family of terminals, such as "an expression".
pub struct Phrase {
    /// Empty for a family that is not worth a mention, such as the operators that could continue an expression.
    pub words: &'static str,
    /// The phrase applies when all of these are expected. Terminals are separated by spaces.
    pub when: &'static str,
    /// Further terminals that it stands for.
    pub covers: &'static str,
}

/// A dialect's phrases; an earlier one takes its terminals away from the later ones.
pub struct Vocabulary(pub &'static [Phrase]);

impl Vocabulary {
    /// For example "`in`, `;` or a declaration".
    pub fn describe(&self, expected: &[String]) -> String {
        let mut left: Vec<&str> = expected.iter().map(String::as_str).collect();
        let (mut phrases, mut silent) = (Vec::new(), false);
        for phrase in self.0 {
            if phrase.when.split(' ').all(|terminal| left.contains(&terminal)) {
                left.retain(|terminal| !phrase.when.split(' ').chain(phrase.covers.split(' ')).any(|t| t == *terminal));
                match phrase.words {
                    "" => silent = true,
                    words => phrases.push(words.to_owned()),
                }
            }
        }
        let mut parts: Vec<String> = left.iter().map(|terminal| format!("`{terminal}`")).chain(phrases).collect();
        match parts.pop() {
            None if silent => "an operator or the end of the input".to_owned(),
            None => "the end of the input".to_owned(),
            Some(last) if parts.is_empty() => last,
            Some(last) => format!("{} or {last}", parts.join(", ")),
        }
    }
}
