use super::{LIST, Layout, RECORD};
use crate::lexer::{Kind, precedence};
use crate::tree::{Arm, Expr, ExprKind, Field, Iteration};
use syntax::layout::Doc;

impl<'d> Layout<'_, 'd> {
    pub(super) fn expr(&self, expr: Expr<'_>) -> Doc<'d> {
        source::recurse(|| self.any(expr))
    }

    /// An expression after `=`, `->` or `then`.
    pub(super) fn hung(&self, expr: Expr<'_>) -> Doc<'d> {
        self.hang(hugs(expr), || self.expr(expr))
    }

    fn any(&self, expr: Expr<'_>) -> Doc<'d> {
        match expr.kind {
            ExprKind::Literal | ExprKind::Unit | ExprKind::Variable(_) | ExprKind::Constructor(_) => {
                self.tokens_to(expr.range.end)
            }
            ExprKind::Open(path, inner) => self.tokens_to(path.end + 1) + self.parenthesised(|| self.expr(inner)),
            ExprKind::Parens(inner) if hugs(inner) => self.token() + self.expr(inner) + self.token(),
            ExprKind::Parens(inner) => self.parenthesised(|| self.expr(inner)),
            ExprKind::Annotated(inner, ty) if hugs(inner) => {
                self.token() + self.expr(inner) + self.infix() + self.ty(ty).nest(2) + self.token()
            }
            ExprKind::Annotated(inner, ty) => {
                self.parenthesised(|| self.expr(inner) + self.line() + self.keyword() + self.ty(ty).nest(2))
            }
            ExprKind::Attributed(_) | ExprKind::Local(..) => self.locals(expr),
            ExprKind::Tuple(items) => self.join(items, || self.comma(), |item| self.expr(item)).group(),
            ExprKind::List(items) => self.list(items, LIST, |item| self.expr(item)),
            ExprKind::Record(fields) => self.list(fields, RECORD, |field| self.field(field)),
            ExprKind::Update(record, fields) => {
                let head = self.keyword() + self.expr(record) + self.space() + self.token();
                (head + self.list_rest(fields, RECORD, |field| self.field(field))).group()
            }
            ExprKind::Project(record, _) => self.expr(record) + self.tokens_to(expr.range.end),
            ExprKind::Apply(function, arguments) => self.application(function, arguments, hugs(expr)),
            ExprKind::Unary(operand) if self.is_at(Kind::Not) => self.keyword() + self.expr(operand),
            ExprKind::Unary(operand) => self.token() + self.expr(operand),
            ExprKind::Binary(..) => self.chain(expr),
            ExprKind::Assign(value) => (self.keyword() + self.token() + self.hung(value)).group(),
            ExprKind::Fun(function) => {
                let head = (self.token() + self.signature(function) + self.space() + self.token()).group();
                (head + self.hung(function.body)).group()
            }
            ExprKind::If(..) => self.conditional(expr),
            ExprKind::Match(subject, arms) => self.matching(subject, arms),
            ExprKind::Sequence(items) => self.series(items),
            ExprKind::While(test, body) => self.header(|| self.expr(test)) + self.series(body),
            ExprKind::For(&(pattern, over), body) => {
                let range = || match over {
                    Iteration::In(collection) => self.expr(collection),
                    Iteration::Between(from, to) => self.expr(from) + self.infix() + self.expr(to),
                };
                self.header(|| self.pattern(pattern) + self.infix() + range()) + self.series(body)
            }
            ExprKind::Insertion(inner) if matches!(inner.kind, ExprKind::Literal) => {
                self.keyword() + self.token() + self.token()
            }
            ExprKind::Insertion(inner) => (self.token() + self.hung(inner) + self.token()).group(),
        }
    }

    /// A keyword, then `inner`, then the white space before the keyword that closes it.
    fn header(&self, inner: impl FnOnce() -> Doc<'d>) -> Doc<'d> {
        let (keyword, starts_line) = (self.token(), self.starts_line(0));
        let head = keyword + (self.line() + inner()).nest(2);
        // A remark at the end of the line is no reason to move what is before it.
        if self.must_break() && !starts_line { head.group() + self.line() } else { (head + self.line()).group() }
    }

    fn locals(&self, mut expr: Expr<'_>) -> Doc<'d> {
        let mut doc = self.nil();
        loop {
            expr = match expr.kind {
                ExprKind::Attributed(inner) => {
                    doc += self.keyword();
                    inner
                }
                ExprKind::Local(decl, body) => {
                    let (declaration, is_closed) = self.declaration(decl);
                    let before_in = if is_closed { self.space() } else { self.line() };
                    doc += (declaration + before_in + self.token()).group() + self.paragraph();
                    body
                }
                _ => return doc + self.expr(expr),
            };
        }
    }

    fn field(&self, field: &Field<'_>) -> Doc<'d> {
        let name = self.tokens_to(field.path.end);
        let value = field.value.map_or(self.nil(), |value| self.space() + self.token() + self.hung(value));
        (name + value).group()
    }

    fn application(&self, function: Expr<'_>, arguments: &[Expr<'_>], hugs: bool) -> Doc<'d> {
        let function = self.expr(function);
        match hugs {
            true => function + self.each(arguments, |argument| self.space() + self.expr(argument)),
            false => (function + self.each(arguments, |argument| self.line() + self.expr(argument)).nest(2)).group(),
        }
    }

    /// Operands of one level of precedence; if they do not fit, each operator starts a line.
    fn chain(&self, expr: Expr<'_>) -> Doc<'d> {
        let level = |expr: Expr<'_>| match expr.kind {
            ExprKind::Binary(left, _) => Some(precedence(self.tokens[left.range.end].text).0),
            _ => None,
        };
        let (mut operands, mut rest) = (Vec::new(), vec![expr]);
        while let Some(next) = rest.pop() {
            match next.kind {
                ExprKind::Binary(left, right) if level(next) == level(expr) => rest.extend([right, left]),
                _ => operands.push(next),
            }
        }
        let first = self.expr(operands[0]);
        (first + self.each(&operands[1..], |operand| self.line() + self.keyword() + self.expr(operand).nest(2))).group()
    }

    fn conditional(&self, mut expr: Expr<'_>) -> Doc<'d> {
        let mut doc = self.nil();
        let mut is_chain = false;
        while let ExprKind::If(test, yes, no) = expr.kind {
            let branch = |branch: Expr<'_>| match branch.kind {
                ExprKind::Sequence(_) => self.hung(branch),
                _ => self.hang(false, || self.expr(branch)),
            };
            doc += self.header(|| self.expr(test)) + self.token() + branch(yes);
            let Some(no) = no else { break };
            is_chain |= matches!(no.kind, ExprKind::If(..));
            doc += if matches!(yes.kind, ExprKind::Sequence(_)) { self.space() } else { self.line_or_hard(is_chain) };
            doc += self.token();
            if !matches!(no.kind, ExprKind::If(..)) {
                doc += branch(no);
                break;
            }
            doc += self.space();
            expr = no;
        }
        doc.group()
    }

    fn matching(&self, subject: Expr<'_>, arms: &[Arm<'_>]) -> Doc<'d> {
        let head = self.header(|| self.expr(subject)) + self.token() + self.hard();
        let arm = |arm: &Arm<'_>| {
            let bar = if self.is_at(Kind::Bar) { self.keyword() } else { self.separator(&[], self.text("| ")) };
            (bar + self.pattern(arm.pattern).nest(2) + self.space() + self.token() + self.hung(arm.body)).group()
        };
        head + self.join(arms, || self.paragraph(), arm)
    }

    /// From `begin` to `end`, or from `do` to `done`.
    fn series(&self, items: &[Expr<'_>]) -> Doc<'d> {
        let opening = self.token();
        let semicolon = |text: &'static str| self.separator(&[Kind::Semicolon], self.text(text));
        let body = match items {
            [] => self.nil(),
            _ => {
                self.hard()
                    + self.join(items, || semicolon(";") + self.paragraph(), |item| self.expr(item))
                    + semicolon("")
            }
        };
        (opening + self.enclose(true, body)).group()
    }
}

/// Whether the expression opens with a bracket that can stay on the line of what comes before it.
pub(super) fn hugs(mut expr: Expr<'_>) -> bool {
    // A few steps are enough for real code, and keep the whole walk linear.
    for _ in 0..4 {
        expr = match expr.kind {
            ExprKind::Record([_, ..]) | ExprKind::Update(..) | ExprKind::List([_, ..]) | ExprKind::Sequence(_) => {
                return true;
            }
            ExprKind::Parens(inner) | ExprKind::Annotated(inner, _) => inner,
            ExprKind::Apply(function, [argument])
                if matches!(function.kind, ExprKind::Variable(_) | ExprKind::Constructor(_)) =>
            {
                argument
            }
            _ => return false,
        };
    }
    false
}
