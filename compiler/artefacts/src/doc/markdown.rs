//! Markdown in which text from the source stays text.

/// Code between backticks, in a line or as a block, stays code. Nothing in it counts as markup.
pub fn text(text: &str) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let (mut written, mut next) = (Vec::new(), 0);
    while let Some(line) = lines.get(next).map(|line| line.trim()) {
        next += 1;
        let language =
            line.strip_prefix("```").filter(|word| word.chars().all(|letter| letter.is_ascii_alphanumeric()));
        match language.zip(lines[next..].iter().position(|later| later.trim() == "```")) {
            Some((language, length)) => {
                written.push(block(language, &lines[next..next + length].join("\n")));
                next += length + 1;
            }
            None => written.push(escaped(line)),
        }
    }
    written.join("\n")
}

/// The bytes of the code span that `text` starts with: up to the next run of as many backticks.
fn code_span(text: &str) -> Option<usize> {
    let run = |from: usize| text[from..].len() - text[from..].trim_start_matches('`').len();
    let (opening, mut end) = (run(0), run(0));
    if opening == 0 {
        return None;
    }
    loop {
        let start = end + text[end..].find('`')?;
        end = start + run(start);
        if end - start == opening {
            return Some(end);
        }
    }
}

fn escaped(line: &str) -> String {
    let marker = line.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(0);
    let mut out = String::new();
    let mut code_end = 0;
    for (at, letter) in line.char_indices() {
        if at >= code_end && !line[..at].ends_with('`') {
            code_end = code_span(&line[at..]).map_or(0, |length| at + length);
        }
        let is_inside_word =
            || line[..at].ends_with(char::is_alphanumeric) && line[at + 1..].starts_with(char::is_alphanumeric);
        let starts_block = if at == 0 { "+-=".contains(letter) } else { at == marker && ".)".contains(letter) };
        let is_special = "\\`*[]<>#|~&!$".contains(letter) || letter == '_' && !is_inside_word() || starts_block;
        out.extend((is_special && at >= code_end).then_some('\\'));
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
        assert_eq!(text("`a<b>*` <c> ``d`e`` `f"), "`a<b>*` \\<c\\> ``d`e`` \\`f");
        assert_eq!(text("```cameligo\n  a * b\n```\n```"), "```cameligo\n  a * b\n```\n\\`\\`\\`");
        assert_eq!(code("a`b`"), "`` a`b` ``");
        assert_eq!(block("", "```"), "````\n```\n````");
    }
}
