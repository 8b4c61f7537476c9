//! Links a release to start sooner on Linux, where loading it is a large part of a typical compile. Each measure is
//! tried on an empty program first, and left out if this machine's linker or C library cannot do it.
#![allow(clippy::disallowed_methods)]

use std::env::var;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

/// Patterns for the names of the functions that a typical run calls; `link/list-hot-functions` writes it.
const HOT_FUNCTIONS: &str = include_str!("link/hot-functions.txt");

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let is = |key: &str, wanted: &str| var(key).is_ok_and(|value| value == wanted);
    if !is("CARGO_CFG_TARGET_OS", "linux") || !is("PROFILE", "release") {
        return Ok(());
    }
    let folder = PathBuf::from(var("OUT_DIR").map_err(io::Error::other)?);
    let mut measures = Vec::new();
    let is_static = var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("crt-static"));
    if is("CARGO_CFG_TARGET_ENV", "gnu") && !is_static {
        // A fixed address needs no relocation.
        measures.extend([vec!["-no-pie".to_owned()], without_shared_libraries(&folder)?]);
    }
    measures.push(hot_functions_together(&folder)?);

    let mut arguments = Vec::new();
    for measure in measures {
        let wider = [&arguments[..], &measure].concat();
        if links(&folder, &wider)? {
            arguments = wider;
        }
    }
    arguments.iter().for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}"));
    Ok(())
}

/// `crt-static` cannot be asked for by one package, so the shared libraries that rustc names are made to stand for
/// the static ones.
fn without_shared_libraries(folder: &Path) -> io::Result<Vec<String>> {
    let stand_ins = folder.join("static");
    fs::create_dir_all(&stand_ins)?;
    for library in ["c", "dl", "gcc_s", "m", "pthread", "rt", "util"] {
        let archives = "GROUP(-l:libm.a -l:libc.a -l:libgcc.a -l:libgcc_eh.a)\n";
        fs::write(stand_ins.join(format!("lib{library}.so")), archives)?;
    }
    Ok(vec!["-static".to_owned(), format!("-L{}", stand_ins.display())])
}

/// Code is brought in 64 KiB at a time, so functions that lie together take fewer page faults.
fn hot_functions_together(folder: &Path) -> io::Result<Vec<String>> {
    let lines = HOT_FUNCTIONS.lines().map(|name| format!("*(.text.{name} .text.unlikely.{name})\n"));
    let (script, sections) = (folder.join("hot.ld"), lines.collect::<String>());
    fs::write(&script, format!("SECTIONS {{ .text.hot : {{\n{sections}}} }} INSERT BEFORE .text;\n"))?;
    Ok(vec![format!("-T{}", script.display())])
}

/// Whether a program links with these arguments and, unless it is for another machine, runs.
fn links(folder: &Path, arguments: &[String]) -> io::Result<bool> {
    let (source, program) = (folder.join("probe.rs"), folder.join("probe"));
    fs::write(
        &source,
        "fn main() { std::thread::spawn(|| std::panic::resume_unwind(Box::new(()))).join().unwrap_err(); }",
    )?;
    let setting = |key: &str| var(key).unwrap_or_default();
    let built = Command::new(setting("RUSTC"))
        .args(["--target", &setting("TARGET")])
        .args(var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")))
        .args(setting("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()))
        .args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")))
        .args([&source, Path::new("-o"), &program])
        .output()?;
    let runs = || Command::new(&program).output().is_ok_and(|ran| ran.status.success());
    Ok(built.status.success() && (setting("HOST") != setting("TARGET") || runs()))
}
