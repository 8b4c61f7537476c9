//! Runs the differential tests for as long as asked.
#![allow(clippy::disallowed_methods)]

mod peer;

use clap::Parser;
use differential::{Code, Counts, TOO_LARGE, agree, guarded, program, shrunk, subjects, subjects_of};
use peer::Peer;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

/// Compiles random contracts, and checks that the evaluator, -O0 and the default build agree in both dialects.
#[derive(Parser)]
struct Arguments {
    /// The first program's seed; each next one adds 1
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Stop after this many programs
    #[arg(long, default_value_t = u64::MAX)]
    programs: u64,
    /// Stop after this long
    #[arg(long, default_value_t = u64::MAX)]
    seconds: u64,
    /// Stop after this many faults
    #[arg(long, default_value_t = 1)]
    faults: u64,
    /// Compare with this LIGO binary, in CameLIGO
    #[arg(long, value_name = "BINARY")]
    ligo: Option<PathBuf>,
    /// Where each shrunk program is written
    #[arg(long, value_name = "FOLDER", default_value = "target/differential")]
    output: PathBuf,
    /// Write a faulty program as it is
    #[arg(long)]
    no_shrink: bool,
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

/// Gives the number of faults.
fn run(arguments: &Arguments) -> Result<u64, String> {
    let peer = arguments.ligo.as_deref().map(Peer::new).transpose()?;
    if arguments.print {
        let code = program(arguments.seed, peer.is_some());
        println!("{}\n{}", code.cameligo, code.jsligo);
        return Ok(0);
    }
    // A panic is reported once, with its program, and not at each step of shrinking.
    std::panic::set_hook(Box::new(|_| ()));
    let (start, mut counts, mut passed, mut faults, mut skipped) = (Instant::now(), Counts::default(), 0, 0, 0);
    for seed in arguments.seed.. {
        if passed + faults >= arguments.programs
            || faults >= arguments.faults
            || start.elapsed().as_secs() >= arguments.seconds
        {
            break;
        }
        let check = |code: &Code| guarded(|| check(code, peer.as_ref(), seed));
        let code = program(seed, peer.is_some());
        match check(&code) {
            Ok(Some(calls)) => {
                counts += calls;
                passed += 1;
            }
            Ok(None) => skipped += 1,
            Err(fault) if fault == TOO_LARGE => skipped += 1,
            Err(fault) => {
                faults += 1;
                let code =
                    if arguments.no_shrink { code } else { shrunk(seed, peer.is_some(), |code| check(code).err()) };
                let path = keep(&code, seed, arguments).map_err(|cause| format!("cannot keep the program: {cause}"))?;
                println!("seed {seed}, kept as {}: {}\n", path.display(), check(&code).err().unwrap_or(fault));
            }
        }
    }
    let Counts { returned, failed, abandoned, delayed } = counts;
    println!("calls: {returned} returned, {failed} failed alike, {abandoned} cost too much to finish");
    if delayed > 0 {
        println!("{delayed} of them fail on a slice or a shift that LIGO has dropped or moved");
    }
    println!("differential: {passed} passed, {faults} failed, {skipped} skipped");
    Ok(faults)
}

/// `None` if LIGO gives no script to compare with.
fn check(code: &Code, peer: Option<&Peer>, seed: u64) -> Result<Option<Counts>, String> {
    let Some(peer) = peer else { return agree(&subjects(code)?, seed).map(Some) };
    let mut subjects = Vec::from(subjects_of("random.mligo", &code.cameligo, peer.edition)?);
    match peer.compile(&code.cameligo) {
        Ok(theirs) => subjects.push(theirs),
        Err(cause) => {
            eprintln!("seed {seed}: LIGO gives no script: {}", cause.trim().lines().last().unwrap_or_default());
            return Ok(None);
        }
    }
    agree(&subjects, seed).map(Some)
}

fn keep(code: &Code, seed: u64, arguments: &Arguments) -> std::io::Result<PathBuf> {
    let path = arguments.output.join(format!("{seed}.mligo"));
    std::fs::create_dir_all(&arguments.output)?;
    std::fs::write(&path, &code.cameligo)?;
    std::fs::write(path.with_extension("jsligo"), &code.jsligo)?;
    Ok(path)
}
