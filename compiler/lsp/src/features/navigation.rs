//! Definitions and references.

use crate::analysis::{Analysis, Root};
use crate::protocol::{Reply, reply};
use crate::workspace::{Subject, Workspace};
use crate::{library, project};
use driver::load::normalise;
use lsp_types::{DocumentHighlight, Location};
use serde_json::{Value, json};
use source::{FileId, Span};
use std::path::{Path, PathBuf};
use typer::index::{Kind, Occurrence, Symbol};

pub fn definition(workspace: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let (analysis, offset) = (&*subject.analysis, subject.offset(params)?);
    let mut places: Vec<Span> =
        analysis.at(subject.file, offset).iter().map(|found| origin(analysis, found.symbol).span).collect();
    let is_here = |span: &Span| span.file == subject.file && span.range().contains(&offset);
    let link = links(subject).into_iter().find(|link| is_here(&link.span));
    if let Some(link) = link
        && places.iter().all(is_here)
    {
        places = Vec::from_iter(link.reaches.first().map(|&file| Span::new(file, 0..0)));
    } else if !places.iter().all(is_here) {
        places.retain(|span| !is_here(span));
    }
    places.dedup();
    let in_library = |span: Span| {
        let copy = library::copy_of(analysis.session.files().get(span.file)?)?;
        Some(Location { uri: workspace.uri(&copy), range: analysis.range(span) })
    };
    let located = |span: Span| workspace.location(analysis, span).or_else(|| in_library(span));
    reply(Vec::from_iter(places.into_iter().filter_map(located)))
}

pub fn highlights(_: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let analysis = &*subject.analysis;
    let found = preferred(analysis.at(subject.file, subject.offset(params)?));
    let places = places(&analysis.family(found.map(|found| found.symbol)));
    let here = places.into_iter().filter(|span| span.file == subject.file);
    reply(Vec::from_iter(here.map(|span| DocumentHighlight { range: analysis.range(span), kind: None })))
}

pub fn references(workspace: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let Some(mut search) = Search::new(workspace, subject, subject.offset(params)?) else { return Ok(json!([])) };
    if params["context"]["includeDeclaration"] == false {
        search.family.retain(|found| found.span != found.symbol.span);
    }
    let locations = places(&search.family).into_iter().filter_map(|span| workspace.location(&search.analysis, span));
    reply(Vec::from_iter(locations))
}

fn places(family: &[Occurrence]) -> Vec<Span> {
    let mut places: Vec<Span> = family.iter().map(|found| found.span).collect();
    places.dedup();
    places
}

/// Where one word is a variable and a field, the variable is meant.
pub fn preferred(meanings: &[Occurrence]) -> Option<&Occurrence> {
    meanings.iter().min_by_key(|found| found.symbol.kind)
}

/// For a name in an import or a signature, the declaration that it refers to. Any other symbol is its own origin.
pub fn origin(analysis: &Analysis, symbol: Symbol) -> Symbol {
    let mut others = analysis.written_at(symbol.span).iter().map(|found| found.symbol);
    others.find(|other| other.kind == symbol.kind && other.span != symbol.span).unwrap_or(symbol)
}

/// The uses of a name in every file that can see it.
pub struct Search {
    pub roots: Vec<Root>,
    pub analysis: Analysis,
    pub symbol: Symbol,
    pub family: Vec<Occurrence>,
}

impl Search {
    pub fn new(workspace: &Workspace, subject: &Subject, offset: usize) -> Option<Search> {
        let sources = workspace.project.sources(&workspace.buffers, &subject.key);
        let symbol = preferred(subject.analysis.at(subject.file, offset))?.symbol;
        let mut homes = vec![subject.key.clone()];
        add_homes(&subject.analysis, &subject.analysis.family([symbol]), &mut homes);
        let mut roots = vec![subject.root.clone()];
        loop {
            for user in project::dependents(&sources, &homes, true) {
                roots.extend(roots.iter().all(|(root, _)| *root != user).then_some((user, None)));
            }
            let analysis = workspace.analyse(workspace.buffers.clone(), &roots, None);
            let symbol = preferred(analysis.at(analysis.file_of(&subject.key)?, offset))?.symbol;
            let (family, known) = (analysis.family(with_entrypoint(&analysis, symbol)), homes.len());
            add_homes(&analysis, &family, &mut homes);
            if homes.len() == known {
                return Some(Search { roots, analysis, symbol, family });
            }
        }
    }
}

/// The symbol and, for an entrypoint, its other half: `[@entry] let add` declares both `add` and the constructor `Add`.
pub fn with_entrypoint(analysis: &Analysis, symbol: Symbol) -> Vec<Symbol> {
    let is_half = |other: &Symbol| matches!(other.kind, Kind::Value | Kind::Constructor);
    if !is_half(&symbol) {
        return vec![symbol];
    }
    let all = analysis.index.occurrences.iter().map(|found| found.symbol);
    let halves = all.filter(|other| other.span == symbol.span && !other.span.is_none() && is_half(other));
    halves.chain([symbol]).collect()
}

fn add_homes(analysis: &Analysis, family: &[Occurrence], homes: &mut Vec<PathBuf>) {
    for home in family.iter().filter_map(|found| analysis.key_of(found.symbol.span.file)) {
        if !homes.iter().any(|known| known == home) {
            homes.push(home.to_owned());
        }
    }
}

/// An import or an include in the document.
pub struct Link {
    pub span: Span,
    /// The file that it names, and then those that it is known to lead to.
    pub reaches: Vec<FileId>,
}

pub fn links(subject: &Subject) -> Vec<Link> {
    let (analysis, loader) = (&*subject.analysis, &subject.analysis.session.loader);
    let mut links = Vec::new();
    for module in &loader.modules {
        let imports = module.tree.imports.iter().zip(&module.imports);
        for (written, &imported) in imports.filter(|(written, _)| written.span.file == subject.file) {
            let reaches = loader.closure(imported).into_iter().rev().map(|id| loader.modules[id].file);
            links.push(Link { span: written.span, reaches: reaches.filter(|&file| file != FileId::NONE).collect() });
        }
    }
    let text = analysis.text_of(subject.file);
    for (at, word) in text.match_indices("#include") {
        let rest = text[at + word.len()..].trim_start_matches([' ', '\t']);
        let Some((path, after)) = rest.strip_prefix('"').and_then(|rest| rest.split_once(['"', '\n'])) else {
            continue;
        };
        let beside = normalise(&subject.key.parent().unwrap_or(Path::new("")).join(path));
        let files = || loader.files.iter().filter(|(id, _)| analysis.key_of(*id).is_some());
        let named = files().find(|(_, file)| file.path == beside);
        let named = named.or_else(|| files().find(|(_, file)| file.path.ends_with(normalise(Path::new(path)))));
        let span = Span::new(subject.file, at..text.len() - after.len());
        links.extend(named.map(|(file, _)| Link { span, reaches: vec![file] }));
    }
    links
}
