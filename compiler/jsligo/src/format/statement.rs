use super::{ITEMS, Layout, OBJECT};
use crate::lexer::Kind;
use crate::tree::{Binding, Case, ExprKind, Header, Interface, InterfaceKind, Stmt, StmtKind};
use syntax::layout::Doc;

impl<'d> Layout<'_, 'd> {
    /// With `stacked`, a decorator has a line of its own.
    pub(super) fn statements(&self, statements: &[Stmt<'_>], stacked: bool) -> Doc<'d> {
        self.join(statements, || self.paragraph(), |statement| self.statement(statement, stacked))
    }

    pub(super) fn block(&self, statements: &[Stmt<'_>], stacked: bool) -> Doc<'d> {
        let opening = self.token() + self.semicolon("");
        match statements {
            [] => (opening + self.enclose(false, self.nil())).group(),
            _ => (opening + self.enclose(false, self.hard() + self.statements(statements, stacked))).group(),
        }
    }

    /// A statement with its semicolon, if it takes one.
    fn statement(&self, statement: Stmt<'_>, stacked: bool) -> Doc<'d> {
        let is_import = matches!(statement.kind, StmtKind::ImportDirective(_));
        let is_stacked = stacked && !is_import && self.is_at(Kind::Decorator);
        let may_share_line = is_stacked && self.is_one_line_to(statement.range.end);
        let modifiers = self.modifiers(|| if is_stacked { self.line_or_hard(!may_share_line) } else { self.space() });
        let bare = source::recurse(|| self.bare(statement));
        let doc = if may_share_line { (modifiers + bare.group()).group() } else { modifiers + bare };
        let ends_itself = match statement.kind {
            StmtKind::Loop(_, body) => body.is_some(),
            StmtKind::If(..) | StmtKind::Block(_) | StmtKind::Switch(..) | StmtKind::ImportDirective(_) => true,
            kind => matches!(kind, StmtKind::Function { .. } | StmtKind::Namespace(_) | StmtKind::Interface { .. }),
        };
        doc + self.semicolon(if ends_itself { "" } else { ";" })
    }

    fn bare(&self, statement: Stmt<'_>) -> Doc<'d> {
        match statement.kind {
            StmtKind::Values { bindings: [only], .. } => self.keyword() + self.binding(only),
            StmtKind::Values { bindings, .. } => {
                self.keyword()
                    + self.join(bindings, || self.comma() + self.line(), |one| self.binding(one)).nest(2).group()
            }
            StmtKind::Function { function, .. } => self.keyword() + self.token() + self.function(function),
            StmtKind::Type { parameters, definition, .. } => {
                let head = self.keyword() + self.token() + self.generics(parameters);
                (head + definition.map_or(self.nil(), |ty| self.space() + self.token() + self.hung_type(ty))).group()
            }
            StmtKind::Namespace(namespace) => self.titled(namespace.implements) + self.block(namespace.body, true),
            StmtKind::Interface { extends, body, .. } => self.titled(extends) + self.interface(body),
            StmtKind::Member { name, optional, annotation } => {
                (self.keyword() + self.tokens_to(name + 2 + u32::from(optional)) + self.hung_type(annotation)).group()
            }
            StmtKind::ImportDirective(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Return(None) => {
                self.token()
            }
            StmtKind::ImportAlias { path, .. } => {
                self.keyword() + self.token() + self.infix() + self.tokens_to(path.end)
            }
            StmtKind::ImportAll { .. } => self.each(0..5, |_| self.keyword()) + self.token(),
            StmtKind::ImportNames { names, .. } => {
                self.keyword() + self.list(names, OBJECT, |_| self.token()) + self.infix() + self.token()
            }
            StmtKind::Expr(expr) => self.expr(expr),
            StmtKind::Block(statements) => self.block(statements, false),
            StmtKind::If(..) => self.conditional(statement),
            StmtKind::Switch(subject, cases) => {
                let head = self.keyword() + self.condition(subject) + self.space() + self.token();
                head + self
                    .enclose(false, self.hard() + self.join(cases, || self.paragraph(), |case| self.case(case)))
                    .group()
            }
            StmtKind::Loop(header, body) => {
                self.keyword() + self.header(header) + body.map_or(self.nil(), |body| self.branch(body).group())
            }
            StmtKind::DoWhile(body, test) => {
                self.keyword() + self.block(body, false) + self.space() + self.keyword() + self.condition(test)
            }
            StmtKind::Return(Some(value)) if matches!(value.kind, ExprKind::Binary(..)) || self.must_break() => {
                self.token() + (self.space() + self.expr(value)).nest(2)
            }
            StmtKind::Return(Some(value)) => self.keyword() + self.expr(value),
        }
    }

    fn binding(&self, binding: &Binding<'_>) -> Doc<'d> {
        self.parameter(&binding.target) + self.space() + self.token() + self.hung(binding.value)
    }

    /// `namespace Name implements A, B `, or the same for an interface.
    fn titled(&self, interfaces: &[Interface<'_>]) -> Doc<'d> {
        let title = self.keyword() + self.keyword();
        match interfaces {
            [] => title,
            _ => {
                title
                    + self.keyword()
                    + self.join(interfaces, || self.comma() + self.space(), |one| self.interface(one))
                    + self.space()
            }
        }
    }

    fn interface(&self, interface: Interface<'_>) -> Doc<'d> {
        match interface.kind {
            InterfaceKind::Path(path) => self.tokens_to(path.end),
            InterfaceKind::Body(members) => self.block(members, false),
        }
    }

    fn conditional(&self, mut statement: Stmt<'_>) -> Doc<'d> {
        let (mut doc, mut is_first) = (self.nil(), true);
        while let StmtKind::If(test, yes, no) = statement.kind {
            let is_guard = is_first && no.is_none() && self.is_one_line_to(statement.range.end);
            is_first = false;
            doc += self.keyword() + self.condition(test);
            doc += match yes.kind {
                // A short check such as `if (late) { failwith("LATE"); }` stays on its line.
                StmtKind::Block([only]) if is_guard => {
                    let opening = self.space() + self.token() + self.semicolon("");
                    (opening + self.enclose(true, self.line() + self.statement(only, false))).group()
                }
                _ => self.branch(yes).group(),
            };
            let Some(no) = no else { break };
            doc += self.semicolon("") + if matches!(yes.kind, StmtKind::Block(_)) { self.space() } else { self.hard() };
            doc += self.token();
            if !matches!(no.kind, StmtKind::If(..)) {
                return doc + self.branch(no).group();
            }
            doc += self.space();
            statement = no;
        }
        doc
    }

    /// LIGO takes no semicolon between a branch and its `else`.
    fn branch(&self, statement: Stmt<'_>) -> Doc<'d> {
        let semicolons =
            (statement.range.end..).take_while(|&at| self.tokens.kind(at) == Some(Kind::Semicolon)).count();
        let before_else = self.tokens.kind(statement.range.end + semicolons as u32) == Some(Kind::Else);
        self.hang(matches!(statement.kind, StmtKind::Block(_)), || match before_else {
            true => self.modifiers(|| self.space()) + source::recurse(|| self.bare(statement)) + self.semicolon(""),
            false => self.statement(statement, false),
        })
    }

    fn header(&self, header: &Header<'_>) -> Doc<'d> {
        match *header {
            Header::While(test) => self.condition(test),
            Header::ForOf { target, collection, .. } => {
                self.token()
                    + self.keyword()
                    + self.parameter(&target)
                    + self.infix()
                    + self.expr(collection)
                    + self.token()
            }
            Header::For { start, condition, steps } => self.parenthesised(|| {
                let start = start.map_or(self.nil(), |start| self.bare(start)) + self.token();
                let condition = condition.map_or(self.nil(), |test| self.line() + self.expr(test)) + self.token();
                let step = |&step: &_| self.line() + self.expr(step);
                start
                    + condition
                    + self.join(steps, || self.comma(), step)
                    + self.separator(ITEMS.separators, self.nil())
            }),
        }
    }

    fn case(&self, case: &Case<'_>) -> Doc<'d> {
        let label =
            self.token() + case.value.map_or(self.nil(), |value| self.space() + self.expr(value)) + self.token();
        let label = label + self.semicolon("");
        match case.body {
            [] => label,
            [only] if matches!(only.kind, StmtKind::Block(_)) => label + self.branch(only),
            body => label + (self.hard() + self.statements(body, false)).nest(2),
        }
    }
}
