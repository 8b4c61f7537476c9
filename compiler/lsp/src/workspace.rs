//! The open documents, each with its analysis.

use crate::analysis::{Analysis, Root};
use crate::buffers::Buffers;
use crate::project::{self, Project};
use crate::protocol::{self, Fault, part, string};
use crate::text;
use driver::load::{FileSystem, dialect_of};
use lsp_types::{ErrorCodes, Location, Range, Uri};
use serde_json::Value;
use source::{Dialect, FileId, Span};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// How many of the files that include a file are tried as its context.
const MAX_CONTEXTS: usize = 4;

pub struct Workspace {
    pub project: Project,
    pub buffers: Buffers,
    /// By key.
    pub documents: BTreeMap<PathBuf, Document>,
    /// By URI.
    pub views: BTreeMap<String, View>,
}

/// A buffer of the editor. Through links, one file may have several; the one that was last used stands for the file.
#[derive(Clone)]
pub struct View {
    key: PathBuf,
    text: Arc<str>,
    version: Option<i32>,
    dialect: Dialect,
}

pub struct Document {
    pub uri: String,
    pub version: Option<i32>,
    pub dialect: Dialect,
    /// Its diagnostics are still to be sent.
    pub is_stale: bool,
    analysis: Option<Arc<Analysis>>,
    /// A file that includes this one and declares what it lacks.
    context: Option<PathBuf>,
    includers: Option<Vec<PathBuf>>,
}

impl Document {
    fn new(uri: &str, dialect: Dialect) -> Document {
        let uri = uri.to_owned();
        Document { uri, version: None, dialect, is_stale: true, analysis: None, context: None, includers: None }
    }
}

/// The document that a request is about.
pub struct Subject {
    pub key: PathBuf,
    pub root: Root,
    pub dialect: Dialect,
    pub analysis: Arc<Analysis>,
    /// [`FileId::NONE`] if it could not be read.
    pub file: FileId,
}

impl Subject {
    pub fn offset(&self, params: &Value) -> Result<usize, Fault> {
        Ok(self.analysis.offset(self.file, part(params, "/position")?))
    }
}

impl Workspace {
    pub fn open(&mut self, params: &Value) -> Result<(), Fault> {
        let (uri, text) = (string(params, "/textDocument/uri")?, string(params, "/textDocument/text")?);
        let path = protocol::path_of(uri);
        let is_jsligo = string(params, "/textDocument/languageId").is_ok_and(|language| language == "jsligo");
        let by_language = if is_jsligo { Dialect::JsLigo } else { Dialect::CameLigo };
        let view = View {
            key: self.buffers.key(&path),
            text: text.into(),
            version: part(params, "/textDocument/version").ok(),
            dialect: dialect_of(&path, Span::NONE).unwrap_or(by_language),
        };
        self.documents.remove(&view.key);
        self.views.insert(uri.to_owned(), view);
        self.show(uri);
        Ok(())
    }

    /// Gives the document's key.
    pub fn change(&mut self, params: &Value) -> Result<PathBuf, Fault> {
        let uri = self.open_uri(params)?;
        let mut text = self.views[&uri].text.to_string();
        for change in params["contentChanges"].as_array().into_iter().flatten() {
            let (start, end) = match part::<Option<Range>>(change, "/range")? {
                None => (0, text.len()),
                Some(range) => (text::offset(&text, range.start), text::offset(&text, range.end)),
            };
            text.replace_range(start.min(end)..start.max(end), string(change, "/text")?);
        }
        let version = part(params, "/textDocument/version").ok();
        self.views.entry(uri.clone()).and_modify(|view| (view.text, view.version) = (text.into(), version));
        Ok(self.show(&uri))
    }

    pub fn close(&mut self, params: &Value) -> Result<(), Fault> {
        let uri = self.open_uri(params)?;
        let Some(View { key, .. }) = self.views.remove(&uri) else { return Ok(()) };
        match self.views.iter().find(|(_, twin)| twin.key == key).map(|(uri, _)| uri.clone()) {
            Some(twin) => drop(self.show(&twin)),
            None => {
                self.documents.remove(&key);
                self.set_text(&key, None);
            }
        }
        Ok(())
    }

    /// Makes a view's text that of its file, and gives the file's key.
    fn show(&mut self, uri: &str) -> PathBuf {
        let View { key, text, version, dialect } = self.views[uri].clone();
        let document = self.documents.entry(key.clone()).or_insert_with(|| Document::new(uri, dialect));
        (document.uri, document.version) = (uri.to_owned(), version);
        self.set_text(&key, Some(text));
        key
    }

    /// Anything on the disk may have changed.
    pub fn refresh(&mut self) {
        for document in self.documents.values_mut() {
            (document.analysis, document.context, document.includers, document.is_stale) = (None, None, None, true);
        }
    }

    fn set_text(&mut self, key: &Path, text: Option<Arc<str>>) {
        match text {
            Some(text) => self.buffers.texts.insert(key.to_owned(), text),
            None => self.buffers.texts.remove(key),
        };
        for (own, document) in &mut self.documents {
            let is_affected = |analysis: &Arc<Analysis>| {
                analysis.file_of(key).is_some()
                    || analysis.errors().any(|error| error.code == source::Code::FileNotFound)
            };
            if own == key || document.analysis.as_ref().is_none_or(is_affected) {
                (document.analysis, document.is_stale) = (None, true);
            }
        }
    }

    /// The view that a message names, though it may spell the URI in another way.
    fn open_uri(&self, params: &Value) -> Result<String, Fault> {
        let uri = string(params, "/textDocument/uri")?;
        if self.views.contains_key(uri) {
            return Ok(uri.to_owned());
        }
        let document = self.documents.get(&self.buffers.key(&protocol::path_of(uri)));
        let not_open = || Fault::new(ErrorCodes::InvalidParams, format!("{uri} is not open"));
        document.map(|document| document.uri.clone()).ok_or_else(not_open)
    }

    /// What a request is about: an open document, or else a file on the disk.
    pub fn subject_of(&mut self, params: &Value) -> Result<Subject, Fault> {
        let not_open = match self.open_uri(params) {
            Ok(uri) => {
                let key = self.views[&uri].key.clone();
                if self.documents[&key].uri != uri {
                    self.show(&uri);
                }
                return Ok(self.subject(&key));
            }
            Err(fault) => fault,
        };
        let uri = string(params, "/textDocument/uri")?;
        let key = self.buffers.key(&protocol::path_of(uri));
        let dialect = if self.buffers.canonical(&key).is_some() { dialect_of(&key, Span::NONE).ok() } else { None };
        self.documents.insert(key.clone(), Document::new(uri, dialect.ok_or(not_open)?));
        let subject = protocol::guarded(|| Ok(self.subject(&key)));
        self.documents.remove(&key);
        subject
    }

    pub fn subject(&mut self, key: &Path) -> Subject {
        let analysis = self.documents[key].analysis.clone().unwrap_or_else(|| Arc::new(self.analyse_in_context(key)));
        self.documents.entry(key.to_owned()).and_modify(|document| document.analysis = Some(analysis.clone()));
        let (file, dialect) = (analysis.file_of(key).unwrap_or(FileId::NONE), self.documents[key].dialect);
        Subject { key: key.to_owned(), root: self.root(key), dialect, analysis, file }
    }

    fn root(&self, key: &Path) -> Root {
        let document = &self.documents[key];
        document.context.clone().map_or_else(|| (key.to_owned(), Some(document.dialect)), |context| (context, None))
    }

    pub fn analyse(&self, buffers: Buffers, roots: &[Root], cursor: Option<&str>) -> Analysis {
        let options = self.project.options(&buffers, &roots[0].0);
        Analysis::new(buffers, options, roots, cursor.map(Into::into))
    }

    /// A file that is written to be included may use names that only its includer declares.
    fn analyse_in_context(&mut self, key: &Path) -> Analysis {
        let mut best = self.analyse(self.buffers.clone(), &[self.root(key)], None);
        let faults = |analysis: &Analysis| {
            let file = analysis.file_of(key)?;
            let is_checked =
                analysis.unit.as_ref().is_some_and(|unit| !analysis.session.loader.modules[unit.id].broken);
            let own = analysis.errors().filter(|error| error.span.file == file).count();
            (is_checked || own > 0).then_some(own)
        };
        let mut context = self.documents[key].context.clone();
        if context.is_some() && best.file_of(key).is_none() {
            context = None;
            best = self.analyse(self.buffers.clone(), &[(key.to_owned(), Some(self.documents[key].dialect))], None);
        }
        let mut includers = self.documents[key].includers.clone();
        if context.is_none() && best.errors().any(|error| error.code.is_unknown_name()) {
            let find = || project::dependents(&self.project.sources(&self.buffers, key), &[key.to_owned()], false);
            for includer in includers.get_or_insert_with(find).iter().take(MAX_CONTEXTS) {
                let other = self.analyse(self.buffers.clone(), &[(includer.clone(), None)], None);
                if faults(&other).is_some_and(|count| Some(count) < faults(&best)) {
                    (best, context) = (other, Some(includer.clone()));
                }
            }
        }
        if let Some(document) = self.documents.get_mut(key) {
            (document.context, document.includers) = (context, includers);
        }
        best
    }

    pub fn uri(&self, key: &Path) -> Uri {
        self.documents.get(key).map_or_else(|| protocol::uri_of(key), |document| document.uri.clone()).into()
    }

    /// `None` in the standard library, which is no file.
    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        Some(Location { uri: self.uri(analysis.key_of(span.file)?), range: analysis.range(span) })
    }
}
