//! Finishes a text that stops in the middle of a declaration, so that an editor can learn what is in scope there.

use crate::Language;
use crate::recover::{Parser, recover};
use preprocess::directive::{Directives, Kind};
use source::Dialect;

/// How many tokens may be added.
const MAX_ADDED: usize = 100;

/// The terminals that end the most, in order of preference, each with its text.
const ENDINGS: [(&str, &str); 24] = [
    (")", ")"),
    ("]", "]"),
    ("}", "}"),
    ("end", "end"),
    ("done", "done"),
    ("in", "in"),
    ("then", "then"),
    ("with", "with"),
    ("of", "of"),
    ("is", "is"),
    (">", ">"),
    ("=>", "=>"),
    (";", ";"),
    ("=", "="),
    ("upto", "upto"),
    ("do", "do"),
    ("->", "->"),
    (":", ":"),
    ("{;", "{"),
    ("{", "{"),
    ("name", "unit"),
    ("Name", "Unit"),
    ("when", "when (_)"),
    ("case", "case"),
];

/// The terminals that the parser wants at the end of the input; `None` if it is content, or stops earlier for good.
pub fn wanted_at_end<L: Language>(parser: &Parser<'_, '_, L>) -> Option<Vec<String>> {
    let (end, mut wanted) = (parser.tokens.list.len(), None);
    recover(parser, |failure| {
        if failure.at as usize == end && wanted.is_none() {
            wanted = Some(failure.expected.clone());
        }
    });
    wanted
}

/// What to append to `text` to close all that is open. `wanted` lexes a text and calls [`wanted_at_end`].
pub fn ending(text: &str, dialect: Dialect, wanted: impl Fn(&str) -> Option<Vec<String>>) -> String {
    let (mut code, mut from, mut conditionals) = (String::new(), 0, 0usize);
    for directive in Directives::new(text, dialect) {
        code += &text[from..directive.range.start];
        from = directive.range.end;
        conditionals += usize::from(directive.kind == Kind::If);
        conditionals = conditionals.saturating_sub(usize::from(directive.kind == Kind::Endif));
    }
    code += &text[from..];
    let length = code.len();
    for _ in 0..MAX_ADDED {
        let Some(wanted) = wanted(&code) else { break };
        let is_wanted = |terminal: &str| wanted.iter().any(|one| one == terminal);
        // Where an operand is wanted, `do` and the brackets would start one.
        let operand = ENDINGS.iter().find(|(terminal, _)| *terminal == "name" && is_wanted("boolean"));
        let first = ENDINGS.iter().position(|(terminal, _)| is_wanted(terminal));
        let Some(first) = first else { break };
        let starts_operand = matches!(ENDINGS[first].0, "{;" | "{") || ENDINGS[first].0 == "do" && is_wanted("match");
        code += " ";
        code += match operand {
            Some(operand) if starts_operand => operand.1,
            _ => ENDINGS[first].1,
        };
    }
    code.split_off(length) + &"\n#endif".repeat(conditionals)
}
