//! Markdown in which text from the source stays text.

pub fn text(text: &str) -> String {
    let lines: Vec<String> = text.lines().map(|line| escaped(line.trim())).collect();
    lines.join("\n")
}

fn escaped(line: &str) -> String {
    let marker = line.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(0);
    let mut out = String::new();
    for (at, letter) in line.char_indices() {
        let is_inside_word =
            || line[..at].ends_with(char::is_alphanumeric) && line[at + 1..].starts_with(char::is_alphanumeric);
        let starts_block = if at == 0 { "+-=".contains(letter) } else { at == marker && ".)".contains(letter) };
        let is_special = "\\`*[]<>#|~&!$".contains(letter) || letter == '_' && !is_inside_word() || starts_block;
        out.extend(is_special.then_some('\\'));
        out.push(if letter.is_control() { ' ' } else { letter });
    }
    out
}

pub fn code(text: &str) -> String {
    let (ticks, padding) = (ticks(text, 1), if text.starts_with('`') || text.ends_with('`') { " " } else { "" });
    format!("{ticks}{padding}{}{padding}{ticks}", text.replace(char::is_control, " "))
}

pub fn block(language: &str, text: &str) -> String {
    let ticks = ticks(text, 3);
    format!("{ticks}{language}\n{}\n{ticks}", text.trim_end())
}

/// More backticks than the text has in a row.
fn ticks(text: &str, least: usize) -> String {
    "`".repeat(text.split(|letter| letter != '`').map(|run| run.len() + 1).max().unwrap_or(0).max(least))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_escaped() {
        assert_eq!(
            text("<b>a_b</b> _[x](y)_\n    # c\n- d\n1. e"),
            "\\<b\\>a_b\\</b\\> \\_\\[x\\](y)\\_\n\\# c\n\\- d\n1\\. e"
        );
        assert_eq!(code("a`b`"), "`` a`b` ``");
        assert_eq!(block("", "```"), "````\n```\n````");
    }
}
