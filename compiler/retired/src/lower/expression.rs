//! Expressions that give a value.

use super::declaration::without_parens;
use super::{Lower, after, unit, variable};
use crate::tree::{Collection, Expr, ExprKind, Field};
use ast::{Element, ExprKind as Core, Literal, Operator, Selector, UnaryOperator};
use source::{Code, Dialect, Span};
use syntax::{At, FieldChange, Range};

impl Lower<'_> {
    pub(super) fn expr(&mut self, expr: Expr<'_>) -> ast::Expr {
        let span = self.tokens.span(expr.range);
        let kind = match expr.kind {
            // Chains read as flat, so their length does not count as nesting.
            ExprKind::Binary(left, right) => source::recurse(|| self.binary(left, right, span)),
            ExprKind::Parens(inner) => match self.nested(span, |this| this.expr(inner)) {
                Some(inner) => return inner,
                None => Core::Error,
            },
            _ => self.nested(span, |this| this.compound(expr, span)).unwrap_or(Core::Error),
        };
        ast::Expr { kind, span }
    }

    fn boxed(&mut self, expr: Expr<'_>) -> Box<ast::Expr> {
        Box::new(self.expr(expr))
    }

    pub(super) fn exprs(&mut self, exprs: &[Expr<'_>]) -> Vec<ast::Expr> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn compound(&mut self, expr: Expr<'_>, span: Span) -> Core {
        match expr.kind {
            ExprKind::Binary(..) | ExprKind::Parens(_) => self.expr(expr).into_kind(),
            ExprKind::Literal => self.cx.literal(&self.tokens[expr.range.start]).map_or(Core::Error, Core::Literal),
            ExprKind::Unit => Core::Literal(Literal::Unit),
            ExprKind::Variable(path) if path.end == path.start + 1 => {
                Core::Variable(self.read(self.ident(path.start)).into())
            }
            ExprKind::Variable(path) => Core::Variable(self.path(path)),
            ExprKind::Constructor(path) => Core::Constructor(self.path(path), None),
            ExprKind::Open(modules, inner) => self.open(modules, inner),
            ExprKind::Annotated(inner, ty) => Core::Annotated(self.boxed(inner), Box::new(self.ty(ty))),
            ExprKind::Tuple(items) => Core::Tuple(self.exprs(items)),
            ExprKind::List(items, rest) => self.list(items, rest),
            ExprKind::Collection(kind, items) => self.collection(kind, items, span).into_kind(),
            ExprKind::Record(fields) => self.record(fields),
            ExprKind::Update(record, fields) => {
                let record = self.expr(record);
                self.update(record, fields)
            }
            ExprKind::Project(record, field) => Core::Select(self.boxed(record), self.selector(field)),
            ExprKind::Lookup(map, key) => self.lookup(map, key, span),
            ExprKind::Apply(function, arguments) => self.application(function, arguments, span),
            ExprKind::Unary(operand) => self.unary(expr.range.start, operand),
            ExprKind::Function(function) => {
                let (copies, function) = self.function(function, self.idents(function.type_parameters), span);
                after(copies, function).into_kind()
            }
            ExprKind::Insertion(inner) => self.insertion(expr.range.start, inner).unwrap_or(Core::Error),
            ExprKind::Block(..)
            | ExprKind::Local(..)
            | ExprKind::If(..)
            | ExprKind::Match(..)
            | ExprKind::Loop(..)
            | ExprKind::Assign(..)
            | ExprKind::Patch(..)
            | ExprKind::Remove { .. } => {
                let mark = self.scope.mark();
                let outer = std::mem::replace(&mut self.scope.outside_expression, mark);
                let lowered = self.tail(expr);
                self.scope.outside_expression = outer;
                lowered.into_kind()
            }
        }
    }

    /// `M.(x)` or `M.(x.field)`.
    fn open(&mut self, modules: Range, inner: Expr<'_>) -> Core {
        match inner.kind {
            ExprKind::Project(record, field) => {
                let (span, selector) = (self.tokens.span(record.range), self.selector(field));
                let kind = self.nested(span, |this| this.open(modules, record)).unwrap_or(Core::Error);
                Core::Select(Box::new(ast::Expr { kind, span }), selector)
            }
            ExprKind::Variable(last) => {
                let (outer, mut path) = (self.path(modules), self.path(last));
                path.modules.splice(0..0, outer.modules.into_iter().chain([outer.last]));
                Core::Variable(path)
            }
            _ => {
                let (message, hint) = ("only a name can follow a module's path", "write the path before each name");
                self.cx.error(Code::SyntaxError, self.tokens.span(inner.range), message, hint);
                Core::Error
            }
        }
    }

    fn list(&mut self, items: &[Expr<'_>], rest: Option<Expr<'_>>) -> Core {
        let mut elements: Vec<Element> = items.iter().map(|item| Element::Item(self.expr(item))).collect();
        elements.extend(rest.map(|rest| Element::Spread(self.expr(rest))));
        Core::List(elements)
    }

    fn collection(&mut self, kind: Collection, items: &[Expr<'_>], span: Span) -> ast::Expr {
        let (empty, literal) = match kind {
            Collection::Set => ("set_empty", "set_literal"),
            Collection::Map => ("map_empty", "map_literal"),
            Collection::BigMap => ("big_map_empty", "big_map_literal"),
        };
        if items.is_empty() {
            return self.library_value(empty, span);
        }
        let items = ast::Expr { kind: self.list(items, None), span };
        self.library_call(literal, vec![items], span)
    }

    pub(super) fn selector(&mut self, at: At) -> Selector {
        let token = &self.tokens[at];
        match token.text.starts_with(|first: char| first.is_ascii_digit()) {
            true => Selector::Index(self.cx.index(token), token.span),
            false => Selector::Field(self.ident(at)),
        }
    }

    /// A field's value, or the variable of its name.
    fn field(&mut self, field: &Field<'_>) -> ast::Expr {
        match field.value {
            Some(value) => self.expr(value),
            None => variable(self.read(self.ident(field.path.end - 1))),
        }
    }

    fn record(&mut self, fields: &[Field<'_>]) -> Core {
        if let Some(field) = fields.iter().find(|field| field.path.end > field.path.start + 1) {
            let (message, hint) = ("a new record's field has a plain name", "only an update takes a path");
            self.cx.error(Code::SyntaxError, self.tokens.span(field.path), message, hint);
        }
        Core::Record(fields.iter().map(|field| (self.ident(field.path.start), self.field(field))).collect())
    }

    pub(super) fn update(&mut self, record: ast::Expr, fields: &[Field<'_>]) -> Core {
        let lower = |field: &Field<'_>| {
            let path = (field.path.start..field.path.end).step_by(2).map(|at| self.selector(at)).collect();
            let (value, sign) = (self.field(field), self.tokens[field.path.end].text);
            let sign = (field.value.is_some() && !matches!(sign, "=" | ":")).then_some(sign);
            FieldChange { path, sign, span: self.tokens.span(field.path).to(value.span), value }
        };
        let changes = fields.iter().map(lower).collect();
        syntax::update(record, changes, || ast::Ident { name: self.new_name("updated"), span: Span::NONE })
    }

    /// The typer decides whether several arguments are one tuple.
    fn application(&mut self, function: Expr<'_>, arguments: &[Expr<'_>], span: Span) -> Core {
        let within = Span { start: self.tokens[function.range.end - 1].span.end.min(span.end), ..span };
        if let ExprKind::Constructor(path) = function.kind {
            let argument = match arguments {
                [] => None,
                [only] => Some(self.boxed(only)),
                _ => Some(Box::new(ast::Expr { kind: Core::Tuple(self.exprs(arguments)), span: within })),
            };
            return Core::Constructor(self.path(path), argument);
        }
        let function = self.expr(function);
        let arguments = if arguments.is_empty() { vec![unit(within)] } else { self.exprs(arguments) };
        Core::Call(Box::new(ast::Call { function, arguments, listed: true }))
    }

    fn unary(&mut self, sign: At, operand: Expr<'_>) -> Core {
        let mut operand = self.boxed(operand);
        match (self.tokens[sign].text, &mut operand.kind) {
            ("-", Core::Literal(Literal::Int(value))) => Core::Literal(Literal::Int(-std::mem::take(value))),
            ("-", _) => Core::Unary(UnaryOperator::Negate, operand),
            _ => Core::Unary(UnaryOperator::Not, operand),
        }
    }

    fn binary(&mut self, left: Expr<'_>, mut right: Expr<'_>, span: Span) -> Core {
        match self.tokens[left.range.end].text {
            "#" => {
                let mut items = vec![left];
                while let ExprKind::Binary(head, tail) = right.kind
                    && self.tokens[head.range.end].text == "#"
                {
                    items.push(head);
                    right = tail;
                }
                self.list(&items, Some(right))
            }
            "contains" => {
                let (set, item) = (self.expr(left), self.expr(right));
                self.library_call("set_mem", vec![item, set], span).into_kind()
            }
            "|>" => self.application(right, &[left], span),
            sign => Core::Binary(operator(sign), self.boxed(left), self.boxed(right)),
        }
    }

    /// `[%language …]`.
    fn insertion(&mut self, opening: At, content: Expr<'_>) -> Option<Core> {
        let opening = self.tokens[opening];
        let (content, annotation) = match without_parens(content).kind {
            ExprKind::Annotated(inner, ty) => (without_parens(inner), Some(self.ty(ty))),
            _ => (without_parens(content), None),
        };
        let token = self.tokens[content.range.start];
        if !matches!(content.kind, ExprKind::Literal) || !token.text.starts_with(['"', '{']) {
            let ty = if self.dialect == Dialect::PascaLigo { "nat * nat -> nat" } else { "(nat, nat) => nat" };
            let hint = format!("for example `[%Michelson ({{| {{ UNPAIR ; ADD }} |}} : {ty})]`");
            let span = self.tokens.span(content.range);
            self.cx.error(Code::InvalidInsertion, span, "an insertion holds a literal string", &hint);
            return None;
        }
        if opening.text == "[%bytes" {
            return self.cx.text_bytes(&token).map(Core::Literal);
        }
        let (kind, is_path) = self.cx.insertion_kind(&opening.text[2..], opening.span)?;
        let code = self.cx.code(&token, is_path)?;
        Some(Core::Insertion(Box::new(ast::Insertion { kind, code, annotation, arguments: vec![] })))
    }
}

fn operator(sign: &str) -> Operator {
    match sign {
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "mod" => Operator::Modulo,
        "^" | "++" => Operator::Concat,
        "and" | "&&" => Operator::And,
        "or" | "||" => Operator::Or,
        "land" => Operator::BitAnd,
        "lor" => Operator::BitOr,
        "lxor" => Operator::Xor,
        "lsl" => Operator::ShiftLeft,
        "lsr" => Operator::ShiftRight,
        "=/=" | "!=" => Operator::NotEqual,
        "<" => Operator::Less,
        "<=" => Operator::LessOrEqual,
        ">" => Operator::Greater,
        ">=" => Operator::GreaterOrEqual,
        _ => Operator::Equal,
    }
}
