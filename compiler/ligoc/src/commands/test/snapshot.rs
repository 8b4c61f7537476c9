//! A file with the gas of each entrypoint, to keep in version control.

use super::listing;
use super::suite::Suite;
use crate::output;
use source::{Code, Diagnostic, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

fn text(suites: &[Suite]) -> String {
    let line = |((contract, entrypoint), used): (&(String, &str), testing::GasUse)| {
        let [least, mean, most] =
            [used.least, used.total / used.calls, used.most].map(|milligas| milligas.div_ceil(1000));
        format!("{contract} %{entrypoint}: {} calls, least {least}, mean {mean}, most {most}\n", used.calls)
    };
    listing::gas(suites).into_iter().map(line).collect()
}

pub fn write(suites: &[Suite], path: &Path) -> Result<(), Diagnostic> {
    output::write(Some(path), &text(suites))
}

pub fn check(suites: &[Suite], path: &Path) -> Result<(), Diagnostic> {
    let saved = std::fs::read(path).map(driver::load::decode).map_err(|cause| {
        Diagnostic::error(
            Code::UnreadableFile,
            Span::NONE,
            format!("cannot read `{}`: {}", path.display(), cause.kind()),
        )
        .hint("run without `--check` to write it")
    })?;
    let now = text(suites);
    let [before, after] =
        [&saved, &now].map(|text| text.lines().filter_map(|line| line.rsplit_once(": ")).collect::<BTreeMap<_, _>>());
    let names: BTreeSet<&&str> = before.keys().chain(after.keys()).collect();
    let changed = names.into_iter().filter(|name| before.get(*name) != after.get(*name));
    let change = |name: &&str| {
        let [was, is] = [&before, &after].map(|figures| figures.get(name).copied().unwrap_or("no calls"));
        format!("{name} had {was}; now {is}")
    };
    let hints: Vec<String> = changed.map(change).collect();
    if hints.is_empty() {
        return Ok(());
    }
    let fault = Diagnostic::error(Code::GasChanged, Span::NONE, format!("the gas is not that of `{}`", path.display()));
    Err(Diagnostic { hints, ..fault }.hint("if that is meant, run without `--check` to write the file again"))
}
