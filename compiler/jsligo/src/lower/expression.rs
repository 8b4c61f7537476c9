use super::{Exits, Lower};
use crate::lexer::{Kind, operator_at};
use crate::tree::{Expr, ExprKind, Property};
use ast::{Element, ExprKind as Core, InsertionKind, Literal, Operator, Selector, UnaryOperator};
use source::{Code, Diagnostic, Span};
use syntax::At;

impl Lower<'_> {
    pub fn expr(&mut self, expr: Expr<'_>) -> ast::Expr {
        let span = self.tokens.span(expr.range);
        let kind = match expr.kind {
            ExprKind::Variable(path) => Some(Core::Variable(self.path(path))),
            ExprKind::Literal => self.cx.literal(&self.tokens[expr.range.start]).map(Core::Literal),
            // Chains read as flat, so their length does not count as nesting.
            ExprKind::Binary(..) | ExprKind::Field(..) => source::recurse(|| self.compound(expr, span)),
            ExprKind::Parens(inner) => match self.nested(span, |this| this.expr(inner)) {
                Some(inner) => return inner,
                None => None,
            },
            _ => self.nested(span, |this| this.compound(expr, span)).flatten(),
        };
        ast::Expr { kind: kind.unwrap_or(Core::Error), span }
    }

    fn boxed(&mut self, expr: Expr<'_>) -> Box<ast::Expr> {
        Box::new(self.expr(expr))
    }

    pub(super) fn exprs(&mut self, exprs: &[Expr<'_>]) -> Vec<ast::Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn compound(&mut self, expr: Expr<'_>, span: Span) -> Option<Core> {
        Some(match expr.kind {
            ExprKind::Variable(_) | ExprKind::Literal | ExprKind::Parens(_) => self.expr(expr).into_kind(),
            ExprKind::Constructor(path) => Core::Constructor(self.path(path), None),
            ExprKind::Array(items) if items.iter().any(|item| matches!(item.kind, ExprKind::Spread(_))) => {
                self.list(items)
            }
            ExprKind::Array(items) => Core::Array(self.exprs(items)),
            ExprKind::Spread(_) => return None,
            ExprKind::Object(properties) => self.object(properties),
            ExprKind::Field(object, field) => Core::Select(self.boxed(object), Selector::Field(self.ident(field))),
            ExprKind::Index(object, index) => Core::Select(self.boxed(object), self.selector(index)?),
            ExprKind::Call(function, arguments) => self.call(function, arguments, span),
            ExprKind::Prefix(operand) => self.prefix(expr.range.start, operand)?,
            ExprKind::Postfix(operand) => self.step(operand.range.end, operand, false)?,
            ExprKind::Binary(left, right) => self.binary(left, right),
            ExprKind::Assign(place, value) => self.assignment(place, value, span)?,
            ExprKind::As(inner, ty) => Core::Annotated(self.boxed(inner), Box::new(self.ty(ty))),
            ExprKind::Ternary(test, yes, no) => Core::If(self.boxed(test), self.boxed(yes), Some(self.boxed(no))),
            ExprKind::Function(function) => self.function(function),
            ExprKind::Body(statements) => self.scoped(Exits::default(), |this| this.body(statements)),
            ExprKind::Match(subject, arms) => {
                Core::Match(self.boxed(subject), arms.iter().map(|arm| self.arm(arm)).collect())
            }
            ExprKind::OldMatch(subject, cases) => self.old_match(self.tokens[expr.range.start].span, subject, cases)?,
            ExprKind::Insertion => self.insertion(expr.range.start)?,
        })
    }

    fn list(&mut self, items: &[Expr<'_>]) -> Core {
        let lower = |item: &Expr<'_>| match item.kind {
            ExprKind::Spread(inner) => Element::Spread(self.expr(inner)),
            _ => Element::Item(self.expr(item)),
        };
        Core::List(items.iter().map(lower).collect())
    }

    /// The items of `list([…])`.
    pub(super) fn list_literal<'a>(&self, expr: Expr<'a>) -> Option<&'a [Expr<'a>]> {
        let ExprKind::Call(function, arguments) = expr.kind else { return None };
        self.listed(function, arguments)
    }

    fn listed<'a>(&self, function: Expr<'a>, arguments: &[Expr<'a>]) -> Option<&'a [Expr<'a>]> {
        match (self.word(function), arguments) {
            (Some("list"), [argument]) => match argument.kind {
                ExprKind::Array(items) => Some(items),
                _ => None,
            },
            _ => None,
        }
    }

    /// The text of an expression that is one token.
    fn word(&self, expr: Expr<'_>) -> Option<&str> {
        (expr.range.end == expr.range.start + 1).then(|| self.tokens[expr.range.start].text)
    }

    fn object(&mut self, properties: &[Property<Expr<'_>>]) -> Core {
        let (base, rest) = match properties {
            [Property::Spread(base), rest @ ..] => (Some(self.boxed(base)), rest),
            _ => (None, properties),
        };
        let mut fields = Vec::with_capacity(rest.len());
        for property in rest {
            match *property {
                Property::Named(key, value) => {
                    let name = self.key(key);
                    let punned = || ast::Expr { kind: Core::Variable(name.into()), span: name.span };
                    fields.push((name, value.map_or_else(punned, |value| self.expr(value))));
                }
                Property::Spread(other) => {
                    let (span, message) =
                        (self.tokens.span(other.range), "an object takes one spread, which comes first");
                    self.cx.error(Code::SyntaxError, span, message, "write `{ ...object, field: value }`");
                }
            }
        }
        match base {
            None => Core::Record(fields),
            Some(base) if fields.is_empty() => base.into_kind(),
            Some(base) => {
                Core::Update(base, fields.into_iter().map(|(name, v)| (vec![Selector::Field(name)], v)).collect())
            }
        }
    }

    fn selector(&mut self, index: Expr<'_>) -> Option<Selector> {
        let token = &self.tokens[index.range.start];
        match (index.kind, token.kind) {
            (ExprKind::Literal, Kind::Number) => Some(Selector::Index(self.cx.index(token), token.span)),
            (ExprKind::Literal, Kind::String) => Some(Selector::Field(self.key(index.range.start))),
            _ => {
                let message = "brackets select by a literal number or string";
                let hint = "to look a key up in a map, use `Map.find_opt(key, map)`";
                self.cx.error(Code::ComputedIndex, self.tokens.span(index.range), message, hint);
                None
            }
        }
    }

    fn call(&mut self, function: Expr<'_>, arguments: &[Expr<'_>], span: Span) -> Core {
        if let Some(items) = self.listed(function, arguments) {
            return self.list(items);
        }
        match (self.word(function), arguments.iter().map(|argument| without_parens(argument).kind).next()) {
            (Some("contract_of"), Some(ExprKind::Constructor(path))) if arguments.len() == 1 => {
                return Core::ContractOf(self.path(path));
            }
            // Michelson(of_file `add.tz`)
            (Some("Michelson"), Some(ExprKind::Insertion)) if arguments.len() == 1 => {
                return self.expr(arguments[0]).into_kind();
            }
            _ => {}
        }
        let mut arguments = self.exprs(arguments);
        if let ExprKind::Constructor(path) = function.kind {
            let argument = match arguments.len() {
                0 | 1 => arguments.pop(),
                _ => Some(ast::Expr { kind: Core::Tuple(arguments), span }),
            };
            return Core::Constructor(self.path(path), argument.map(Box::new));
        }
        let is_bare = matches!(function.kind, ExprKind::Insertion);
        let mut function = self.expr(function);
        if let Core::Insertion(insertion) = &mut function.kind
            && is_bare
            && matches!(insertion.kind, InsertionKind::AppliedMichelson | InsertionKind::External)
        {
            insertion.arguments = arguments;
            return function.into_kind();
        }
        if arguments.is_empty() {
            arguments.push(ast::Expr { kind: Core::Literal(Literal::Unit), span });
        }
        Core::Call(Box::new(ast::Call { function, arguments, listed: true }))
    }

    fn prefix(&mut self, sign: At, operand: Expr<'_>) -> Option<Core> {
        match self.tokens[sign].kind {
            Kind::Step => self.step(sign, operand, true),
            Kind::Not if self.tokens[sign].text == "!" => {
                Some(Core::Unary(UnaryOperator::LogicalNot, self.boxed(operand)))
            }
            Kind::Not => Some(Core::Unary(UnaryOperator::Not, self.boxed(operand))),
            _ => {
                let mut operand = self.boxed(operand);
                Some(match &mut operand.kind {
                    Core::Literal(Literal::Int(value)) => Core::Literal(Literal::Int(-std::mem::take(value))),
                    _ => Core::Unary(UnaryOperator::Negate, operand),
                })
            }
        }
    }

    fn step(&mut self, sign: At, operand: Expr<'_>, prefix: bool) -> Option<Core> {
        let operator = if self.tokens[sign].text == "++" { Operator::Add } else { Operator::Subtract };
        Some(Core::Step { place: Box::new(self.place(operand)?), operator, prefix })
    }

    fn binary(&mut self, left: Expr<'_>, right: Expr<'_>) -> Core {
        let sign = operator_at(self.tokens, left.range.end);
        if let ExprKind::Binary(inner, _) = right.kind
            && (sign, operator_at(self.tokens, inner.range.end)) == ("|", "^")
        {
            let warning = Diagnostic::warning(
                Code::UnclearPrecedence,
                self.tokens.span(right.range),
                "`^` is done before `|` here",
            );
            self.cx.report(warning.hint("add parentheses, which every version of LIGO reads the same way"));
        }
        Core::Binary(operator(sign), self.boxed(left), self.boxed(right))
    }

    fn assignment(&mut self, target: Expr<'_>, value: Expr<'_>, span: Span) -> Option<Core> {
        let place = self.place(target)?;
        let sign = operator_at(self.tokens, target.range.end);
        let operator = (sign != "=").then(|| operator(&sign[..sign.len() - 1]));
        let assign = |value: ast::Expr| Core::Assign(Box::new(ast::Assignment { place, operator, value }));
        let ExprKind::Assign(inner, _) = without_parens(value).kind else { return Some(assign(self.expr(value))) };
        let first = self.expr(value);
        let first = ast::Statement { span: first.span, kind: ast::StatementKind::Discard(first) };
        Some(Core::Block(vec![first], Box::new(ast::Expr { kind: assign(self.expr(inner)), span })))
    }

    fn place(&mut self, whole: Expr<'_>) -> Option<ast::Place> {
        let (mut part, mut selectors) = (whole, Vec::new());
        loop {
            part = match part.kind {
                ExprKind::Parens(inner) => inner,
                ExprKind::Field(object, field) => {
                    selectors.push(Selector::Field(self.ident(field)));
                    object
                }
                ExprKind::Index(object, index) => {
                    selectors.push(self.selector(index)?);
                    object
                }
                ExprKind::Variable(path) if path.end == path.start + 1 => {
                    selectors.reverse();
                    return Some(ast::Place { variable: self.ident(path.start), selectors });
                }
                _ => {
                    let (span, message) = (self.tokens.span(whole.range), "this cannot be assigned to");
                    self.cx.error(
                        Code::InvalidAssignment,
                        span,
                        message,
                        "assign to a `let` variable, or to a part of one",
                    );
                    return None;
                }
            };
        }
    }

    fn insertion(&mut self, at: At) -> Option<Core> {
        let (language, text) = (&self.tokens[at], &self.tokens[at + 1]);
        if language.text == "bytes" {
            self.cx.warn_of_interpolation(text);
            return self.cx.text_bytes(text).map(Core::Literal);
        }
        let (kind, is_path) = self.cx.insertion_kind(language.text, language.span)?;
        let code = self.cx.code(text, is_path)?;
        Some(Core::Insertion(Box::new(ast::Insertion { kind, code, annotation: None, arguments: vec![] })))
    }
}

pub(super) fn without_parens<'a>(mut expr: Expr<'a>) -> Expr<'a> {
    while let ExprKind::Parens(inner) = expr.kind {
        expr = inner;
    }
    expr
}

fn operator(sign: &str) -> Operator {
    match sign {
        "+" => Operator::AddOrConcat,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "%" => Operator::Modulo,
        "&&" => Operator::And,
        "||" => Operator::Or,
        "&" => Operator::BitAnd,
        "|" => Operator::BitOr,
        "^" | "^^" => Operator::Xor,
        "<<" => Operator::ShiftLeft,
        ">>" => Operator::ShiftRight,
        "!=" => Operator::NotEqual,
        "<" => Operator::Less,
        "<=" => Operator::LessOrEqual,
        ">" => Operator::Greater,
        ">=" => Operator::GreaterOrEqual,
        _ => Operator::Equal,
    }
}
