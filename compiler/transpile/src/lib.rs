//! Rewrites a contract of any dialect and edition as CameLIGO or JsLIGO of edition 1.x.
//!
//! It works on the core tree, with what the typer found out about it. [`modernise`] makes the tree mean the same under
//! 1.x, a printer writes it with the comments of the source, and the text is cut into the files that it came from.
//! Nothing here is trusted: the caller compiles both versions and compares them.

mod build;
mod cameligo;
mod facts;
mod jsligo;
mod modernise;
mod paths;
mod trivia;
mod walk;
mod writer;

use driver::load::ModuleId;
use driver::{Errors, Session, Target};
use facts::Facts;
use paths::Paths;
use source::{Code, Diagnostic, Dialect, FileId, Span};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use trivia::Trivia;
use writer::Writer;

/// Paths are relative to the nearest folder that held all the sources.
pub struct Transpiled {
    pub main: PathBuf,
    pub files: BTreeMap<PathBuf, String>,
}

/// `to` is CameLIGO or JsLIGO. `canonical` gives the one absolute name of a source file.
pub fn transpile(
    session: &mut Session,
    target: &Target,
    to: Dialect,
    canonical: &dyn Fn(&Path) -> Option<PathBuf>,
) -> Result<Transpiled, Errors> {
    let ids = session.loader.closure(target.unit.id);
    let mut trivia = Vec::new();
    for &id in &ids {
        let module = session.loader.modules[id].clone();
        let (chunks, tokens) = session.loader.tokens(module.file, module.tree.dialect);
        let found = Trivia::new(session.files(), module.tree.dialect, &chunks, &tokens);
        found.conditionals.iter().take(1).for_each(|&span| session.warn(resolved_conditional(span)));
        trivia.push(found);
    }
    let paths = Paths::new(session, &ids, &trivia, to, canonical).map_err(|fault| vec![fault])?;
    let facts = Facts::new(session, target, &ids, to);
    let mut files = paths.copies(session);
    // A file that an imported one also includes must export its names wherever it is included.
    let included: Vec<FileId> = trivia.iter().flat_map(Trivia::files).collect();
    let shares_files = included.iter().collect::<BTreeSet<_>>().len() < included.len();
    for (&id, trivia) in ids.iter().zip(trivia) {
        for (file, text) in rewrite(session, &facts, &paths, id, trivia, id != target.unit.id || shares_files)? {
            // A file that is no list of declarations by itself cannot be formatted.
            let text = driver::load::format(to, FileId(0), &text).unwrap_or(text);
            if files.insert(paths.of(file), text.clone()).is_some_and(|other| other != text) {
                let message = format!("`{}` would need two different texts", paths.of(file).display());
                let hint = "two sources differ only in their extensions, or one is included under different `#if`s";
                return Err(vec![Diagnostic::error(Code::CannotTranspile, Span::NONE, message).hint(hint)]);
            }
        }
    }
    Ok(Transpiled { main: paths.of(session.loader.modules[target.unit.id].file), files })
}

/// The texts of a module's own file and of those that it includes.
fn rewrite(
    session: &Session,
    facts: &Facts<'_>,
    paths: &Paths,
    id: ModuleId,
    trivia: Trivia,
    exports: bool,
) -> Result<Vec<(FileId, String)>, Errors> {
    let module = &session.loader.modules[id];
    let mut declarations = modernise::modernise(facts, &module.tree);
    let imports = module.imports.iter().map(|&import| session.loader.modules[import].file).collect();
    let mut writer = Writer::new(session.files(), paths, module, imports, trivia, facts.to);
    match facts.to {
        Dialect::JsLigo => jsligo::file(&mut writer, &mut declarations, exports),
        _ => cameligo::file(&mut writer, &mut declarations),
    }
    writer.finish()
}

fn resolved_conditional(span: Span) -> Diagnostic {
    Diagnostic::warning(Code::ResolvedConditional, span, "only the branches that this build chooses are rewritten")
        .hint("for another choice, transpile again with its `-D` flags into another folder")
}

fn cannot(span: Span, message: &str, hint: &str) -> Diagnostic {
    Diagnostic::error(Code::CannotTranspile, span, message).hint(hint)
}
