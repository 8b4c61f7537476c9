//! `ligoc mutate`: changes the contracts one literal or operator at a time, and sees whether the tests notice.

use super::discover::{self, Found};
use super::running::Running;
use super::suite::{self, Counts, Status, Suite};
use crate::disk::Disk;
use crate::flags::Common;
use crate::output;
use driver::load::{FileSystem, normalise};
use serde_json::json;
use source::in_parallel;
use source::{Code, Diagnostic, Span};
use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use testing::{Mutant, Settings, Values};

#[derive(clap::Args)]
pub struct Mutate {
    /// Test files, or folders to search for them [default: the project's folder]
    paths: Vec<PathBuf>,
    /// Also change the strings that a contract fails with
    #[arg(long)]
    error_strings: bool,
    /// Fail only if the tests catch a smaller share of the mutants than this
    #[arg(long, value_name = "PERCENT", default_value_t = 100, value_parser = clap::value_parser!(u8).range(..=100))]
    min: u8,
    #[command(flatten)]
    running: Running,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Caught,
    Survived,
    /// It does not compile, and counts for nothing.
    Invalid,
}

/// The disk, with one file changed.
struct Mutated {
    file: Option<PathBuf>,
    text: String,
}

impl FileSystem for Mutated {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if Disk.canonical(path) == self.file { Ok(self.text.clone().into_bytes()) } else { Disk.read(path) }
    }

    fn canonical(&self, path: &Path) -> Option<PathBuf> {
        Disk.canonical(path)
    }
}

impl Mutate {
    pub fn run(self) -> ExitCode {
        match self.score() {
            Ok(true) => ExitCode::SUCCESS,
            Ok(false) => ExitCode::FAILURE,
            Err(fault) => self.common.reporting.fail(fault),
        }
    }

    /// Whether enough mutants were caught.
    fn score(&self) -> Result<bool, Diagnostic> {
        self.common.refuse_depfile()?;
        let found = discover::discover(&self.paths, self.common.project_root.as_deref())?;
        let settings = Settings { values: Values::Omitted, ..self.running.settings(false) };
        let first = Settings { lists_mutants: true, ..settings.clone() };
        let suites = in_parallel(&found, |file| self.running.suite(&self.common, file, &first, Arc::new(Disk)));
        let suites = suite::without_fragments(suites);
        if let Some(failing) = suites.iter().find(|suite| Counts::of(&suite.cases).failed > 0) {
            let message =
                format!("`{}` fails with no mutant, so it cannot tell one from the original", failing.path.display());
            return Err(Diagnostic::error(Code::TestFailed, Span::NONE, message).hint("run `ligoc test` first"));
        }
        let mutants = self.mutants(&suites);
        if mutants.is_empty() {
            let fault = Diagnostic::error(
                Code::NoTests,
                Span::NONE,
                "no test here originates a contract that has something to change",
            );
            return Err(fault);
        }
        let done = AtomicUsize::new(0);
        let fates = in_parallel(&mutants, |(mutant, files)| {
            let fate = self.fate(mutant, files, &settings);
            show_progress(done.fetch_add(1, Ordering::Relaxed) + 1, mutants.len());
            fate
        });
        let survivors =
            mutants.iter().zip(&fates).filter(|(_, fate)| **fate == Fate::Survived).map(|((mutant, _), _)| *mutant);
        let caught = fates.iter().filter(|&&fate| fate == Fate::Caught).count();
        let survivors: Vec<&Mutant> = survivors.collect();
        output::write(None, &self.report(caught, &survivors))?;
        Ok(100 * caught >= usize::from(self.min) * (caught + survivors.len()))
    }

    /// Each mutant once, with the test files that compile its code. Those of installed packages are left out.
    fn mutants<'s>(&self, suites: &'s [Suite]) -> Vec<(&'s Mutant, Vec<&'s Path>)> {
        let is_installed = |path: &Path| {
            path.components().any(|part| [".ligo", "_ligo", "_esy"].iter().any(|folder| part.as_os_str() == *folder))
        };
        let mut all = BTreeMap::<_, (&Mutant, Vec<&Path>)>::new();
        for suite in suites {
            for mutant in suite
                .mutants
                .iter()
                .filter(|mutant| (self.error_strings || !mutant.is_error_string) && !is_installed(&mutant.path))
            {
                let (_, files) = all
                    .entry((normalise(&mutant.path), mutant.range.start, &mutant.replacement))
                    .or_insert((mutant, vec![]));
                files.extend((files.last() != Some(&suite.path.as_path())).then_some(suite.path.as_path()));
            }
        }
        all.into_values().collect()
    }

    fn fate(&self, mutant: &Mutant, files: &[&Path], settings: &Settings) -> Fate {
        let text = [&mutant.text[..mutant.range.start], &mutant.replacement, &mutant.text[mutant.range.end..]].concat();
        let disk = Arc::new(Mutated { file: Disk.canonical(&mutant.path), text });
        for &path in files {
            let suite =
                self.running.suite(&self.common, &Found { path: path.into(), is_named: true }, settings, disk.clone());
            match suite
                .cases
                .iter()
                .map(|case| &case.status)
                .find(|status| matches!(status, Status::Failed(_) | Status::Broken(_)))
            {
                Some(Status::Broken(_)) => return Fate::Invalid,
                Some(_) => return Fate::Caught,
                None => {}
            }
        }
        Fate::Survived
    }

    fn report(&self, caught: usize, survivors: &[&Mutant]) -> String {
        let described: Vec<_> =
            survivors.iter().map(|mutant| (normalise(&mutant.path), place(mutant), change(mutant))).collect();
        let lines = described.iter().map(|(path, (line, column), [before, after])| {
            format!("{}:{line}:{column}: `{before}` may become `{after}`\n", path.display())
        });
        let all = caught + survivors.len();
        let text = format!(
            "{}{caught} of {all} mutants caught: {}%\n",
            lines.collect::<String>(),
            (100 * caught).checked_div(all).unwrap_or(100)
        );
        self.common.reporting.result(text, |_| {
            let survivor = |(path, (line, column), [before, after]): &(PathBuf, (usize, usize), [String; 2])| {
                json!({ "file": path.to_string_lossy(), "line": line, "column": column, "original": before, "mutant": after })
            };
            json!({ "caught": caught, "survivors": described.iter().map(survivor).collect::<Vec<_>>() })
        })
    }
}

/// The line and the column, each from 1.
fn place(mutant: &Mutant) -> (usize, usize) {
    let before = &mutant.text[..mutant.range.start];
    (before.matches('\n').count() + 1, before.rsplit('\n').next().unwrap_or_default().chars().count() + 1)
}

/// The expression before and after, each on one line. A long one is cut down to what surrounds the change.
fn change(mutant: &Mutant) -> [String; 2] {
    const CONTEXT: usize = 30;
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let before = &mutant.text[mutant.expression.start.min(mutant.range.start)..mutant.range.start];
    let after = &mutant.text[mutant.range.end..mutant.expression.end.max(mutant.range.end)];
    let before = before
        .char_indices()
        .nth_back(CONTEXT)
        .map_or(before.to_owned(), |(start, _)| format!("…{}", &before[start..]));
    let after = after.char_indices().nth(CONTEXT).map_or(after.to_owned(), |(end, _)| format!("{}…", &after[..end]));
    [&mutant.text[mutant.range.clone()], &mutant.replacement].map(|middle| words(&format!("{before}{middle}{after}")))
}

fn show_progress(done: usize, all: usize) {
    if io::stderr().is_terminal() {
        output::complain(&if done == all { "\r\x1b[K".to_owned() } else { format!("\rmutant {done} of {all}") });
    }
}
