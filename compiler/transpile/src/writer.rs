//! Collects a printer's text, puts the source's comments back into it, and cuts it into files.
//!
//! It only starts lines. Indentation and wrapping are the formatter's.

use crate::paths::Paths;
use crate::trivia::{Item, Kind, Trivia, is_spliced};
use ast::{Ident, Inserted, Literal};
use driver::Errors;
use driver::load::Module;
use source::{Dialect, FileId, Files, Span};

pub struct Writer<'a> {
    files: &'a Files,
    paths: &'a Paths,
    module: &'a Module,
    imports: Vec<FileId>,
    trivia: Trivia,
    to: Dialect,
    /// The files being written, outermost first.
    open: Vec<(FileId, String)>,
    done: Vec<(FileId, String)>,
    errors: Errors,
}

impl<'a> Writer<'a> {
    pub fn new(
        files: &'a Files,
        paths: &'a Paths,
        module: &'a Module,
        imports: Vec<FileId>,
        trivia: Trivia,
        to: Dialect,
    ) -> Self {
        let open = vec![(module.file, String::new())];
        Writer { files, paths, module, imports, trivia, to, open, done: vec![], errors: vec![] }
    }

    pub fn finish(mut self) -> Result<Vec<(FileId, String)>, Errors> {
        self.flush(usize::MAX, true);
        self.new_line();
        self.done.append(&mut self.open);
        if self.errors.is_empty() { Ok(self.done) } else { Err(self.errors) }
    }

    pub fn refuse(&mut self, span: Span, what: &str, hint: &str) {
        self.errors.push(crate::cannot(span, &format!("{what} cannot be rewritten in {}", self.to.name()), hint));
    }

    pub fn put(&mut self, text: &str) {
        self.text().push_str(text);
    }

    pub fn name(&mut self, name: Ident) {
        self.put(&driver::spelled(&name.name, self.to));
    }

    pub fn modules(&mut self, path: &ast::Path) {
        path.modules.iter().for_each(|module| self.put(&format!("{}.", module.name)));
    }

    pub fn path(&mut self, path: &ast::Path) {
        self.modules(path);
        self.name(path.last);
    }

    pub fn separated<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        mut print: impl FnMut(&mut Self, T),
    ) {
        for (index, item) in items.into_iter().enumerate() {
            self.put(if index > 0 { separator } else { "" });
            print(self, item);
        }
    }

    pub fn literal(&mut self, literal: &Literal) {
        let is_jsligo = self.to == Dialect::JsLigo;
        let text = match literal {
            Literal::Unit => (if is_jsligo { "unit" } else { "()" }).to_owned(),
            Literal::Bool(truth) => truth.to_string(),
            Literal::Int(number) => grouped(&number.to_string()),
            Literal::Nat(number) => grouped(&number.to_string()) + "n",
            Literal::Mutez(amount) if amount % 1_000_000 == 0 => grouped(&(amount / 1_000_000).to_string()) + "tez",
            Literal::Mutez(amount) => grouped(&amount.to_string()) + "mutez",
            Literal::String(text) => quoted(text),
            Literal::Bytes(bytes) => format!("0x{}", hex::encode(bytes)),
        };
        self.put(&text);
    }

    /// The path, in quotes, by which this file names an imported one.
    pub fn import(&mut self, index: usize) {
        self.file_path(self.imports[index]);
    }

    /// Inserted code as a verbatim string, or the path of its file. Directives in it stay as they were written.
    pub fn code(&mut self, code: &Inserted, whole: Span) {
        let (open, close) = syntax::scan::verbatim_delimiters(self.to);
        let text = match code {
            Inserted::File(index) if self.to != Dialect::JsLigo => {
                return self.file_path(self.module.insertions[*index]);
            }
            Inserted::File(index) => self.paths.relative(self.current(), self.module.insertions[*index]),
            Inserted::Text(_, span) if is_spliced(self.files, span.file) => self.original_code(whole, span.file),
            Inserted::Text(text, _) => text.clone(),
        };
        self.put(&format!("{open}{text}{close}"));
    }

    /// Starts the line of a declaration.
    pub fn declaration_line(&mut self, span: Span) {
        if span.is_none() {
            self.opening_comments();
        }
        self.start_line(span, true);
    }

    /// Starts the line of a statement, a case or a field, after an empty one if the source has that.
    pub fn line(&mut self, span: Span) {
        self.start_line(span, false);
    }

    /// Writes the comments that come before a part of an expression.
    pub fn before(&mut self, span: Span) {
        self.trivia.position(span.file, span.start).into_iter().for_each(|position| self.flush(position, false));
    }

    /// Writes the comments that are left inside something, before its closing.
    pub fn within(&mut self, span: Span, is_module: bool) {
        let last = span.end.saturating_sub(1).max(span.start);
        self.trivia.position(span.file, last).into_iter().for_each(|position| self.flush(position, is_module));
    }

    pub fn new_line(&mut self) {
        let text = self.text();
        text.truncate(text.trim_end_matches(' ').len());
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
    }

    pub fn empty_line(&mut self) {
        self.new_line();
        let text = self.text();
        if !text.is_empty() && !text.ends_with("\n\n") {
            text.push('\n');
        }
    }

    fn text(&mut self) -> &mut String {
        let last = self.open.len() - 1;
        &mut self.open[last].1
    }

    fn current(&self) -> FileId {
        self.open[self.open.len() - 1].0
    }

    fn file_path(&mut self, file: FileId) {
        self.put(&quoted(&self.paths.relative(self.current(), file)));
    }

    fn original_code(&self, whole: Span, spliced: FileId) -> String {
        let (open, close) = syntax::scan::verbatim_delimiters(self.trivia.dialect);
        let text = self.files.get(whole.file).map_or("", |file| &file.text[whole.start as usize..]);
        let own = self.files.get(spliced).map_or("", |file| &file.text);
        let text = if is_spliced(self.files, whole.file) { own } else { text };
        let inside = text.split_once(open).and_then(|(_, rest)| rest.split_once(close));
        inside.map_or("", |(inside, _)| inside).to_owned()
    }

    /// The comments at the very top of a file, such as its licence, stay there.
    fn opening_comments(&mut self) {
        while let Some(item) = self.trivia.items.pop_front_if(|item| {
            let before = self.files.text(Span { start: 0, end: item.span.start, ..item.span });
            item.kind == Kind::Comment && before.lines().all(|line| line.starts_with("//"))
        }) {
            self.comment(item.span);
        }
        self.empty_line();
    }

    fn start_line(&mut self, span: Span, is_declaration: bool) {
        self.trivia
            .position(span.file, span.start)
            .into_iter()
            .for_each(|position| self.flush(position, is_declaration));
        if self.breaks_before(span) > 1 { self.empty_line() } else { self.new_line() }
    }

    /// How many line breaks lie between something and the text before it. The start of a file counts as one.
    fn breaks_before(&self, span: Span) -> usize {
        let before = self.files.text(Span { start: 0, end: span.start, ..span });
        before[before.trim_end().len()..].matches('\n').count() + usize::from(before.trim_end().is_empty())
    }

    /// A file that is included inside a declaration gets no file of its own.
    fn flush(&mut self, until: usize, is_between_declarations: bool) {
        while let Some(Item { kind, span, .. }) = self.trivia.items.pop_front_if(|item| item.position < until) {
            match kind {
                Kind::Comment => self.comment(span),
                Kind::Define => {
                    self.new_line();
                    self.put(&format!("{}\n", self.files.text(span)));
                }
                Kind::Enter if is_between_declarations => {
                    self.new_line();
                    self.put("#include ");
                    self.file_path(span.file);
                    self.new_line();
                    self.open.push((span.file, String::new()));
                }
                Kind::Leave if self.current() == span.file && self.open.len() > 1 => {
                    self.new_line();
                    self.done.extend(self.open.pop());
                }
                Kind::Enter | Kind::Leave => {}
            }
        }
    }

    fn comment(&mut self, span: Span) {
        let source = self.files.text(span);
        let inside = source.strip_prefix("//").or_else(|| source.get(2..source.len() - 2)).unwrap_or_default();
        // In JsLIGO a comment such as `// @inline` is a decorator. The source's own have become attributes.
        let word = inside.trim().strip_prefix('@').map(|rest| &rest[..syntax::scan::word(rest)]);
        let is_decorator = word.is_some_and(driver::load::is_decorator);
        if is_decorator && self.trivia.dialect == Dialect::JsLigo {
            return;
        }
        let inside = if is_decorator { inside.replacen('@', "", 1) } else { inside.to_owned() };
        let (open, close) = syntax::scan::comment_delimiters(self.to);
        let is_same = (open, close) == syntax::scan::comment_delimiters(self.trivia.dialect);
        let text = match source.starts_with("//") {
            true => format!("//{inside}"),
            false if is_same => format!("{open}{inside}{close}"),
            false => format!("{open}{}{close}", inside.replace(open, &spaced(open)).replace(close, &spaced(close))),
        };
        let is_after_comment =
            self.text().trim_end().rsplit('\n').next().is_some_and(|line| line.contains("//") || line.starts_with('#'));
        match self.breaks_before(span) {
            0 if !is_after_comment => {
                let own = self.text();
                own.truncate(own.trim_end().len());
                own.push(' ');
            }
            0 | 1 => self.new_line(),
            _ => self.empty_line(),
        }
        self.put(&text);
        self.put("\n");
    }
}

fn spaced(delimiter: &str) -> String {
    format!("{} {}", &delimiter[..1], &delimiter[1..])
}

/// A long number with its digits in threes.
fn grouped(number: &str) -> String {
    let digits = number.trim_start_matches('-');
    let mut text = number.to_owned();
    if digits.len() > 5 {
        (1..=(digits.len() - 1) / 3).for_each(|group| text.insert(number.len() - 3 * group, '_'));
    }
    text
}

pub fn quoted(text: &str) -> String {
    let escape = |letter: char| match letter {
        '"' | '\\' => format!("\\{letter}"),
        '\n' => "\\n".to_owned(),
        _ if letter.is_ascii_control() => format!("\\{:03}", letter as u8),
        _ => letter.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
