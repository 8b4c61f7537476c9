//! The embedded standard library, parsed a module at a time.

use preprocess::Chunk;
use source::{Edition, FileId, Files};
use std::sync::Arc;

pub(crate) struct Library {
    /// Parallel to [`stdlib::SOURCES`].
    texts: Vec<(FileId, Arc<str>)>,
}

impl Library {
    pub fn new(files: &mut Files) -> Library {
        let add = |source: &stdlib::Source| {
            let text: Arc<str> = source.text.into();
            (files.add(source.path, text.clone()), text)
        };
        Library { texts: stdlib::SOURCES.iter().map(add).collect() }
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
        let parse = |(_, (file, text)): (_, &(FileId, Arc<str>))| {
            let mut faults = Vec::new();
            let tree = cameligo::parse_file(&[Chunk::whole(*file, text.clone())], Edition::V1, &mut faults);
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
