//! The part of lowering into the core tree that is the same in every dialect.

use crate::{MAX_NESTING, OLD_SYNTAX_HINT, Range, Token, Tokens, literal, scan};
use ast::{Attribute, FileReference, Ident, Inserted, InsertionKind, Literal, Module, ModuleKind, Path, TypeKind};
use source::{Code, Diagnostic, Edition, Name, Rule, Span};

/// A lowered expression, with the files that its [`Inserted::File`]s index.
#[derive(Clone, Debug, PartialEq)]
pub struct Lowered<T> {
    pub tree: T,
    pub insertions: Vec<FileReference>,
}

pub struct Lowering<'d> {
    pub edition: Edition,
    pub diagnostics: &'d mut Vec<Diagnostic>,
    pub imports: Vec<FileReference>,
    pub insertions: Vec<FileReference>,
    depth: u32,
    reported_depth: bool,
}

impl<'d> Lowering<'d> {
    pub fn new(edition: Edition, diagnostics: &'d mut Vec<Diagnostic>) -> Lowering<'d> {
        Lowering { edition, diagnostics, imports: vec![], insertions: vec![], depth: 0, reported_depth: false }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn error(&mut self, code: Code, span: Span, message: &str, hint: &str) {
        self.report(Diagnostic::error(code, span, message).hint(hint));
    }

    /// Reports a form that LIGO 1.0 dropped, unless the edition has its rule.
    pub fn old_syntax(&mut self, rule: Rule, span: Span, message: &str, instead: &str) {
        if !self.edition.has(rule) {
            self.report(Diagnostic::error(Code::OldSyntax, span, message).hint(instead).hint(OLD_SYNTAX_HINT));
        }
    }

    /// Goes one level deeper, or gives `false` at the limit. Each `true` is to be followed by [`Self::leave`].
    #[inline]
    pub fn enter(&mut self, span: Span) -> bool {
        if self.depth < MAX_NESTING {
            self.depth += 1;
            return true;
        }
        if !std::mem::replace(&mut self.reported_depth, true) {
            let message = format!("this is nested more than {MAX_NESTING} levels deep");
            self.error(Code::NestingLimit, Span { end: span.start, ..span }, &message, "give names to the inner parts");
        }
        false
    }

    #[inline]
    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    pub fn is_too_deep(&self) -> bool {
        self.reported_depth
    }

    fn checked<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.report(error)).ok()
    }

    /// The value of a number, string, verbatim or boolean token.
    pub fn literal<K>(&mut self, token: &Token<'_, K>) -> Option<Literal> {
        match token.text.as_bytes()[0] {
            b'0'..=b'9' => self.checked(literal::number(token.text, token.span)),
            b't' | b'f' => Some(Literal::Bool(token.text == "true")),
            first => {
                if first != b'"' {
                    self.warn_of_interpolation(token);
                } else if !self.edition.has(Rule::NonAsciiStrings) {
                    self.checked(literal::require_ascii(token.text, token.span))?;
                }
                self.text(token).map(Literal::String)
            }
        }
    }

    pub fn warn_of_interpolation<K>(&mut self, verbatim: &Token<'_, K>) {
        let Some(start) = verbatim.text.find("${") else { return };
        let Some(length) = verbatim.text[start..].find('}') else { return };
        let start = verbatim.span.start + start as u32;
        let span = Span { start, end: start + length as u32 + 1, ..verbatim.span };
        let warning =
            Diagnostic::warning(Code::NoInterpolation, span, "this is plain text: nothing is put in its place");
        self.report(warning.hint("join the parts as strings, or write an ordinary string if this text is meant"));
    }

    /// Gives the attributes written before a type to the record, variant or tuple that they apply to.
    pub fn attach_to_type(&mut self, ty: &mut TypeKind, attributes: Vec<Attribute>) {
        let mut target = ty;
        if self.edition.has(Rule::LayoutReachesArgument) {
            while matches!(target, TypeKind::Named(_, arguments) if arguments.len() == 1) {
                let TypeKind::Named(_, arguments) = target else { return };
                target = &mut arguments[0].kind;
            }
        }
        match target {
            TypeKind::Record(ast::Row { attributes: own, .. })
            | TypeKind::Variant(ast::Row { attributes: own, .. })
            | TypeKind::Tuple(_, own)
            | TypeKind::Union(_, own) => drop(own.splice(0..0, attributes)),
            other => {
                let Some(layout) = ast::attribute(&attributes, "layout") else { return };
                let message =
                    "this layout has no effect: it applies only to a record, variant or tuple written right after it";
                let mut warning = Diagnostic::warning(Code::IgnoredLayout, layout.span, message);
                if matches!(other, TypeKind::Named(_, arguments) if !arguments.is_empty()) {
                    warning = warning
                        .hint("to apply it, declare the inner type by itself with the attribute; this may change the interface")
                        .hint("up to LIGO 0.52 it reached the inner type; `--edition 0.52` builds a source of that time");
                }
                self.report(warning);
            }
        }
    }

    /// The value of a string or verbatim token, in any script.
    pub fn text<K>(&mut self, token: &Token<'_, K>) -> Option<String> {
        match token.text.starts_with('"') {
            true => self.checked(literal::string(token.text, token.span)),
            false => Some(literal::verbatim(token.text)),
        }
    }

    /// The bytes that a string or verbatim token spells.
    pub fn text_bytes<K>(&mut self, token: &Token<'_, K>) -> Option<Literal> {
        let encoded = self.text(token)?.into_bytes();
        if !token.text.starts_with('"') {
            return Some(Literal::Bytes(encoded));
        }
        let bytes = self.checked(literal::string_bytes(token.text, token.span))?;
        if bytes != encoded {
            let warning = Diagnostic::warning(Code::ChangedResult, token.span, "each escape here is one byte");
            self.report(warning.hint("ligoc 0.1.0 made two bytes of an escape above 127"));
        }
        Some(Literal::Bytes(bytes))
    }

    /// The value of a number token that follows a minus sign.
    pub fn negative<K>(&mut self, token: &Token<'_, K>) -> Option<Literal> {
        match self.literal(token)? {
            Literal::Int(value) | Literal::Nat(value) => Some(Literal::Int(-value)),
            _ => {
                self.error(Code::SyntaxError, token.span, "only a number can be negative", "remove the minus sign");
                None
            }
        }
    }

    /// The index that a number token selects from a tuple.
    pub fn index<K>(&mut self, token: &Token<'_, K>) -> usize {
        token.text.parse().unwrap_or_else(|_| {
            self.error(Code::SyntaxError, token.span, "this is not the index of a component", "they count from 0");
            0
        })
    }

    /// The module of the file at `path`.
    pub fn import(&mut self, path: &str, span: Span) -> Module {
        self.imports.push(FileReference { path: path.to_owned(), span });
        Module { kind: ModuleKind::Import(self.imports.len() - 1), span }
    }

    /// The name and the module that an `#import` token declares.
    pub fn import_directive<K>(&mut self, token: &Token<'_, K>) -> (Ident, Module) {
        let (path, name) = scan::import(token.text);
        let span = Span { start: token.span.end - 1 - name.len() as u32, end: token.span.end - 1, ..token.span };
        if name.is_empty() || scan::word(name) != name.len() {
            self.error(Code::InvalidDirective, span, "this is not a module's name", "write a word such as \"Token\"");
        }
        (Ident { name: Name::new(name), span }, self.import(path, token.span))
    }

    /// What an insertion in `language` is, and whether its text is the path of its code.
    pub fn insertion_kind(&mut self, language: &str, span: Span) -> Option<(InsertionKind, bool)> {
        Some(match language {
            "Michelson" => (InsertionKind::Michelson, false),
            "michelson" => (InsertionKind::AppliedMichelson, false),
            "of_file" => (InsertionKind::OfFile, true),
            "michelson_of_file" => (InsertionKind::Michelson, true),
            "create_contract_of_file" => (InsertionKind::CreateContract, true),
            "external" | "External" => (InsertionKind::External, false),
            _ => {
                let known = ["Michelson", "michelson", "bytes", "of_file", "create_contract_of_file"];
                let message = format!("code in `{language}` cannot be inserted");
                self.report(Diagnostic::error(Code::InvalidInsertion, span, message).suggest(language, known));
                return None;
            }
        })
    }

    /// The code that a string or verbatim token holds, or names.
    pub fn code<K>(&mut self, token: &Token<'_, K>, is_path: bool) -> Option<Inserted> {
        if is_path {
            let path = self.text(token)?;
            self.insertions.push(FileReference { path, span: token.span });
            return Some(Inserted::File(self.insertions.len() - 1));
        }
        let width = if token.text.starts_with('{') { 2 } else { 1 };
        let span = Span { start: token.span.start + width as u32, end: token.span.end - width as u32, ..token.span };
        // Verbatim code is kept byte for byte, so that offsets in it are offsets in the span.
        let text = match token.text.starts_with('"') {
            true => self.text(token)?,
            false => token.text[width..token.text.len() - width].to_owned(),
        };
        Some(Inserted::Text(text, span))
    }
}

/// A name token, without the `@` that escapes a keyword.
#[inline]
pub fn ident<K>(token: &Token<'_, K>) -> Ident {
    Ident { name: Name::new(token.text.strip_prefix('@').unwrap_or(token.text)), span: token.span }
}

/// The names of a run of tokens in which every other one is a dot.
pub fn split_path<K>(tokens: &Tokens<'_, K>, range: Range) -> Path {
    let modules = (range.start..range.end - 1).step_by(2).map(|at| ident(&tokens[at])).collect();
    Path { modules, last: ident(&tokens[range.end - 1]) }
}

/// Goes by tokens alone, so it also lists constructors.
pub fn mentions<K>(tokens: &Tokens<'_, K>) -> Vec<ast::Mention> {
    let starts = |token: &Token<'_, K>, class: fn(&u8) -> bool| token.text.as_bytes().first().is_some_and(class);
    let (mut mentions, mut member) = (Vec::new(), None);
    // Backwards, so that the end of a path is known at each of its modules.
    for (at, token) in tokens.list.iter().enumerate().rev().filter(|(_, token)| starts(token, u8::is_ascii_uppercase)) {
        member = match &tokens.list[at + 1..] {
            [dot, next, ..] if dot.text == "." && starts(next, u8::is_ascii_lowercase) => Some(next.text.into()),
            [dot, next, ..] if dot.text == "." && starts(next, u8::is_ascii_uppercase) => member,
            _ => None,
        };
        mentions.push(ast::Mention { module: token.text.into(), member });
    }
    mentions
}

/// Reads `name`, `name value`, `name:value`, `name "value"` or `name("value")`.
pub fn attribute(text: &str, span: Span) -> Attribute {
    let (name, rest) = text.split_at(text.find([' ', '\t', '\r', '\n', ':', '(', '"']).unwrap_or(text.len()));
    let rest = rest.trim();
    let value = (!rest.is_empty()).then(|| {
        let value = rest.strip_prefix(':').unwrap_or(rest).trim();
        let value = value.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).unwrap_or(value).trim();
        let is_string = value.strip_prefix('"').is_some_and(|rest| scan::string(rest) == Ok(rest.len()));
        match is_string {
            true => literal::string(value, span).unwrap_or_else(|_| value[1..value.len() - 1].to_owned()),
            false => value.to_owned(),
        }
    });
    Attribute { name: Name::new(name), value, span }
}
