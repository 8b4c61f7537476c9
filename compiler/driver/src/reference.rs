//! The standard library's names, each with its type and its doc comment.

use crate::{Session, comment_text};
use ast::{Declaration, DeclarationKind, ModuleKind};
use rustc_hash::FxHashMap;
use source::{Dialect, Span};
use typer::tree::VarId;
use typer::{Item, Member, Module};

/// A value, a type or a module of the library.
#[derive(Clone, Debug)]
pub struct LibraryEntry {
    /// Such as `Map.find_opt`.
    pub path: String,
    pub is_module: bool,
    /// How CameLIGO and JsLIGO declare it. A module has none.
    pub declarations: Option<[String; 2]>,
    pub doc: Option<String>,
    /// Other paths of the same value.
    pub aliases: Vec<String>,
}

impl Session {
    /// The prelude, and then each module with its members.
    pub fn library_reference(&mut self) -> Vec<LibraryEntry> {
        let mut reader = Reader { docs: FxHashMap::default(), entries: vec![], values: FxHashMap::default() };
        let edition = self.edition();
        let sources = (0..).map(source::FileId).zip(stdlib::SOURCES).filter(|(_, source)| source.is_in(edition));
        let mut modules: Vec<(&str, Option<String>)> = Vec::new();
        for (file, source) in sources {
            let chunk = preprocess::Chunk::whole(file, source.text.into());
            reader.note_docs(&cameligo::FRONT_END.parse_file(&[chunk], source::Edition::V1, &mut vec![]).declarations);
            if modules.iter().all(|(name, _)| *name != source.module) {
                let heading = source.text.strip_prefix("(* ").and_then(|text| text.split_once("*)"));
                modules.push((source.module, heading.map(|(text, _)| comment_text(&format!("(* {text}*)")))));
            }
        }
        for (name, doc) in modules {
            let Some(module) = self.checker.library_module_named(name) else { continue };
            if name != stdlib::PRELUDE {
                reader.entries.push(LibraryEntry {
                    path: name.into(),
                    is_module: true,
                    declarations: None,
                    doc,
                    aliases: vec![],
                });
            }
            reader.module(self, &module, name);
        }
        reader.entries
    }
}

struct Reader {
    /// By the place of the name that is declared.
    docs: FxHashMap<Span, Span>,
    entries: Vec<LibraryEntry>,
    /// Where each value is among the entries, by the module at the top of its path.
    values: FxHashMap<(String, VarId), usize>,
}

impl Reader {
    fn note_docs(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            let name = match &declaration.kind {
                DeclarationKind::Value(binding) => binding.pattern.span,
                DeclarationKind::Type(definition) => definition.name.span,
                DeclarationKind::Module { name, body, .. } => {
                    if let ModuleKind::Structure(inside) = &body.kind {
                        self.note_docs(inside);
                    }
                    name.span
                }
                _ => continue,
            };
            self.docs.extend(declaration.doc.map(|doc| (name, doc)));
        }
    }

    /// LIGO's newer names for a function are in inner modules, so in `Test` those come first and the older are aliases.
    fn module(&mut self, session: &Session, module: &Module, path: &str) {
        let (modules, members): (Vec<&Item>, Vec<&Item>) =
            module.exports().partition(|item| matches!(item.member, Member::Module(_)));
        let parts = if path == "Test" { [modules, members] } else { [members, modules] };
        for item in parts.concat() {
            let own = format!("{path}.{}", item.name).trim_start_matches('.').to_owned();
            let program = session.program();
            let doc = |fallback: Option<Span>| {
                Some(comment_text(session.files().text(self.docs.get(&item.span).copied().or(fallback)?)))
            };
            let mut entry = LibraryEntry {
                path: own.clone(),
                is_module: false,
                declarations: None,
                doc: doc(None),
                aliases: vec![],
            };
            match &item.member {
                Member::Value(id) => {
                    let key = (path.split('.').next().unwrap_or_default().to_owned(), *id);
                    if let Some(&known) = self.values.get(&key) {
                        self.entries[known].aliases.push(own);
                        continue;
                    }
                    entry.doc = doc(program[*id].doc);
                    let [cameligo, jsligo] = DIALECTS.map(|dialect| program.show_variable(*id, dialect));
                    entry.declarations =
                        Some([format!("val {} : {cameligo}", item.name), format!("const {}: {jsligo}", item.name)]);
                    self.values.insert(key, self.entries.len());
                    self.entries.push(entry);
                }
                // The built-in types are part of the language.
                Member::Type(_) if item.span.is_none() => {}
                Member::Type(definition) => {
                    entry.declarations = Some(
                        DIALECTS.map(|dialect| crate::signature::type_definition(session, item, definition, dialect)),
                    );
                    self.entries.push(entry);
                }
                Member::Module(inner) => {
                    self.entries.push(LibraryEntry { is_module: true, ..entry });
                    if item.name != "Next" {
                        self.module(session, inner, &own);
                    }
                }
                Member::Signature(_) => {}
            }
        }
    }
}

const DIALECTS: [Dialect; 2] = [Dialect::CameLigo, Dialect::JsLigo];
