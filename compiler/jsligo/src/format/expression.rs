use super::{ITEMS, Layout, OBJECT, SEPARATORS};
use crate::lexer::{Kind, operator_at, precedence};
use crate::tree::{Arm, Expr, ExprKind, Function, Parameter, PatternKind, Property};
use syntax::At;
use syntax::layout::Doc;

/// How many characters of arguments may stand before one that is laid out against the parentheses.
const HUG_AFTER: usize = 32;

impl<'d> Layout<'_, 'd> {
    pub(super) fn expr(&self, expr: Expr<'_>) -> Doc<'d> {
        source::recurse(|| self.any(expr))
    }

    /// An expression after `=` or `:`.
    pub(super) fn hung(&self, expr: Expr<'_>) -> Doc<'d> {
        let mut core = expr;
        while let ExprKind::As(inner, _) = core.kind {
            core = inner;
        }
        let stays = is_bracketed(core)
            || matches!(
                core.kind,
                ExprKind::Call(..) | ExprKind::Function(_) | ExprKind::Insertion | ExprKind::Parens(_)
            );
        self.hang(stays, || self.expr(expr)).group()
    }

    /// The parentheses after `if`, `while`, `switch` or `match`.
    pub(super) fn condition(&self, test: Expr<'_>) -> Doc<'d> {
        self.parenthesised(|| self.expr(test))
    }

    fn any(&self, expr: Expr<'_>) -> Doc<'d> {
        match expr.kind {
            ExprKind::Literal | ExprKind::Variable(_) | ExprKind::Constructor(_) => self.tokens_to(expr.range.end),
            ExprKind::Insertion => self.keyword() + self.token(),
            ExprKind::Parens(inner) if is_bracketed(inner) => self.token() + self.expr(inner) + self.token(),
            ExprKind::Parens(inner) => self.parenthesised(|| self.expr(inner)),
            ExprKind::Array(items) => self.list(items, ITEMS, |item| self.expr(item)),
            ExprKind::Spread(inner) => self.token() + self.expr(inner),
            ExprKind::Object(properties) => self.list(properties, OBJECT, |property| match *property {
                Property::Named(_, None) => self.token(),
                Property::Named(_, Some(value)) => self.token() + self.token() + self.hung(value),
                Property::Spread(inner) => self.token() + self.expr(inner),
            }),
            ExprKind::Field(object, _) => self.expr(object) + self.tokens_to(expr.range.end),
            ExprKind::Index(object, index) => self.expr(object) + self.token() + self.expr(index) + self.token(),
            ExprKind::Call(function, arguments) => self.expr(function) + self.arguments(arguments),
            // `- -x` is not `--x`.
            ExprKind::Prefix(operand) if self.tokens[operand.range.start].text.starts_with('-') => {
                self.keyword() + self.expr(operand)
            }
            ExprKind::Prefix(operand) => self.token() + self.expr(operand),
            ExprKind::Postfix(operand) => self.expr(operand) + self.token(),
            ExprKind::Binary(..) => self.chain(expr),
            ExprKind::Assign(place, value) => {
                self.expr(place) + self.space() + self.tokens_to(value.range.start) + self.hung(value)
            }
            ExprKind::As(inner, ty) => self.expr(inner) + self.infix() + self.ty(ty),
            ExprKind::Ternary(test, yes, no) => {
                let branch = |branch: Expr<'_>| self.line() + self.keyword() + self.expr(branch).nest(2);
                (self.expr(test) + (branch(yes) + branch(no)).nest(2)).group()
            }
            ExprKind::Function(function) if self.is_at(Kind::Function) => self.keyword() + self.function(function),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Body(statements) if self.is_at(Kind::Do) => self.keyword() + self.block(statements, false),
            ExprKind::Body(statements) => self.block(statements, false),
            ExprKind::Match(subject, arms) => {
                let head = self.token() + self.condition(subject) + self.space() + self.token();
                head + self
                    .enclose(false, self.hard() + self.join(arms, || self.paragraph(), |arm| self.arm(arm)))
                    .group()
            }
            ExprKind::OldMatch(subject, cases) => {
                self.token() + self.hugging(&[subject, cases], |part| self.expr(part))
            }
        }
    }

    fn arguments(&self, arguments: &[Expr<'_>]) -> Doc<'d> {
        let hugs = arguments.split_last().is_some_and(|(last, others)| {
            let before = (self.position()..last.range.start).take(HUG_AFTER).map(|at| self.tokens[at].text.len() + 1);
            let is_open = match last.kind {
                ExprKind::Function(function) => matches!(function.body.kind, ExprKind::Body(_)),
                ExprKind::Call(_, [only]) => {
                    others.is_empty() && matches!(only.kind, ExprKind::Array(_) | ExprKind::Object(_))
                }
                _ => is_bracketed(last),
            };
            let has_comments = |at: At| !self.tokens.comments_before(at).is_empty();
            is_open
                && before.sum::<usize>() <= HUG_AFTER
                && !others.iter().any(|other| is_bracketed(other) || matches!(other.kind, ExprKind::Function(_)))
                && !(self.position() + 1..=last.range.start).chain([last.range.end]).any(has_comments)
        });
        match hugs {
            true => self.hugging(arguments, |argument| self.expr(argument)),
            false => self.list(arguments, ITEMS, |argument| self.expr(argument)),
        }
    }

    /// Operands of one level of precedence; if they do not fit, each operator ends a line.
    fn chain(&self, expr: Expr<'_>) -> Doc<'d> {
        let level = |left: Expr<'_>| precedence(operator_at(self.tokens, left.range.end));
        let (mut first, mut others, mut shared) = (expr, Vec::new(), None);
        while let ExprKind::Binary(left, right) = first.kind
            && *shared.get_or_insert(level(left)) == level(left)
        {
            others.push(right);
            first = left;
        }
        let operand =
            |operand: &Expr<'_>| self.space() + self.tokens_to(operand.range.start) + self.line() + self.expr(operand);
        (self.expr(first) + self.each(others.iter().rev(), operand)).group()
    }

    /// From the generics on.
    pub(super) fn function(&self, function: &Function<'_>) -> Doc<'d> {
        let generics = self.generics(function.generics);
        let parameters = match function.parameters {
            _ if self.is_at(Kind::Name) => self.token(),
            [only] if matches!(only.pattern.kind, PatternKind::Object(_)) => {
                self.hugging(&[only], |only| self.parameter(only))
            }
            parameters => self.token() + self.list_rest(parameters, ITEMS, |parameter| self.parameter(parameter)),
        };
        let result = function.result.map_or(self.nil(), |ty| self.keyword() + self.ty(ty));
        let head = generics + (parameters + result).group();
        let body = function.body;
        if !self.is_at(Kind::Arrow) {
            return head + self.space() + self.expr(body);
        }
        let stays = is_bracketed(body) && !matches!(body.kind, ExprKind::Match(..) | ExprKind::OldMatch(..));
        head + self.space() + self.token() + self.hang(stays, || self.expr(body)).group()
    }

    pub(super) fn parameter(&self, parameter: &Parameter<'_>) -> Doc<'d> {
        self.pattern(parameter.pattern)
            + parameter.annotation.map_or(self.nil(), |ty| (self.token() + self.hung_type(ty)).group())
    }

    fn arm(&self, arm: &Arm<'_>) -> Doc<'d> {
        let head = self.token()
            + arm.pattern.map_or(self.nil(), |pattern| self.token() + self.parameter(&pattern) + self.token());
        let stays = is_bracketed(arm.body) && !matches!(arm.body.kind, ExprKind::Match(..));
        head + self.token()
            + self.hang(stays, || self.expr(arm.body)).group()
            + self.separator(SEPARATORS, self.text(";"))
    }
}

/// Whether the expression has brackets of its own to break at, which open on its first line.
fn is_bracketed(expr: Expr<'_>) -> bool {
    match expr.kind {
        ExprKind::Parens(inner) => matches!(inner.kind, ExprKind::Object(_) | ExprKind::Match(..) | ExprKind::Body(_)),
        ExprKind::Array(items) => !items.is_empty(),
        kind => matches!(kind, ExprKind::Object(_) | ExprKind::Body(_) | ExprKind::Match(..) | ExprKind::OldMatch(..)),
    }
}
