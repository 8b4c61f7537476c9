//! A wrong and a right example for each code.
//!
//! In the text files, `== CODE` starts the wrong one and `--` the right one. `[NAME]` starts a file, and `$` a command.
//! The wrong one is run with `ligoc check` on its first file, unless it has commands. The right one keeps its files and
//! commands, but for those that it gives again; text before any `[NAME]` replaces the first file.
//!
//! `⟨3 times: TEXT⟩` and `⟨for i from 1 to 3: TEXT⟩` repeat a text, or a whole line, in which `{i}` and `{i-1}` are
//! numbers. The manual's tests run every example but that of `internal-error`, which no known input causes.

use source::Code;

const TEXTS: [&str; 3] = [include_str!("outside.txt"), include_str!("language.txt"), include_str!("contracts.txt")];

/// As Markdown, with a blank line before each heading.
pub fn of(code: Code) -> String {
    let heading = format!("{code}\n");
    let mut entries = TEXTS.iter().flat_map(|text| text.trim_start_matches("== ").split("\n== "));
    let pair = entries.find_map(|entry| entry.strip_prefix(&heading)?.split_once("\n--\n"));
    let indented = |text: &str| text.lines().map(|line| format!("    {line}\n")).collect::<String>();
    pair.map_or_else(String::new, |(wrong, right)| {
        format!("\nWrong:\n\n{}\nRight:\n\n{}", indented(wrong), indented(right))
    })
}
