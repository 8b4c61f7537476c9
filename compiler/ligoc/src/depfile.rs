//! Dependency files, in the part of Make's syntax that Ninja reads too.

use source::{Code, Diagnostic, Span};
use std::path::Path;

/// Each input also gets an empty rule, so that Make goes on when one is removed.
pub fn rule<'a>(targets: &[&Path], inputs: impl Iterator<Item = &'a Path>) -> Result<String, Diagnostic> {
    let targets: Vec<String> = targets.iter().map(|target| escaped(target)).collect::<Result<_, _>>()?;
    let inputs: Vec<String> = inputs.map(escaped).collect::<Result<_, _>>()?;
    let mut text = format!("{}:", targets.join(" "));
    text.extend(inputs.iter().map(|input| format!(" \\\n  {input}")));
    text.push('\n');
    // In a target, `%` would make a pattern.
    text.extend(inputs.iter().filter(|input| !input.contains('%')).map(|input| format!("\n{input}:\n")));
    Ok(text)
}

fn escaped(path: &Path) -> Result<String, Diagnostic> {
    let is_reserved = |character: char| character.is_control() || ";=|\\".contains(character);
    let text = path.to_str().map(|text| text.replace(std::path::MAIN_SEPARATOR, "/"));
    let Some(text) = text.filter(|text| !text.contains(is_reserved)) else {
        return Err(Diagnostic::error(Code::InvalidDepfile, Span::NONE, format!("a depfile cannot name {path:?}"))
            .hint("Make and Ninja share no way to write `;`, `=`, `|`, `\\` or a control character; rename the file"));
    };
    Ok(text.replace('$', "$$").replace(' ', "\\ ").replace('#', "\\#").replace(':', "\\:"))
}
