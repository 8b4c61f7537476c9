use super::Lower;
use super::declaration::function_or_body;
use crate::lexer::Kind;
use crate::tree::{self, Expr, ExprKind, Iteration, PatternKind};
use ast::{Element, ExprKind as Core, Literal, LoopHeader, Operator, Selector, StatementKind, UnaryOperator};
use source::{Code, Diagnostic, Span};
use syntax::{At, FieldChange, Range};

impl Lower<'_> {
    pub fn expr(&mut self, expr: Expr<'_>) -> ast::Expr {
        let span = self.tokens.span(expr.range);
        let kind = match expr.kind {
            ExprKind::Variable(path) => Core::Variable(self.path(path)),
            ExprKind::Literal => self.cx.literal(&self.tokens[expr.range.start]).map_or(Core::Error, Core::Literal),
            // Chains read as flat, so their length does not count as nesting.
            ExprKind::Binary(..) => source::recurse(|| self.compound(expr, span)),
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
            ExprKind::Variable(_) | ExprKind::Literal | ExprKind::Parens(_) => self.expr(expr).into_kind(),
            ExprKind::Unit => Core::Literal(Literal::Unit),
            ExprKind::Constructor(path) => Core::Constructor(self.path(path), None),
            ExprKind::Open(modules, inner) => self.open(modules, inner),
            ExprKind::Annotated(inner, ty) => Core::Annotated(self.boxed(inner), Box::new(self.ty(ty))),
            ExprKind::Attributed(_) | ExprKind::Local(..) => self.sequence(expr, &[]).into_kind(),
            ExprKind::Sequence(items) => self.series(items, span).into_kind(),
            ExprKind::Tuple(items) => Core::Tuple(self.exprs(items)),
            ExprKind::List(items) => Core::List(items.iter().map(|item| Element::Item(self.expr(item))).collect()),
            ExprKind::Record(fields) => {
                Core::Record(fields.iter().map(|field| (self.ident(field.path.start), self.field(field))).collect())
            }
            ExprKind::Update(record, fields) => self.update(record, fields),
            ExprKind::Project(record, field) => Core::Select(self.boxed(record), self.selector(field)),
            ExprKind::Apply(function, arguments) => self.application(function, arguments),
            ExprKind::Unary(operand) => self.unary(expr.range.start, operand),
            ExprKind::Binary(left, right) => self.binary(left, right),
            ExprKind::Assign(value) => {
                let place = ast::Place { variable: self.ident(expr.range.start), selectors: vec![] };
                Core::Assign(Box::new(ast::Assignment { place, operator: None, value: self.expr(value) }))
            }
            ExprKind::Fun(function) => self.function(function, &[], span),
            ExprKind::If(test, yes, no) => self.conditional(test, yes, no),
            ExprKind::Match(subject, arms) => self.matching(subject, arms, &[]),
            ExprKind::While(test, body) => {
                let header = LoopHeader::While { condition: Some(self.expr(test)), steps: vec![] };
                self.repetition(header, body, span)
            }
            ExprKind::For(&(pattern, over), body) => match self.iteration(pattern, over) {
                Some(header) => self.repetition(header, body, span),
                None => Core::Error,
            },
            ExprKind::Insertion(inner) => self.insertion(expr.range.start, inner).unwrap_or(Core::Error),
        }
    }

    fn open(&mut self, modules: Range, inner: Expr<'_>) -> Core {
        let (ExprKind::Variable(last) | ExprKind::Constructor(last)) = inner.kind else {
            let message = "only a name can follow a module's path";
            let hint = "there is no local `open`: write the path before each name, as in `M.x.field`";
            self.cx.error(Code::SyntaxError, self.tokens.span(inner.range), message, hint);
            return Core::Error;
        };
        let (outer, mut path) = (self.path(modules), self.path(last));
        path.modules.splice(0..0, outer.modules.into_iter().chain([outer.last]));
        match inner.kind {
            ExprKind::Variable(_) => Core::Variable(path),
            _ => Core::Constructor(path, None),
        }
    }

    fn selector(&mut self, at: At) -> Selector {
        let token = &self.tokens[at];
        match token.kind {
            Kind::Number => Selector::Index(self.cx.index(token), token.span),
            _ => Selector::Field(self.ident(at)),
        }
    }

    /// A field's value, or the variable of its name.
    fn field(&mut self, field: &tree::Field<'_>) -> ast::Expr {
        if let Some(value) = field.value {
            return self.expr(value);
        }
        let name = self.ident(field.path.end - 1);
        ast::Expr { kind: Core::Variable(name.into()), span: name.span }
    }

    fn update(&mut self, record: Expr<'_>, fields: &[tree::Field<'_>]) -> Core {
        let (base, mut changes) = (self.expr(record), Vec::with_capacity(fields.len()));
        for field in fields {
            let path = (field.path.start..field.path.end).step_by(2).map(|at| self.selector(at)).collect();
            let (value, sign) = (self.field(field), &self.tokens[field.path.end]);
            let span = self.tokens.span(field.path).to(value.span);
            let change = FieldChange { path, sign: (sign.kind == Kind::Lens).then_some(sign.text), value, span };
            if change.builds_on(&changes) {
                let message = format!("this `{}` starts from what the update before it gave", sign.text);
                let warning = Diagnostic::warning(Code::ChangedResult, span, message);
                self.cx.report(warning.hint("ligoc 0.1.0 lost the earlier update; write the two as one"));
            }
            changes.push(change);
        }
        // No source can spell this name.
        syntax::update(base, changes, || ast::Ident { name: "_updated record".into(), span: Span::NONE })
    }

    fn application(&mut self, function: Expr<'_>, arguments: &[Expr<'_>]) -> Core {
        match (function.kind, arguments) {
            (ExprKind::Constructor(path), [argument]) => Core::Constructor(self.path(path), Some(self.boxed(argument))),
            // LIGO reads `C a b` as `C (a, b)`.
            (ExprKind::Constructor(path), [first, .., last]) => {
                let span = self.tokens.span_between(first.range.start, last.range.end - 1);
                let tuple = ast::Expr { kind: Core::Tuple(self.exprs(arguments)), span };
                Core::Constructor(self.path(path), Some(Box::new(tuple)))
            }
            (ExprKind::Variable(name), [argument]) if self.tokens[name.start].text == "contract_of" => {
                match without_parens(argument).kind {
                    ExprKind::Constructor(module) => Core::ContractOf(self.path(module)),
                    _ => call(self.expr(function), self.exprs(arguments)),
                }
            }
            _ => call(self.expr(function), self.exprs(arguments)),
        }
    }

    fn unary(&mut self, sign: At, operand: Expr<'_>) -> Core {
        if self.tokens[sign].kind == Kind::Not {
            return Core::Unary(UnaryOperator::Not, self.boxed(operand));
        }
        let mut operand = self.boxed(operand);
        match &mut operand.kind {
            Core::Literal(Literal::Int(value)) => Core::Literal(Literal::Int(-std::mem::take(value))),
            _ => Core::Unary(UnaryOperator::Negate, operand),
        }
    }

    fn binary(&mut self, left: Expr<'_>, mut right: Expr<'_>) -> Core {
        match self.tokens[left.range.end].text {
            "|>" => {
                let argument = self.expr(left);
                match right.kind {
                    ExprKind::Constructor(path) => Core::Constructor(self.path(path), Some(Box::new(argument))),
                    _ => call(self.expr(right), vec![argument]),
                }
            }
            "::" => {
                let mut elements = vec![Element::Item(self.expr(left))];
                while let ExprKind::Binary(head, tail) = right.kind
                    && self.tokens[head.range.end].kind == Kind::Cons
                {
                    elements.push(Element::Item(self.expr(head)));
                    right = tail;
                }
                elements.push(Element::Spread(self.expr(right)));
                Core::List(elements)
            }
            sign => Core::Binary(operator(sign), self.boxed(left), self.boxed(right)),
        }
    }

    fn conditional(&mut self, test: Expr<'_>, yes: Expr<'_>, no: Option<Expr<'_>>) -> Core {
        let (test, yes) = (self.boxed(test), self.boxed(yes));
        let no = no.map(|no| match no.kind {
            // `else if` reads as flat.
            ExprKind::If(test, yes, next) => {
                let kind = source::recurse(|| self.conditional(test, yes, next));
                Box::new(ast::Expr { kind, span: self.tokens.span(no.range) })
            }
            _ => self.boxed(no),
        });
        Core::If(test, yes, no)
    }

    /// `rest` is the part of a sequence that a `let` at the end of the body takes in.
    pub(super) fn function(&mut self, function: &tree::Function<'_>, rest: &[Expr<'_>], span: Span) -> Core {
        let (type_parameters, parameters) = self.parameters(function.parameters);
        let result = function.result.map(|ty| self.ty(ty));
        let mut lowered = function_or_body(parameters, result, self.sequence(function.body, rest), span);
        match &mut lowered.kind {
            Core::Function(function) => drop(function.type_parameters.splice(0..0, type_parameters)),
            _ => {
                let message = "this `fun` takes only types";
                self.cx.error(Code::SyntaxError, span, message, "give it a parameter, or bind it with `let`");
            }
        }
        lowered.into_kind()
    }

    /// `rest` is the part of a sequence that a `let` at the end of the last arm takes in.
    pub(super) fn matching(&mut self, subject: Expr<'_>, arms: &[tree::Arm<'_>], rest: &[Expr<'_>]) -> Core {
        let subject = self.boxed(subject);
        let lower = |(index, arm): (usize, &tree::Arm<'_>)| ast::Arm {
            pattern: self.pattern(arm.pattern),
            body: self.sequence(arm.body, if index + 1 == arms.len() { rest } else { &[] }),
        };
        Core::Match(subject, arms.iter().enumerate().map(lower).collect())
    }

    fn iteration(&mut self, pattern: tree::Pattern<'_>, over: Iteration<'_>) -> Option<LoopHeader> {
        match (pattern.kind, over) {
            (_, Iteration::In(collection)) => {
                let pattern = self.pattern(pattern);
                Some(LoopHeader::Each { pattern, mutable: false, collection: self.expr(collection) })
            }
            (PatternKind::Variable, Iteration::Between(from, to)) => Some(LoopHeader::Range {
                variable: self.ident(pattern.range.start),
                downward: self.tokens[from.range.end].kind == Kind::Downto,
                from: self.expr(from),
                to: self.expr(to),
            }),
            _ => {
                let span = self.tokens.span(pattern.range);
                self.cx.error(
                    Code::SyntaxError,
                    span,
                    "a loop counts with a name",
                    "write `for i = 0 upto n do … done`",
                );
                None
            }
        }
    }

    fn repetition(&mut self, header: LoopHeader, body: &[Expr<'_>], span: Span) -> Core {
        let body = self.series(body, span);
        let body = vec![ast::Statement { span: body.span, kind: StatementKind::Unit(body) }];
        Core::Loop(Box::new(ast::Loop { header, body }))
    }
}

pub(super) fn without_parens<'a>(mut expr: Expr<'a>) -> Expr<'a> {
    while let ExprKind::Parens(inner) = expr.kind {
        expr = inner;
    }
    expr
}

/// Whether the expression is a variable or a part of one, and so can be read twice.
fn call(function: ast::Expr, arguments: Vec<ast::Expr>) -> Core {
    Core::Call(Box::new(ast::Call { function, arguments, listed: false }))
}

fn operator(sign: &str) -> Operator {
    match sign {
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "/" => Operator::Divide,
        "mod" => Operator::Modulo,
        "^" => Operator::Concat,
        "&&" => Operator::And,
        "||" | "or" => Operator::Or,
        "land" => Operator::BitAnd,
        "lor" => Operator::BitOr,
        "lxor" => Operator::Xor,
        "lsl" => Operator::ShiftLeft,
        "lsr" => Operator::ShiftRight,
        "<>" => Operator::NotEqual,
        "<" => Operator::Less,
        "<=" => Operator::LessOrEqual,
        ">" => Operator::Greater,
        ">=" => Operator::GreaterOrEqual,
        _ => Operator::Equal,
    }
}
