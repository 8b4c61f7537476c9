//! Coverage as a table, as an LCOV file, and as pages.

use super::suite::Suite;
use crate::output;
use source::{Code, Diagnostic, Span};
use std::fmt::Write;
use std::path::Path;
use testing::{Coverage, FileCoverage};

const STYLE: &str = "body { font: 15px system-ui, sans-serif; margin: 2em; color: #1b1b1b; background: #fff }
table { border-collapse: collapse } th, td { padding: 0 .7em; text-align: right; vertical-align: top }
th:first-child, .file { text-align: left } .count { color: #555 }
.source { text-align: left; font-family: ui-monospace, monospace; white-space: pre-wrap; width: 100% }
.run { background: #d9f5dc } .partly { background: #fff1bd } .missed { background: #fdd7d7 }";

/// Of all the test files together.
pub fn merged(suites: &[Suite]) -> Coverage {
    let mut all = Coverage::new();
    for (path, file) in suites.iter().flat_map(|suite| &suite.coverage) {
        all.entry(driver::load::normalise(path)).or_default().merge(file.clone());
    }
    all
}

/// How many ran, and how many there are.
#[derive(Clone, Copy, Default)]
struct Share(usize, usize);

impl Share {
    fn of<'c>(counts: impl Iterator<Item = &'c u64>) -> Share {
        counts.fold(Share::default(), |Share(run, all), &count| Share(run + usize::from(count > 0), all + 1))
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Share(run, all) = *self;
        out.pad(&(100 * run).checked_div(all).map_or("-".into(), |percent| format!("{run}/{all} {percent:>3}%")))
    }
}

fn shares<'c>(files: impl Iterator<Item = &'c FileCoverage> + Clone) -> [Share; 2] {
    [
        Share::of(files.clone().flat_map(|file| file.lines.values())),
        Share::of(files.flat_map(|file| file.branches.values())),
    ]
}

fn sides_of(file: &FileCoverage, line: u32) -> Share {
    Share::of(file.branches.range((line, 0, 0)..(line + 1, 0, 0)).map(|(_, count)| count))
}

pub fn table(coverage: &Coverage) -> String {
    let width = coverage.keys().map(|path| path.display().to_string().chars().count()).max().unwrap_or(0).max(5);
    let mut text = format!("{:<width$}  {:>14}  {:>14}  not run\n", "file", "lines", "branches");
    for (path, file) in coverage {
        let [lines, branches] = shares([file].into_iter());
        let row = format!("{:<width$}  {lines:>14}  {branches:>14}  {}", path.display(), missed_lines(file));
        text += &format!("{}\n", row.trim_end());
    }
    let [lines, branches] = shares(coverage.values());
    text + &format!("{:<width$}  {lines:>14}  {branches:>14}\n\n", "total")
}

/// As `3-5, 9`.
fn missed_lines(file: &FileCoverage) -> String {
    let lines: Vec<(&u32, &u64)> = file.lines.iter().collect();
    let runs = lines.chunk_by(|(_, one), (_, next)| (**one == 0) == (**next == 0)).filter(|run| *run[0].1 == 0);
    let shown = runs.map(|run| match run {
        [(first, _), .., (last, _)] => format!("{first}-{last}"),
        _ => run[0].0.to_string(),
    });
    shown.collect::<Vec<_>>().join(", ")
}

pub fn lcov(coverage: &Coverage) -> String {
    let mut text = String::new();
    for (path, file) in coverage {
        let [Share(lines_run, lines), Share(sides_run, sides)] = shares([file].into_iter());
        let _ = writeln!(text, "SF:{}", path.display());
        for ((line, offset, side), count) in &file.branches {
            let _ = writeln!(text, "BRDA:{line},{offset},{side},{count}");
        }
        let _ = writeln!(text, "BRF:{sides}\nBRH:{sides_run}");
        for (line, count) in &file.lines {
            let _ = writeln!(text, "DA:{line},{count}");
        }
        let _ = writeln!(text, "LF:{lines}\nLH:{lines_run}\nend_of_record");
    }
    text
}

/// Writes `index.html`, and a numbered page for each file.
pub fn write_pages(coverage: &Coverage, folder: &Path) -> Result<(), Diagnostic> {
    std::fs::create_dir_all(folder).map_err(|cause| {
        Diagnostic::error(
            Code::CannotWrite,
            Span::NONE,
            format!("cannot make `{}`: {}", folder.display(), cause.kind()),
        )
    })?;
    let mut rows = String::new();
    for (index, (path, file)) in coverage.iter().enumerate() {
        let (name, [lines, branches]) = (escaped(&path.display().to_string()), shares([file].into_iter()));
        let link = format!("file-{}.html", index + 1);
        let _ = writeln!(rows, "<tr><td class=file><a href=\"{link}\">{name}</a><td>{lines}<td>{branches}");
        let summary = format!("<p><a href=\"index.html\">All files</a>. Lines: {lines}. Branches: {branches}.");
        output::write(Some(&folder.join(link)), &page(&name, &format!("{summary}\n{}", listing(file))))?;
    }
    let [lines, branches] = shares(coverage.values());
    let table =
        format!("<table>\n<tr><th>File<th>Lines<th>Branches\n{rows}<tr><th>Total<td>{lines}<td>{branches}\n</table>");
    output::write(Some(&folder.join("index.html")), &page("Coverage", &table))
}

fn listing(file: &FileCoverage) -> String {
    let mut text = String::from("<table>\n<tr><th>Line<th>Runs<th>Branches<th>\n");
    for (number, line) in (1..).zip(file.text.lines()) {
        let (count, Share(taken, sides)) = (file.lines.get(&number), sides_of(file, number));
        let class = match count {
            None => "",
            Some(0) => " missed",
            Some(_) if taken < sides => " partly",
            Some(_) => " run",
        };
        let (count, sides) = (
            count.map_or(String::new(), u64::to_string),
            if sides == 0 { String::new() } else { format!("{taken}/{sides}") },
        );
        let _ = writeln!(
            text,
            "<tr><td class=count>{number}<td class=count>{count}<td class=count>{sides}<td class=\"source{class}\">{}</td>",
            escaped(line)
        );
    }
    text + "</table>"
}

fn page(title: &str, body: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n<title>{title}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>\n{body}\n</html>\n"
    )
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
