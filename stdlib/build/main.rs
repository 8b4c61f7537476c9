//! Lists the library's declarations and what each of them needs, so that a compile can pick without reading them.

mod pieces;
#[allow(dead_code)]
#[path = "../src/sources.rs"]
mod sources;

use pieces::Piece;
use sources::{PRELUDE, SOURCES};
use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;

#[allow(clippy::disallowed_methods)]
fn main() -> Result<(), Box<dyn Error>> {
    // The sources are built into this script, so a change to one runs it again.
    println!("cargo::rerun-if-changed=build");
    let mut all: Vec<Piece> = Vec::new();
    for source in 0..SOURCES.len() {
        all.extend(pieces::of(source)?);
    }
    let row = |piece: &Piece| {
        let (Piece { source, range, names, .. }, needs) = (piece, Vec::from_iter(needs(piece, &all)));
        format!("Piece {{ source: {source}, range: {range:?}, names: &{names:?}, needs: &{needs:?} }},\n")
    };
    let table = format!("[\n{}]", all.iter().map(row).collect::<String>());
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("pieces.rs"), table)?)
}

/// The indices of the pieces that `piece` may name. If a module declares a name twice, both declarations are needed, so
/// that shadowing works as it does in the whole library.
fn needs(piece: &Piece, all: &[Piece]) -> BTreeSet<usize> {
    let own = SOURCES[piece.source].module;
    let mut needs = BTreeSet::new();
    for path in &piece.paths {
        let (first, last) = (path[0], path[path.len() - 1]);
        let is_nested = all.iter().any(|other| other.opens == Some(first) && SOURCES[other.source].module == own);
        let is_seen = |module: &str| match path.len() {
            1 => module == own || module == PRELUDE,
            _ => module == first || (module == own && is_nested),
        };
        let is_needed = |other: &Piece| {
            let module = SOURCES[other.source].module;
            let is_named = other.names.contains(&last) && is_seen(module);
            // Only a value names values, but anything may name a type of the prelude or of another module.
            (is_named && (piece.is_value || !other.is_value)) || (other.names.is_empty() && module == first)
        };
        needs.extend((0..all.len()).filter(|&index| is_needed(&all[index])));
    }
    needs
}
