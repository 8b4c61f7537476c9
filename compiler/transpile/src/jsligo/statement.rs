//! Writes expressions as JsLIGO's statements, where that reads better or is the only way.

use super::expression::{Level, expr, matching, pattern, selectors};
use crate::build::{bare, is_unit};
use crate::writer::Writer;
use ast::{Expr, ExprKind, LoopHeader, Statement, StatementKind};

/// What becomes of a value at the end of some statements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Return,
    /// It is unit.
    Drop,
}

/// Whether an expression is best written as statements.
pub fn is_statement(mut expr: &Expr) -> bool {
    while let ExprKind::If(_, yes, Some(no)) = &expr.kind {
        if matches!(yes.kind, ExprKind::If(..) | ExprKind::Match(..))
            || is_statement(yes)
            || matches!(no.kind, ExprKind::Match(..) | ExprKind::If(..))
        {
            return true;
        }
        expr = no;
    }
    matches!(
        expr.kind,
        ExprKind::Block(..) | ExprKind::Body(_) | ExprKind::If(..) | ExprKind::Assign(_) | ExprKind::Loop(_)
    )
}

/// `{ … }`.
pub fn braced(out: &mut Writer<'_>, body: &Expr, end: End) {
    out.put("{");
    match &body.kind {
        ExprKind::Body(inside) => inside.iter().for_each(|one| statement(out, one)),
        _ => source::recurse(|| flat(out, body, end)),
    }
    close(out, body.span);
}

fn close(out: &mut Writer<'_>, span: source::Span) {
    out.within(span, false);
    out.new_line();
    out.put("}");
}

/// The statements of an expression, in the block that is open.
fn flat(out: &mut Writer<'_>, whole: &Expr, end: End) {
    if let ExprKind::Block(statements, value) = &whole.kind {
        statements.iter().for_each(|one| statement(out, one));
        return source::recurse(|| flat(out, value, end));
    }
    if end == End::Drop && is_unit(whole) {
        return;
    }
    out.line(whole.span);
    match &whole.kind {
        ExprKind::If(test, yes, no) if end == End::Drop || is_statement(whole) => {
            conditional(out, test, yes, no.as_deref(), if ends_in_else(whole) { end } else { End::Drop });
            out.put(if end == End::Return && !ends_in_else(whole) { "\nreturn unit;" } else { "" });
        }
        ExprKind::Assign(_) | ExprKind::Loop(_) => {
            instruction(out, whole);
            out.put(if end == End::Return { "\nreturn unit;" } else { "" });
        }
        _ if end == End::Drop => instruction(out, whole),
        _ => {
            out.put("return ");
            expr(out, whole, Level::ANY);
            out.put(";");
        }
    }
}

fn ends_in_else(mut expr: &Expr) -> bool {
    while let ExprKind::If(_, _, no) = &expr.kind {
        let Some(no) = no else { return false };
        expr = no;
    }
    true
}

fn conditional(out: &mut Writer<'_>, test: &Expr, yes: &Expr, no: Option<&Expr>, end: End) {
    condition(out, "if", test);
    braced(out, yes, end);
    let Some(no) = no else { return };
    out.put(" else ");
    match &no.kind {
        ExprKind::If(test, yes, no) => source::recurse(|| conditional(out, test, yes, no.as_deref(), end)),
        _ => braced(out, no, end),
    }
}

fn condition(out: &mut Writer<'_>, keyword: &str, test: &Expr) {
    out.put(&format!("{keyword} ("));
    expr(out, test, Level::ANY);
    out.put(") ");
}

/// An expression whose value is not used, as one statement.
fn instruction(out: &mut Writer<'_>, whole: &Expr) {
    match &whole.kind {
        ExprKind::Block(..) => return braced(out, whole, End::Drop),
        ExprKind::If(test, yes, no) => return conditional(out, test, yes, no.as_deref(), End::Drop),
        ExprKind::Loop(own) => return repetition(out, own, whole),
        ExprKind::Match(subject, arms) => matching(out, subject, arms, End::Drop),
        ExprKind::Assign(own) => assignment(out, own),
        _ => expr(out, whole, Level::STATEMENT),
    }
    out.put(";");
}

pub fn assignment(out: &mut Writer<'_>, assignment: &ast::Assignment) {
    out.name(assignment.place.variable);
    selectors(out, &assignment.place.selectors);
    out.put(&format!(" {}= ", assignment.operator.map_or("", |own| super::expression::operator(own).0)));
    expr(out, &assignment.value, Level::ANY);
}

fn block(out: &mut Writer<'_>, statements: &[Statement]) {
    out.put("{");
    statements.iter().for_each(|one| statement(out, one));
    out.new_line();
    out.put("}");
}

fn statement(out: &mut Writer<'_>, whole: &Statement) {
    out.line(whole.span);
    source::recurse(|| match &whole.kind {
        StatementKind::Declaration(declaration) => super::declaration(out, declaration, false),
        StatementKind::Unit(one) => instruction(out, one),
        StatementKind::Discard(one @ Expr { kind: ExprKind::Loop(_) | ExprKind::Assign(_), .. }) => {
            instruction(out, one)
        }
        StatementKind::Discard(one) => {
            expr(out, one, Level::STATEMENT);
            out.put(";");
        }
        StatementKind::Scope(inside) => block(out, inside),
        StatementKind::If(test, yes, no) => {
            condition(out, "if", test);
            block(out, yes);
            if !no.is_empty() {
                out.put(" else ");
                block(out, no);
            }
        }
        StatementKind::Switch(subject, cases) => {
            condition(out, "switch", subject);
            out.put("{");
            for case in cases {
                out.line(case.span);
                out.put(if case.value.is_some() { "case " } else { "default" });
                case.value.iter().for_each(|value| expr(out, value, Level::ANY));
                out.put(":");
                case.body.iter().for_each(|one| statement(out, one));
            }
            close(out, whole.span);
        }
        StatementKind::Return(value) => {
            out.put("return ");
            value.iter().for_each(|value| expr(out, value, Level::ANY));
            out.put(";");
        }
        StatementKind::Break => out.put("break;"),
        StatementKind::Continue => out.put("continue;"),
    });
}

fn repetition(out: &mut Writer<'_>, repetition: &ast::Loop, whole: &Expr) {
    match &repetition.header {
        LoopHeader::While { condition: Some(test), steps } if steps.is_empty() => condition(out, "while", test),
        LoopHeader::While { condition, steps } => {
            out.put("for (; ");
            condition.iter().for_each(|test| expr(out, test, Level::ANY));
            out.put("; ");
            out.separated(steps, ", ", |out, step| match &step.kind {
                ExprKind::Assign(own) => assignment(out, own),
                _ => expr(out, step, Level::ANY),
            });
            out.put(") ");
        }
        LoopHeader::DoWhile(_) => out.put("do "),
        LoopHeader::Range { variable, from, to, downward } => {
            let (name, (sign, step)) = (
                driver::spelled(&variable.name, source::Dialect::JsLigo),
                if *downward { (">=", "--") } else { ("<=", "++") },
            );
            out.put(&format!("for (let {name} = "));
            expr(out, from, Level::ANY);
            // The bound is computed once.
            let is_constant = matches!(to.kind, ExprKind::Literal(_));
            out.put(&if is_constant { format!("; {name} {sign} ") } else { format!(", last_{} = ", variable.name) });
            expr(out, to, Level::ANY);
            out.put(&if is_constant { String::new() } else { format!("; {name} {sign} last_{}", variable.name) });
            out.put(&format!("; {name}{step}) "));
        }
        LoopHeader::Each { pattern: own, mutable, collection } => {
            out.put(if *mutable { "for (let " } else { "for (const " });
            pattern(out, bare(own).0);
            out.put(" of ");
            expr(out, collection, Level::ANY);
            out.put(") ");
        }
    }
    out.put("{");
    for one in &repetition.body {
        match &one.kind {
            StatementKind::Unit(body) => flat(out, body, End::Drop),
            _ => statement(out, one),
        }
    }
    close(out, whole.span);
    if let LoopHeader::DoWhile(test) = &repetition.header {
        condition(out, " while", test);
        out.put(";");
    }
}
