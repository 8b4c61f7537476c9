//! Turns JsLIGO's statements into expressions, and assignments to parts into assignments of whole variables.

use crate::build::{self, instruction, local, take};
use crate::walk::{self, Visit};
use crate::writer::Writer;
use ast::{Declaration, DeclarationKind, Expr, ExprKind, Literal, LoopHeader, Recursion, Statement, StatementKind};
use source::Span;

pub struct WithoutStatements<'w, 'a>(pub &'w mut Writer<'a>);

const KEEP_DIALECT: &str = "write it with `if` or `match`, or transpile to JsLIGO";

impl WithoutStatements<'_, '_> {
    /// `gives_value` tells whether a `return` may stand here, as the last thing to happen.
    fn sequence(&mut self, statements: Vec<Statement>, gives_value: bool, span: Span) -> Expr {
        let (mut done, mut rest) = (Vec::new(), statements.into_iter());
        let value = loop {
            let Some(statement) = rest.next() else { break build::unit(span) };
            let (span, is_last, leaves) = (statement.span, rest.len() == 0, may_return(&statement));
            match statement.kind {
                StatementKind::Declaration(_) | StatementKind::Unit(_) => done.push(statement),
                StatementKind::Discard(expr) if is_last && gives_value => break expr,
                StatementKind::Discard(expr) if is_instruction(&expr) => done.push(instruction(expr)),
                StatementKind::Discard(expr) => done.push(local(build::ident("_", span), expr)),
                StatementKind::Return(value) if gives_value => break value.unwrap_or(build::unit(span)),
                StatementKind::Scope(inside) if is_last => break self.sequence(inside, gives_value, span),
                StatementKind::Scope(inside) => done.push(instruction(self.sequence(inside, false, span))),
                StatementKind::If(test, yes, no) => {
                    // What follows a branch that may return moves into the branches.
                    let takes_rest = gives_value && (leaves || is_last);
                    let after: Vec<Statement> = if takes_rest { rest.by_ref().collect() } else { vec![] };
                    let [yes, no] = [yes, no].map(|branch| Box::new(self.branch(branch, &after, takes_rest, span)));
                    let no = Some(no).filter(|no| !build::is_unit(no));
                    let whole = Expr { kind: ExprKind::If(Box::new(test), yes, no), span };
                    if takes_rest {
                        break whole;
                    }
                    done.push(instruction(whole));
                }
                StatementKind::Switch(..) => self.0.refuse(span, "a `switch`", KEEP_DIALECT),
                StatementKind::Return(_) | StatementKind::Break | StatementKind::Continue => {
                    self.0.refuse(span, "this jump", KEEP_DIALECT);
                }
            }
        };
        if done.is_empty() { value } else { Expr { kind: ExprKind::Block(done, Box::new(value)), span } }
    }

    fn branch(&mut self, mut own: Vec<Statement>, after: &[Statement], gives_value: bool, span: Span) -> Expr {
        if !own.last().is_some_and(always_returns) && !after.is_empty() {
            let declares = own.iter().any(|statement| matches!(statement.kind, StatementKind::Declaration(_)));
            if declares {
                own = vec![Statement { kind: StatementKind::Scope(own), span }];
            }
            own.extend_from_slice(after);
        }
        source::recurse(|| self.sequence(own, gives_value, span))
    }
}

impl Visit for WithoutStatements<'_, '_> {
    fn declaration(&mut self, declaration: &mut Declaration) {
        if let DeclarationKind::Value(binding) = &mut declaration.kind
            && let (Recursion::Allowed, Some(own)) = (binding.recursion, build::bound_name(&binding.pattern))
            && walk::contains(&mut binding.value, |part| {
                build::plain_name(part).is_some_and(|name| name.name == own.name)
            })
        {
            binding.recursion = Recursion::Declared;
        }
        walk::declaration_parts(self, declaration);
    }

    fn expr(&mut self, expr: &mut Expr) {
        let span = expr.span;
        match &mut expr.kind {
            ExprKind::Body(statements) => {
                expr.kind = self.sequence(std::mem::take(statements), true, span).into_kind();
                return self.expr(expr);
            }
            ExprKind::Loop(repetition) => {
                if let LoopHeader::While { steps, .. } = &mut repetition.header {
                    repetition.body.extend(steps.drain(..).map(instruction));
                }
                if !matches!(repetition.body[..], [Statement { kind: StatementKind::Unit(_), .. }]) {
                    repetition.body =
                        vec![instruction(self.sequence(std::mem::take(&mut repetition.body), false, span))];
                }
            }
            ExprKind::Step { place, operator, .. } => {
                let value = Expr { kind: ExprKind::Literal(Literal::Int(1.into())), span };
                let assignment = ast::Assignment { place: (**place).clone(), operator: Some(*operator), value };
                expr.kind = ExprKind::Assign(Box::new(assignment));
                return self.expr(expr);
            }
            ExprKind::Assign(assignment) => {
                let ast::Assignment { place, operator, value } = &mut **assignment;
                let whole = build::variable(&place.variable.name, span);
                if let Some(operator) = operator.take() {
                    let old = build::selected(whole.clone(), &place.selectors);
                    value.kind = ExprKind::Binary(operator, Box::new(old), Box::new(take(value)));
                }
                if !place.selectors.is_empty() {
                    value.kind =
                        ExprKind::Update(Box::new(whole), vec![(std::mem::take(&mut place.selectors), take(value))]);
                    value.span = Span::NONE;
                }
            }
            _ => {}
        }
        walk::expr_parts(self, expr);
    }
}

fn is_instruction(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Assign(_) | ExprKind::Step { .. } | ExprKind::Loop(_))
        || matches!(&expr.kind, ExprKind::Call(call) if build::plain_name(&call.function).is_some_and(|name| name.name == "failwith" || name.name.starts_with("assert")))
}

fn may_return(statement: &Statement) -> bool {
    source::recurse(|| match &statement.kind {
        StatementKind::Return(_) => true,
        StatementKind::Scope(inside) => inside.iter().any(may_return),
        StatementKind::If(_, yes, no) => yes.iter().chain(no).any(may_return),
        _ => false,
    })
}

fn always_returns(statement: &Statement) -> bool {
    let ends = |statements: &[Statement]| statements.last().is_some_and(always_returns);
    source::recurse(|| match &statement.kind {
        StatementKind::Return(_) => true,
        StatementKind::Scope(inside) => ends(inside),
        StatementKind::If(_, yes, no) => ends(yes) && ends(no),
        _ => false,
    })
}
