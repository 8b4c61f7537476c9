//! Runs the differential tests for as long as asked.
#![allow(clippy::disallowed_methods)]

mod node;
mod peer;

use clap::{Parser, ValueEnum};
use differential::{
    Counts, Feature, Profile, Program, Reference, TOO_LARGE, Verdicts, agree, guarded, is_misread_by_ligo, is_refused,
    program, prove, shrunk, subjects,
};
use node::NodeJs;
use peer::Peer;
use source::{Dialect, Edition};
use std::cell::RefCell;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

const PROGRESS_INTERVAL: Duration = Duration::from_secs(30);

/// Compiles random contracts, and checks that the evaluator, -O0 and the default build agree in both dialects.
#[derive(Parser)]
struct Arguments {
    /// The first program's seed; each next one adds 1
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Stop after this many programs have been compared
    #[arg(long, default_value_t = u64::MAX)]
    programs: u64,
    /// Stop after this long
    #[arg(long, default_value_t = u64::MAX)]
    seconds: u64,
    /// Stop after this many faults
    #[arg(long, default_value_t = 1)]
    faults: u64,
    /// Compare with this LIGO binary: in CameLIGO or PascaLIGO for even seeds, and in JsLIGO for odd ones
    #[arg(long, value_name = "BINARY")]
    ligo: Option<PathBuf>,
    /// Take it for a fault if LIGO gives no script
    #[arg(long, requires = "ligo")]
    no_skip: bool,
    /// Compare JsLIGO's statements and operators with this Node.js binary
    #[arg(long, value_name = "BINARY", conflicts_with = "ligo")]
    node: Option<PathBuf>,
    /// Also try to prove each script the same as the first
    #[arg(long, conflicts_with = "node")]
    verify: bool,
    /// Of the features that can be left out, have only these
    #[arg(long, value_name = "FEATURES", value_delimiter = ',', num_args = 0..)]
    only: Option<Vec<Feature>>,
    /// Leave out these features
    #[arg(long, value_name = "FEATURES", value_delimiter = ',', hide_possible_values = true)]
    without: Vec<Feature>,
    /// Where each shrunk program is written
    #[arg(long, value_name = "FOLDER", default_value = "target/differential")]
    output: PathBuf,
    /// How many smaller programs to try in place of a faulty one
    #[arg(long, value_name = "COUNT", default_value_t = 3_000)]
    shrink: usize,
    /// Print the first seed's program, and stop
    #[arg(long)]
    print: bool,
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::from(2)
        }
    }
}

enum Verdict {
    Agreed(Counts),
    /// It has a flaw, and was refused as it must be.
    Refused,
    /// There is nothing to compare, for this reason.
    Skipped(String),
}

#[derive(Default)]
struct Tally {
    calls: Counts,
    passed: u64,
    refused: u64,
    faults: u64,
    skipped: u64,
}

impl std::fmt::Display for Tally {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} passed, {} failed, {} skipped", self.passed, self.faults, self.skipped)
    }
}

/// Gives the number of faults.
fn run(arguments: &Arguments) -> Result<u64, String> {
    let judge = Judge::new(arguments)?;
    if arguments.print {
        program(arguments.seed, &judge.profile(arguments.seed)).sources().for_each(|(_, text)| println!("{text}"));
        return Ok(0);
    }
    // A panic is reported once, with its program, and not at each step of shrinking.
    std::panic::set_hook(Box::new(|_| ()));
    let (start, mut tally) = (Instant::now(), Tally::default());
    let mut reported = start;
    for seed in arguments.seed.. {
        let is_done = tally.passed + tally.faults >= arguments.programs
            || tally.faults >= arguments.faults
            || start.elapsed().as_secs() >= arguments.seconds;
        if is_done {
            break;
        }
        if reported.elapsed() >= PROGRESS_INTERVAL {
            println!("so far {tally}; go on with --seed {seed}");
            reported = Instant::now();
        }
        let profile = judge.profile(seed);
        let check = |program: &Program| guarded(|| judge.check(program, &profile, seed));
        match check(&program(seed, &profile)) {
            Ok(Verdict::Agreed(calls)) => {
                tally.calls += calls;
                tally.passed += 1;
            }
            Ok(Verdict::Refused) => tally.refused += 1,
            Ok(Verdict::Skipped(reason)) => {
                println!("skipped seed {seed}: {reason}");
                tally.skipped += 1;
            }
            Err(fault) => {
                tally.faults += 1;
                let small = shrunk(seed, &profile, arguments.shrink, |program| check(program).err());
                let path =
                    keep(&small, seed, arguments).map_err(|cause| format!("cannot keep the program: {cause}"))?;
                let edition = if small.edition == Edition::V0 { " (edition 0.x)" } else { "" };
                println!(
                    "seed {seed}, kept as {}{edition}: {}\n",
                    path.display(),
                    check(&small).err().unwrap_or(fault)
                );
            }
        }
    }
    let Counts { returned, failed, abandoned, delayed } = tally.calls;
    println!("calls: {returned} returned, {failed} failed alike, {abandoned} cost too much to finish");
    if delayed > 0 {
        println!("{delayed} of them fail on a slice or a shift that LIGO has dropped or moved");
    }
    if tally.refused > 0 {
        println!("{} more programs have a flaw, and were refused", tally.refused);
    }
    if let Some(verdicts) = &judge.verdicts {
        let counts: Vec<String> =
            verdicts.borrow().iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
        println!("verdicts: {}", counts.join(", "));
    }
    println!("differential: {tally}");
    Ok(tally.faults)
}

/// What programs are compared with.
struct Judge {
    peer: Option<Peer>,
    node: Option<RefCell<NodeJs>>,
    features: Vec<Feature>,
    may_skip: bool,
    /// With `--verify`.
    verdicts: Option<RefCell<Verdicts>>,
}

impl Judge {
    fn new(arguments: &Arguments) -> Result<Judge, String> {
        let mut features = arguments.only.clone().unwrap_or_else(|| Feature::value_variants().to_vec());
        features.retain(|feature| !arguments.without.contains(feature));
        Ok(Judge {
            peer: arguments.ligo.as_deref().map(Peer::new).transpose()?,
            node: arguments.node.as_deref().map(NodeJs::start).transpose()?.map(RefCell::new),
            features,
            may_skip: !arguments.no_skip,
            verdicts: arguments.verify.then(RefCell::default),
        })
    }

    fn profile(&self, seed: u64) -> Profile {
        let mut profile = Profile::of_seed(seed, &self.features);
        if let Some(peer) = &self.peer {
            // LIGO 1.x has no PascaLIGO.
            profile.is_pascaligo &= peer.edition == Edition::V0;
            let current = [Dialect::CameLigo, Dialect::JsLigo][(seed % 2) as usize];
            profile.reference = Reference::Ligo(if profile.is_pascaligo { Dialect::PascaLigo } else { current });
            profile.edition = peer.edition;
        } else if self.node.is_some() {
            profile.reference = Reference::JavaScript;
        }
        profile
    }

    fn check(&self, program: &Program, profile: &Profile, seed: u64) -> Result<Verdict, String> {
        if let Some(flaw) = program.flaw {
            return is_refused(program, flaw).map(|()| Verdict::Refused);
        }
        if let Some(node) = &self.node {
            return node.borrow_mut().agree(program, seed).map(Verdict::Agreed);
        }
        let mut subjects = match subjects(program) {
            Err(fault) if fault == TOO_LARGE => return Ok(Verdict::Skipped(fault)),
            compiled => compiled?,
        };
        if let (Some(peer), Reference::Ligo(dialect)) = (&self.peer, profile.reference) {
            if is_misread_by_ligo(program) {
                return Ok(Verdict::Skipped("LIGO misreads one of its patterns".into()));
            }
            match peer.compile(program, dialect) {
                Ok(theirs) => subjects.push(theirs),
                Err(cause) => {
                    let last = cause.trim().lines().last().unwrap_or_default();
                    if self.may_skip {
                        return Ok(Verdict::Skipped(format!("LIGO gives no script: {last}")));
                    }
                    return Err(format!("LIGO gives no script\n{last}"));
                }
            }
        }
        let runs = agree(&subjects, seed);
        if let Some(verdicts) = &self.verdicts {
            for (verdict, count) in prove(&subjects, runs.as_ref().map(drop).map_err(String::as_str))? {
                *verdicts.borrow_mut().entry(verdict).or_default() += count;
            }
        }
        runs.map(Verdict::Agreed)
    }
}

/// Writes a program's sources, and gives the path of the first.
fn keep(program: &Program, seed: u64, arguments: &Arguments) -> std::io::Result<PathBuf> {
    std::fs::create_dir_all(&arguments.output)?;
    let mut paths = vec![];
    for (name, text) in program.sources() {
        let path = arguments.output.join(name.replace("random", &seed.to_string()));
        std::fs::write(&path, text)?;
        paths.push(path);
    }
    Ok(paths.into_iter().next().unwrap_or_default())
}
