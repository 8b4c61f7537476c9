use crate::{At, Comment, Tokens};
use pretty::DocAllocator;
use std::cell::Cell;

pub type Doc<'d> = pretty::DocBuilder<'d, pretty::Arena<'d>>;

/// Gives a file's tokens in order, and puts its comments into the white space between them. Documents must
/// therefore be built in the order in which they are to appear.
pub struct Printer<'d, K> {
    arena: &'d pretty::Arena<'d>,
    pub tokens: &'d Tokens<'d, K>,
    text: &'d str,
    next: Cell<At>,
    next_comment: Cell<usize>,
    /// Whether white space has been given since the last token.
    spaced: Cell<bool>,
}

impl<'d, K: Copy + PartialEq> Printer<'d, K> {
    pub(super) fn new(arena: &'d pretty::Arena<'d>, tokens: &'d Tokens<'d, K>, text: &'d str) -> Printer<'d, K> {
        Printer { arena, tokens, text, next: Cell::new(0), next_comment: Cell::new(0), spaced: Cell::new(true) }
    }

    pub fn nil(&self) -> Doc<'d> {
        self.arena.nil()
    }

    pub fn position(&self) -> At {
        self.next.get()
    }

    pub fn is_at(&self, kind: K) -> bool {
        self.tokens.kind(self.next.get()) == Some(kind)
    }

    /// Whether the author started a line with the token this many ahead.
    pub fn starts_line(&self, ahead: At) -> bool {
        self.tokens.list.get((self.next.get() + ahead) as usize).is_some_and(|token| token.indent.is_some())
    }

    /// The next token.
    pub fn token(&self) -> Doc<'d> {
        let Some(token) = self.tokens.list.get(self.next.get() as usize) else { return self.nil() };
        let mut doc = if self.must_break() { self.gap(self.nil(), false) } else { self.nil() };
        let hugs_left = !self.spaced.get() && matches!(token.text, ")" | "]" | "," | ";" | ":");
        for comment in self.pending() {
            let (before, after) = if hugs_left { (" ", "") } else { ("", " ") };
            doc = doc + before + self.take(comment) + after;
        }
        self.next.set(self.next.get() + 1);
        self.spaced.set(false);
        doc + self.verbatim(token.text)
    }

    /// The tokens before `end`, with nothing between them.
    pub fn tokens_to(&self, end: At) -> Doc<'d> {
        self.arena.concat((self.next.get()..end).map(|_| self.token()))
    }

    /// A space, the next token, and a space.
    pub fn infix(&self) -> Doc<'d> {
        self.space() + self.token() + self.space()
    }

    /// The next token and a space.
    pub fn keyword(&self) -> Doc<'d> {
        self.token() + self.space()
    }

    /// Replaces any run of `separators` by `text`, which goes before any comments. Beside a directive the tokens stay
    /// as they are, since other settings of the symbols may need them so.
    pub fn separator(&self, separators: &[K], text: Doc<'d>) -> Doc<'d> {
        let count =
            (self.next.get()..).take_while(|&at| self.tokens.kind(at).is_some_and(|k| separators.contains(&k))).count();
        let end = self.next.get() + count as At;
        if self.comments_up_to(end).iter().any(is_directive) {
            return self.tokens_to(end);
        }
        let inline = if count > 0 && !self.must_break() && !self.spaced.get() { self.pending() } else { &[] };
        let comments = self.each(inline, |comment| self.weightless(" ") + self.take_weightless(comment));
        self.next.set(end);
        comments + text
    }

    /// The bar before a first alternative, shown only if its group is broken. One is added only if no comment or
    /// directive could change its meaning.
    pub fn leading_bar(&self, bar: K) -> Doc<'d> {
        let at = self.next.get();
        let has_comments = (at..=at + At::from(self.is_at(bar))).any(|at| !self.tokens.comments_before(at).is_empty());
        match (self.is_at(bar), has_comments) {
            (true, true) => self.keyword(),
            (false, true) => self.nil(),
            _ => self.separator(&[bar], self.if_broken("| ")),
        }
    }

    pub fn text(&self, text: &'static str) -> Doc<'d> {
        self.arena.text(text)
    }

    pub fn if_broken(&self, text: &'static str) -> Doc<'d> {
        self.arena.text(text).flat_alt(self.nil())
    }

    pub fn space(&self) -> Doc<'d> {
        self.gap(self.arena.space(), false)
    }

    /// A space, or a line break if its group does not fit.
    pub fn line(&self) -> Doc<'d> {
        self.gap(self.arena.line(), false)
    }

    /// Nothing, or a line break if its group does not fit.
    pub fn soft(&self) -> Doc<'d> {
        self.gap(self.arena.line_(), false)
    }

    pub fn hard(&self) -> Doc<'d> {
        self.gap(self.arena.hardline(), false)
    }

    /// A line break, and a blank line if the author had any.
    pub fn paragraph(&self) -> Doc<'d> {
        self.gap(self.arena.hardline(), true)
    }

    /// Like [`Self::line`], but keeps a blank line.
    pub fn between(&self) -> Doc<'d> {
        self.gap(self.arena.line(), true)
    }

    /// A line break if `broken`, else [`Self::line`].
    pub fn line_or_hard(&self, broken: bool) -> Doc<'d> {
        if broken { self.hard() } else { self.line() }
    }

    /// What follows `=` or an arrow: on the same line if it `hugs`, else indented on the next when it does not fit.
    pub fn hang(&self, hugs: bool, body: impl FnOnce() -> Doc<'d>) -> Doc<'d> {
        if hugs && !self.must_break() { self.space() + body() } else { (self.line() + body()).nest(2) }
    }

    /// `body`, which starts with its own white space, indented; then the closing token, after a space if `padded`.
    pub fn enclose(&self, padded: bool, body: Doc<'d>) -> Doc<'d> {
        let (mut comments, ends_line) = self.comments(true);
        for comment in self.pending() {
            comments +=
                if ends_line { self.arena.hardline() } else { self.weightless(" ") } + self.take_weightless(comment);
        }
        let last = match (ends_line, padded) {
            (true, _) => self.arena.hardline(),
            (false, true) => self.arena.line(),
            (false, false) => self.arena.line_(),
        };
        (body + comments).nest(2) + last + self.token()
    }

    /// The next token, which opens a bracket, then the items and the closing token. `trailing` is the separator to
    /// put after the last item when the list is broken. A padded list stays broken if the author broke it at its start.
    pub fn list<T>(&self, items: &[T], style: ListStyle<'_, K>, item: impl Fn(&T) -> Doc<'d>) -> Doc<'d> {
        let opening = self.token();
        (opening + self.list_rest(items, style, item)).group()
    }

    /// A list after its opening.
    pub fn list_rest<T>(&self, items: &[T], style: ListStyle<'_, K>, item: impl Fn(&T) -> Doc<'d>) -> Doc<'d> {
        if items.is_empty() {
            return if self.must_break() { self.enclose(false, self.nil()) } else { self.token() };
        }
        // `[@` would start an attribute.
        let is_escaped =
            self.tokens[self.next.get()].text.starts_with('@') && self.tokens[self.next.get() - 1].text == "[";
        let mut body = match style.padded {
            true => self.line_or_hard(self.starts_line(0)),
            false if is_escaped => self.line(),
            false => self.soft(),
        };
        let is_filled = self.is_at_run_of_numbers(items.len());
        for (index, one) in items.iter().enumerate() {
            body += item(one);
            body += match index + 1 == items.len() {
                true => self.separator(style.separators, self.if_broken(style.trailing)),
                false if is_filled => {
                    self.separator(style.separators, self.text(style.separator)) + self.between().group()
                }
                false => self.separator(style.separators, self.text(style.separator)) + self.between(),
            };
        }
        self.enclose(style.padded, body)
    }

    /// Whether `count` numbers come next, and the author did not give each a line.
    fn is_at_run_of_numbers(&self, count: usize) -> bool {
        let mut tokens = self.tokens.list.iter().skip(self.next.get() as usize).filter(|token| token.text != "-");
        let mut is_number_and_separator = || {
            let is_number =
                tokens.next().is_some_and(|token| token.text.starts_with(|first: char| first.is_ascii_digit()));
            is_number && tokens.next().is_some_and(|token| matches!(token.text, ";" | "," | "]"))
        };
        count > 2
            && !self.starts_line(2 + At::from(self.tokens[self.next.get()].text == "-"))
            && (0..count).all(|_| is_number_and_separator())
    }

    /// Whether the author wrote all the tokens before `end` on one line, with no comment among them.
    pub fn is_one_line_to(&self, end: At) -> bool {
        (self.next.get() + 1..end)
            .all(|at| self.tokens[at].indent.is_none() && self.tokens.comments_before(at).is_empty())
    }

    /// The items in order, with `gap` between them.
    pub fn join<T>(&self, items: &[T], gap: impl Fn() -> Doc<'d>, item: impl Fn(&T) -> Doc<'d>) -> Doc<'d> {
        let one = |(index, one): (usize, &T)| if index == 0 { item(one) } else { gap() + item(one) };
        self.arena.concat(items.iter().enumerate().map(one))
    }

    pub fn each<T>(&self, items: impl IntoIterator<Item = T>, item: impl FnMut(T) -> Doc<'d>) -> Doc<'d> {
        self.arena.concat(items.into_iter().map(item))
    }

    /// A whole file, with the comments at its start and end.
    pub fn file(&self, body: impl FnOnce() -> Doc<'d>) -> Doc<'d> {
        let mut doc = self.nil();
        if let Some(first) = self.pending().first()
            && (self.must_break() || self.tokens.list.is_empty())
        {
            doc = self.take(first);
            if !self.tokens.list.is_empty() {
                doc += self.gap(if first.breaks_after > 0 { self.arena.hardline() } else { self.arena.space() }, true);
            }
        }
        doc = doc + body() + self.comments(true).0;
        for comment in self.pending() {
            doc += self.before_comment(comment, true) + self.take(comment);
        }
        if self.next.get() == 0 && self.next_comment.get() == 0 { doc } else { doc + self.arena.hardline() }
    }

    /// Whether a comment that ends its line comes before the next token.
    pub fn must_break(&self) -> bool {
        self.pending().iter().any(|comment| comment.breaks_after > 0)
    }

    fn gap(&self, default: Doc<'d>, keeps_blank: bool) -> Doc<'d> {
        let after_own_line =
            self.pending().iter().any(|comment| comment.breaks_after > 0 && comment.token.indent.is_some());
        let (comments, ends_line) = self.comments(keeps_blank);
        self.spaced.set(true);
        let next = self.pending().first().map(|comment| comment.token.span.start);
        let next = next.or_else(|| self.tokens.list.get(self.next.get() as usize).map(|token| token.span.start));
        match (keeps_blank || after_own_line) && next.is_some_and(|start| self.follows_blank_line(start)) {
            true => comments + self.margin() + self.arena.hardline(),
            false if ends_line => comments + self.arena.hardline(),
            false => default,
        }
    }

    /// The pending comments up to the last that ends its line, without that line break, and whether there are any.
    fn comments(&self, mut keeps_blank: bool) -> (Doc<'d>, bool) {
        let pending = self.pending();
        let count = pending.iter().rposition(|comment| comment.breaks_after > 0).map_or(0, |last| last + 1);
        let (mut doc, mut line_is_over) = (self.nil(), false);
        for comment in &pending[..count] {
            doc += match line_is_over {
                true => self.line_before(comment, keeps_blank),
                false => self.before_comment(comment, keeps_blank),
            } + self.take(comment);
            keeps_blank |= comment.token.indent.is_some();
            line_is_over = comment.breaks_after > 0;
        }
        (doc, count > 0)
    }

    fn before_comment(&self, comment: &Comment<'d>, keeps_blank: bool) -> Doc<'d> {
        match comment.token.indent {
            Some(_) => self.line_before(comment, keeps_blank),
            None => self.weightless(" "),
        }
    }

    fn line_before(&self, comment: &Comment<'d>, keeps_blank: bool) -> Doc<'d> {
        let blank =
            if keeps_blank && self.follows_blank_line(comment.token.span.start) { self.margin() } else { self.nil() };
        blank + if is_directive(comment) { self.margin() } else { self.arena.hardline() }
    }

    /// The text of the next comment. Its later lines move with its first, if that loses none of their indentation.
    fn take(&self, comment: &Comment<'d>) -> Doc<'d> {
        self.next_comment.set(self.next_comment.get() + 1);
        let text = comment.token.text.trim_end();
        if !text.contains('\n') {
            return if comment.breaks_after > 0 { self.weightless(text) } else { self.arena.text(text) };
        }
        let has_room = |&indent: &usize| {
            text.lines()
                .skip(1)
                .all(|line| line.trim().is_empty() || line.bytes().take_while(|b| b" \t".contains(b)).count() >= indent)
        };
        let Some(indent) =
            comment.token.indent.map(usize::from).filter(|indent| has_room(indent) && !is_directive(comment))
        else {
            return self.verbatim(text);
        };
        let line = |(index, line): (usize, &'d str)| match line.trim_end() {
            line if index == 0 => self.arena.text(line),
            "" => self.margin(),
            line => self.arena.hardline() + &line[indent..],
        };
        self.arena.concat(text.lines().enumerate().map(line))
    }

    /// The next comment, which may come to end its line.
    fn take_weightless(&self, comment: &Comment<'d>) -> Doc<'d> {
        self.take(&Comment { breaks_after: 1, ..*comment })
    }

    /// Text that does not count towards the width of its line, so that a remark does not break the code before it.
    fn weightless(&self, text: &'d str) -> Doc<'d> {
        pretty::DocBuilder(
            self.arena,
            pretty::Doc::RenderLen(0, self.arena.alloc(pretty::Doc::BorrowedText(text))).into(),
        )
    }

    fn verbatim(&self, text: &'d str) -> Doc<'d> {
        if !text.contains('\n') {
            return self.arena.text(text);
        }
        self.arena.intersperse(text.lines(), self.margin())
    }

    /// A line break with no indentation.
    fn margin(&self) -> Doc<'d> {
        // The renderer indents a line as it does the document that comes next.
        let (arena, nothing) = (self.arena, self.weightless("").into_doc());
        arena.nesting(move |depth| arena.hardline().append(nothing).nest(-(depth as isize)).into_doc())
    }

    fn follows_blank_line(&self, offset: u32) -> bool {
        let before = self.text[..offset as usize].bytes().rev().take_while(u8::is_ascii_whitespace);
        before.filter(|&byte| byte == b'\n').count() > 1
    }

    fn pending(&self) -> &'d [Comment<'d>] {
        self.comments_up_to(self.next.get())
    }

    fn comments_up_to(&self, token: At) -> &'d [Comment<'d>] {
        let rest = &self.tokens.comments[self.next_comment.get()..];
        &rest[..rest.partition_point(|comment| comment.before <= token)]
    }
}

#[derive(Clone, Copy)]
pub struct ListStyle<'k, K> {
    pub separators: &'k [K],
    pub separator: &'static str,
    pub trailing: &'static str,
    /// With spaces inside the brackets.
    pub padded: bool,
}

fn is_directive(comment: &Comment<'_>) -> bool {
    comment.token.text.starts_with('#')
}
