//! The text of doc comments.

use source::{Files, Span};

/// A run of comments without their delimiters, their margin of stars, their shared indentation and any decorators.
pub fn comment_text(comments: &str) -> String {
    let mut lines: Vec<&str> = Vec::new();
    let mut is_in_block = false;
    for line in comments.lines() {
        let trimmed = line.trim();
        let mut text = match trimmed.as_bytes() {
            [b'/', b'/', ..] if !is_in_block => {
                let text = trimmed.trim_start_matches('/');
                lines.extend((!is_decorator(text)).then_some(text));
                continue;
            }
            [b'(' | b'/', b'*', ..] if !is_in_block => &trimmed[1..],
            [b'*', ..] => trimmed,
            _ => line.trim_end(),
        };
        let closed = text.strip_suffix("*)").or(text.strip_suffix("*/"));
        let is_opening = !std::mem::replace(&mut is_in_block, closed.is_none());
        text = closed.map_or(text, |text| text.trim_end_matches('*')).trim_start_matches('*').trim_end();
        lines.push(if is_opening { text.trim_start() } else { text });
    }
    let indent = |line: &str| line.bytes().take_while(|byte| b" \t".contains(byte)).count();
    let margin = lines.iter().map(|line| indent(line)).filter(|&width| width > 0).min().unwrap_or(0);
    let lines: Vec<&str> = lines.iter().map(|line| &line[indent(line).min(margin)..]).collect();
    lines.join("\n").trim().to_owned()
}

/// The comment of a field or a constructor that starts its line: the one that ends that line, or else a line just above.
pub fn field_comment(files: &Files, name: Span) -> Option<String> {
    let (before, after) = files.get(name.file)?.text.split_at_checked(name.start as usize)?;
    let (above, start) = before.rsplit_once('\n')?;
    if start.contains(['{', '=', ';', ',']) || start.trim_start().starts_with("type") {
        return None;
    }
    let line = after.lines().next()?;
    let opening = ["(*", "/*", "//"].iter().filter_map(|opening| line.find(opening)).min();
    let above = above
        .lines()
        .next_back()
        .map(str::trim)
        .filter(|line| ["(*", "/*", "//"].iter().any(|opening| line.starts_with(opening)));
    Some(comment_text(opening.map(|at| &line[at..]).or(above)?)).filter(|text| !text.is_empty())
}

fn is_decorator(comment: &str) -> bool {
    let name = comment.trim_start().strip_prefix('@').and_then(|rest| rest.split([' ', ':', '(']).next());
    matches!(name, Some("entry" | "dyn_entry" | "view" | "inline" | "layout" | "annot" | "private" | "no_mutation"))
}

#[cfg(test)]
mod tests {
    use super::comment_text;

    #[test]
    fn every_style_gives_its_text() {
        assert_eq!(comment_text("(** Adds one.\n    Then stops. *)"), "Adds one.\nThen stops.");
        assert_eq!(comment_text("/**\n * Adds:\n *   - one\n *\n * Done.\n */"), "Adds:\n  - one\n\nDone.");
        assert_eq!(comment_text("// Adds one.\r\n  /// @param n the step\n// @entry"), "Adds one.\n@param n the step");
        assert_eq!(comment_text("(* a *)\n(* b *)"), "a\nb");
        assert_eq!(comment_text("(**)"), "");
    }
}
