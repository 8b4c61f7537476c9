//! The embedded standard library, parsed a module at a time.

use preprocess::Chunk;
use source::{Edition, Files};
use std::ops::Range;
use std::sync::Arc;

pub(crate) struct Library {
    /// Parallel to [`stdlib::SOURCES`].
    texts: Vec<Vec<Chunk>>,
}

impl Library {
    pub fn new(files: &mut Files) -> Library {
        let add = |source: &stdlib::Source| {
            let text: Arc<str> = source.text.into();
            vec![Chunk::whole(files.add(source.path, text.clone()), text)]
        };
        Library { texts: stdlib::SOURCES.iter().map(add).collect() }
    }

    /// With only these stretches of each source.
    pub fn excerpted(self, kept: Vec<Vec<Range<usize>>>) -> Library {
        let cut = |(whole, ranges): (Vec<Chunk>, Vec<Range<usize>>)| {
            let part = |range: Range<usize>| Chunk { span: whole[0].part(range), text: whole[0].text.clone() };
            ranges.into_iter().map(part).collect()
        };
        Library { texts: self.texts.into_iter().zip(kept).map(cut).collect() }
    }
}

impl typer::Library for Library {
    fn prelude(&self, edition: Edition) -> Vec<ast::File> {
        self.module(stdlib::PRELUDE, edition)
    }

    fn module(&self, name: &str, edition: Edition) -> Vec<ast::File> {
        let wanted = stdlib::SOURCES
            .iter()
            .zip(&self.texts)
            .filter(|(source, _)| source.module == name && source.is_in(edition));
        let parse = |(_, chunks): (_, &Vec<Chunk>)| {
            let mut faults = Vec::new();
            let tree = cameligo::FRONT_END.parse_file(chunks, Edition::V1, &mut faults);
            debug_assert_eq!(faults, [], "the standard library must parse");
            tree
        };
        wanted.map(parse).collect()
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
