//! Cuts a file of the library into its declarations.

use crate::sources::{PRELUDE, SOURCES};
use ast::{Declaration, DeclarationKind, ModuleKind, Pattern, PatternKind, TypeDefinition, TypeKind};
use cameligo::Chunk;
use source::{Edition, FileId, Span};
use std::ops::Range;

/// A declaration with the comments and attributes before it, or the opening or the `end` of a module.
pub struct Piece {
    pub source: usize,
    pub range: Range<usize>,
    pub names: Vec<&'static str>,
    pub is_value: bool,
    /// The module that it opens.
    pub opens: Option<&'static str>,
    /// Each name in it, with the modules before it: `Map.find` is `["Map", "find"]`.
    pub paths: Vec<Vec<&'static str>>,
}

/// The pieces of one of the [`SOURCES`], in order. The error is the first fault in its syntax.
pub fn of(source: usize) -> Result<Vec<Piece>, String> {
    let (path, text) = (SOURCES[source].path, SOURCES[source].text);
    let chunks = [Chunk::whole(FileId(0), text.into())];
    let mut faults = Vec::new();
    let file = cameligo::FRONT_END.parse_file(&chunks, Edition::V1, &mut faults);
    if let Some(fault) = faults.first() {
        let line = text[..fault.span.range().start].matches('\n').count() + 1;
        return Err(format!("{path}:{line}: {}", fault.message));
    }
    let mut cutter =
        Cutter { source, text, tokens: cameligo::FRONT_END.token_spans(&chunks, Edition::V1), pieces: Vec::new() };
    cutter.declarations(&file.declarations);
    Ok(cutter.pieces)
}

struct Cutter {
    source: usize,
    text: &'static str,
    tokens: Vec<Span>,
    pieces: Vec<Piece>,
}

impl Cutter {
    fn declarations(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            let mut names = Vec::new();
            match &declaration.kind {
                DeclarationKind::Value(binding) => names.extend(variable(&binding.pattern)),
                // Other modules are read only if they are named, so keeping all their types costs little.
                DeclarationKind::Type(definition) if SOURCES[self.source].module == PRELUDE => {
                    names = names_of_type(definition);
                }
                DeclarationKind::Module { name, body, .. } => {
                    if let ModuleKind::Structure(inside) = &body.kind {
                        let is_opening =
                            |token: &&Span| token.start > name.span.start && &self.text[token.range()] == "struct";
                        let opening = self.tokens.iter().find(is_opening).map_or(name.span, |token| *token);
                        self.cut_after(opening).opens = Some(name.name.as_str());
                        self.declarations(inside);
                    }
                }
                _ => {}
            }
            let piece = self.cut_after(declaration.span);
            (piece.names, piece.is_value) = (names, matches!(declaration.kind, DeclarationKind::Value(_)));
        }
    }

    /// Adds a nameless piece, from the end of the last one to the end of `span`.
    fn cut_after(&mut self, span: Span) -> &mut Piece {
        let range = self.pieces.last().map_or(0, |last| last.range.end)..span.range().end;
        let text = self.text;
        let inside = self.tokens.iter().map(|token| token.range()).filter(|token| range.contains(&token.start));
        let paths = paths(&inside.map(|token| &text[token]).collect::<Vec<&str>>());
        self.pieces.push_mut(Piece { source: self.source, range, names: vec![], is_value: false, opens: None, paths })
    }
}

fn variable(pattern: &Pattern) -> Option<&'static str> {
    match &pattern.kind {
        PatternKind::Variable(name) => Some(name.name.as_str()),
        PatternKind::Annotated(inner, _) => variable(inner),
        _ => None,
    }
}

/// The name of a type, and its constructors or fields, from which inference can find it.
fn names_of_type(definition: &TypeDefinition) -> Vec<&'static str> {
    let mut names = vec![definition.name.name.as_str()];
    if let TypeKind::Record(row) | TypeKind::Variant(row) = &definition.body.kind {
        names.extend(row.fields.iter().map(|field| field.name.name.as_str()));
    }
    names
}

fn paths(tokens: &[&'static str]) -> Vec<Vec<&'static str>> {
    let (mut paths, mut path) = (Vec::new(), Vec::new());
    for (index, &token) in tokens.iter().enumerate() {
        // A name that is also a keyword is written `@and`.
        let token = token.trim_start_matches('@');
        if !token.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
            continue;
        }
        path.push(token);
        let is_module = token.starts_with(char::is_uppercase) && tokens.get(index + 1) == Some(&".");
        if !is_module {
            paths.push(std::mem::take(&mut path));
        }
    }
    paths
}
