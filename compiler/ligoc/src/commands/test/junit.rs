//! The JUnit XML that CI services read.

use super::suite::{Case, Status, Suite};
use crate::report::{Style, render};

pub fn report(suites: &[Suite]) -> String {
    let totals = totals(suites.iter().flat_map(|suite| &suite.cases));
    let body: String = suites.iter().filter(|suite| !suite.cases.is_empty()).map(suite).collect();
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {totals}>\n{body}</testsuites>\n")
}

fn totals<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> String {
    let count = |is_wanted: fn(&Status) -> bool| cases.clone().filter(|case| is_wanted(&case.status)).count();
    format!(
        "tests=\"{}\" failures=\"{}\" errors=\"{}\" skipped=\"{}\"",
        count(|_| true),
        count(|status| matches!(status, Status::Failed(_))),
        count(|status| matches!(status, Status::Broken(_))),
        count(|status| matches!(status, Status::Skipped(_))),
    )
}

fn suite(suite: &Suite) -> String {
    let (name, totals) = (attribute(&suite.path.to_string_lossy()), totals(suite.cases.iter()));
    let cases: String = suite.cases.iter().map(|each| case(suite, each)).collect();
    let (time, printed) = (suite.time.as_secs_f64(), printed(&suite.printed, "    "));
    format!("  <testsuite name=\"{name}\" {totals} time=\"{time:.3}\">\n{cases}{printed}  </testsuite>\n")
}

fn case(suite: &Suite, case: &Case) -> String {
    let fault = |tag: &str| {
        let (code, message) = case.faults().first().map_or(("", ""), |fault| (fault.code.name(), &fault.message));
        let (message, details) = (attribute(message), text(&render(case.faults(), &suite.files, Style::Full, false)));
        format!("      <{tag} type=\"{code}\" message=\"{message}\">{details}</{tag}>\n")
    };
    let verdict = match case.status {
        Status::Passed => String::new(),
        Status::Failed(_) => fault("failure"),
        Status::Broken(_) => fault("error"),
        Status::Skipped(reason) => format!("      <skipped message=\"{reason}\"/>\n"),
    };
    let place = suite.files.get(case.span.file).map(|file| {
        let line = file.position(case.span.start).line;
        format!(" file=\"{}\" line=\"{line}\"", attribute(&file.path.to_string_lossy()))
    });
    let (name, class) = (attribute(&case.name), attribute(&suite.path.to_string_lossy()));
    let (place, time) = (place.unwrap_or_default(), case.time.as_secs_f64());
    let opening = format!("    <testcase name=\"{name}\" classname=\"{class}\"{place} time=\"{time:.3}\"");
    match verdict + &printed(&case.printed, "      ") {
        body if body.is_empty() => format!("{opening}/>\n"),
        body => format!("{opening}>\n{body}    </testcase>\n"),
    }
}

fn printed(output: &str, indent: &str) -> String {
    if output.is_empty() { String::new() } else { format!("{indent}<system-out>{}</system-out>\n", text(output)) }
}

/// XML 1.0 has no way to write most control characters, so they are spelt out.
fn text(raw: &str) -> String {
    let mut escaped = String::with_capacity(raw.len());
    for character in raw.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '\r' => escaped.push_str("&#13;"),
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A reader would turn a bare line end or tab in an attribute into a space.
fn attribute(raw: &str) -> String {
    text(raw).replace('"', "&quot;").replace('\n', "&#10;").replace('\t', "&#9;")
}
