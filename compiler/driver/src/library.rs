//! The embedded standard library, parsed a module at a time.

use preprocess::Chunk;
use source::{Edition, Embedded, FileId, Files, Span};
use std::ops::Range;
use std::sync::LazyLock;

/// Parallel to [`stdlib::SOURCES`].
static TEXTS: LazyLock<Vec<Embedded>> =
    LazyLock::new(|| stdlib::SOURCES.iter().map(|source| Embedded::new(source.path, source.text)).collect());

pub(crate) struct Library {
    /// Parallel to [`stdlib::SOURCES`]: the file, and the stretches of it to parse.
    parts: Vec<(FileId, Vec<Range<usize>>)>,
}

impl Library {
    pub fn new(files: &mut Files) -> Library {
        let whole = |source: &stdlib::Source| std::iter::once(0..source.text.len()).collect();
        let parts = TEXTS.iter().zip(stdlib::SOURCES).map(|(text, source)| (files.add_embedded(text), whole(source)));
        Library { parts: parts.collect() }
    }

    /// With only these stretches of each source.
    pub fn excerpted(self, kept: Vec<Vec<Range<usize>>>) -> Library {
        Library { parts: self.parts.into_iter().map(|(file, _)| file).zip(kept).collect() }
    }

    fn parse(&self, index: usize) -> ast::File {
        let (file, stretches) = &self.parts[index];
        let chunk = |stretch: &Range<usize>| Chunk {
            span: Span::new(*file, stretch.clone()),
            text: TEXTS[index].file().text.clone(),
        };
        let (chunks, mut faults): (Vec<Chunk>, _) = (stretches.iter().map(chunk).collect(), Vec::new());
        let tree = cameligo::FRONT_END.parse_file(&chunks, Edition::V1, &mut faults);
        debug_assert_eq!(faults, [], "the standard library must parse");
        tree
    }
}

impl typer::Library for Library {
    fn prelude(&self, edition: Edition) -> Vec<ast::File> {
        self.module(stdlib::PRELUDE, edition)
    }

    fn module(&self, name: &str, edition: Edition) -> Vec<ast::File> {
        let sources = stdlib::SOURCES.iter().enumerate();
        let wanted = sources.filter(|(_, source)| source.module == name && source.is_in(edition));
        wanted.map(|(index, _)| self.parse(index)).collect()
    }

    fn module_names(&self, edition: Edition) -> Vec<&'static str> {
        stdlib::SOURCES
            .iter()
            .filter(|source| source.is_in(edition) && source.module != stdlib::PRELUDE)
            .map(|source| source.module)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::load::{self, MemoryFileSystem};
    use crate::{Options, Session};
    use source::Edition;
    use std::sync::Arc;

    #[test]
    fn every_module_type_checks_in_every_edition() {
        for edition in [Edition::V0, Edition::V1] {
            let named = stdlib::SOURCES.iter().filter(|source| source.is_in(edition) && !source.module.is_empty());
            let text: String = named.map(|source| format!("module M = {}\n", source.module)).collect();
            let files = Arc::new(MemoryFileSystem::from_iter([("all.mligo", text.as_str())]));
            let load = load::Options { edition, ..load::Options::default() };
            let mut session = Session::new(files, Options { load, optimise: true });
            assert_eq!(session.check("all.mligo".as_ref(), None).err(), None, "{edition:?}");
            assert_eq!(session.take_warnings(), []);
        }
    }
}
