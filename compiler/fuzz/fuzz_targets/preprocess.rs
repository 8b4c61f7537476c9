#![no_main]

use ligoc_fuzz::{FILE, check_spans};
use source::{Code, Diagnostic, Dialect, FileId, Files, Span};
use std::sync::Arc;

/// The input's parts, split at form feeds. A path names one by its length.
struct Parts {
    files: Files,
    count: usize,
}

impl preprocess::Includer for Parts {
    fn include(&mut self, path: &str, at: Span) -> Result<(FileId, Arc<str>), Diagnostic> {
        let id = FileId(path.len() as u32);
        let file = if path.len() < self.count { self.files.get(id) } else { None };
        file.map(|file| (id, file.text.clone())).ok_or_else(|| Diagnostic::error(Code::FileNotFound, at, path))
    }

    fn spliced(&mut self, _: Span, text: Arc<str>) -> FileId {
        self.files.add("spliced", text)
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let texts: Vec<&str> = text.split('\u{c}').collect();
    for dialect in Dialect::ALL {
        let mut parts = Parts { files: Files::default(), count: texts.len() };
        for text in &texts {
            parts.files.add("part", *text);
        }
        match preprocess::preprocess(FILE, texts[0].into(), dialect, &["A".to_owned()], &mut parts) {
            Ok(chunks) => {
                let kept: usize = chunks.iter().map(|chunk| chunk.as_str().trim().len()).sum();
                assert!(preprocess::render(&chunks, &parts.files).len() >= kept);
            }
            Err(error) => check_spans(texts[0], &[error]),
        }
    }
});
