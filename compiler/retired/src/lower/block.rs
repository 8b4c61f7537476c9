//! Blocks, branches and loops.

use super::{Lower, after, local, unit, variable};
use crate::tree::{Arm, Decl, DeclKind, Expr, ExprKind, Iteration, PatternKind};
use ast::{ExprKind as Core, Ident, LoopHeader, Operator, Statement, StatementKind};
use source::{Code, Diagnostic, Rule, Span};

impl Lower<'_> {
    /// An instruction, or an expression that is the last thing that its function or block does.
    pub(super) fn tail(&mut self, expr: Expr<'_>) -> ast::Expr {
        let span = self.tokens.span(expr.range);
        let kind = match expr.kind {
            ExprKind::Parens(inner) => self.nested(span, |this| this.tail(inner).into_kind()),
            ExprKind::Block(statements, value) => self.nested(span, |this| this.block(statements, value, span)),
            ExprKind::Local(..) => self.nested(span, |this| this.block(&[], Some(expr), span)),
            ExprKind::If(..) => self.nested(span, |this| this.conditional(expr)),
            ExprKind::Match(subject, arms) => self.nested(span, |this| this.matching(subject, arms)),
            ExprKind::Loop(header, body) => self.nested(span, |this| this.repetition(header, body, span)),
            ExprKind::Assign(place, value) => self.nested(span, |this| this.assignment(place, value, span)),
            ExprKind::Patch(place, changes) => self.nested(span, |this| this.patch(place, changes, span)),
            ExprKind::Remove { item, from, place } => self.nested(span, |this| this.removal(item, from, place, span)),
            _ => return self.expr(expr),
        };
        ast::Expr { kind: kind.unwrap_or(Core::Error), span }
    }

    fn block(&mut self, items: &[Expr<'_>], value: Option<Expr<'_>>, span: Span) -> Core {
        let (mark, mut statements) = (self.scope.mark(), Vec::with_capacity(items.len()));
        for &item in items {
            let Some(instruction) = self.after_declarations(item, &mut statements) else { continue };
            if let Some(declaration) = self.declaration_by_assignment(instruction) {
                statements.push(declaration);
            } else if !matches!(instruction.kind, ExprKind::Unit) {
                let expr = self.tail(instruction);
                statements.push(Statement { span: expr.span, kind: StatementKind::Unit(expr) });
            }
        }
        let value = match value.and_then(|value| self.after_declarations(value, &mut statements)) {
            Some(value) => self.tail(value),
            None => unit(Span { start: span.end, ..span }),
        };
        self.scope.restore(mark);
        if statements.is_empty() { value.into_kind() } else { Core::Block(statements, Box::new(value)) }
    }

    /// `name := value` where nothing is so named. It was a declaration while LIGO read every assignment as one.
    fn declaration_by_assignment(&mut self, instruction: Expr<'_>) -> Option<Statement> {
        let ExprKind::Assign(place, value) = instruction.kind else { return None };
        let ExprKind::Variable(path) = place.kind else { return None };
        let name = self.ident(path.start);
        if path.end > path.start + 1 || self.scope.has(name.name) || !self.cx.edition.has(Rule::AssignmentDeclares) {
            return None;
        }
        let message = format!("nothing declares `{}`, so this assignment does, until the end of its block", name.name);
        let warning = Diagnostic::warning(Code::UnclearAssignment, name.span, message);
        self.cx.report(warning.hint("check its spelling, or write `var` before it"));
        let value = self.expr(value);
        self.declare(path.start, true);
        Some(local(name, value, self.scope.is_assigned(path.start)))
    }

    /// Lowers the declarations that an item starts with, and gives what follows them.
    fn after_declarations<'a>(&mut self, mut item: Expr<'a>, statements: &mut Vec<Statement>) -> Option<Expr<'a>> {
        while let ExprKind::Local(decl, rest) = item.kind {
            self.local_declaration(decl, statements);
            item = rest?;
        }
        Some(item)
    }

    fn local_declaration(&mut self, decl: Decl<'_>, statements: &mut Vec<Statement>) {
        if let DeclKind::LateAttributes(names) = decl.kind {
            let last = statements.last_mut().and_then(|last| match &mut last.kind {
                StatementKind::Declaration(declaration) => Some(&mut **declaration),
                _ => None,
            });
            return self.attach_late(names, last);
        }
        let Some(mut declaration) = self.declaration(decl, statements) else { return };
        let mut copies = Vec::new();
        if let (DeclKind::Value(written), ast::DeclarationKind::Value(binding)) = (decl.kind, &mut declaration.kind) {
            copies = self.declare_pattern(written.variable.pattern, written.variable.is_var);
            // A lone variable needs no copy: it is mutable itself.
            if matches!(written.variable.pattern.kind, PatternKind::Variable) {
                binding.mutable = copies.pop().is_some();
            }
        }
        statements.push(Statement { span: declaration.span, kind: StatementKind::Declaration(Box::new(declaration)) });
        statements.extend(copies);
    }

    fn conditional(&mut self, expr: Expr<'_>) -> Core {
        let ExprKind::If(test, yes, no) = expr.kind else { return self.tail(expr).into_kind() };
        let (test, yes) = (self.expr(test), self.tail(yes));
        let no = no.map(|no| match no.kind {
            // `else if` reads as flat.
            ExprKind::If(..) => {
                ast::Expr { kind: source::recurse(|| self.conditional(no)), span: self.tokens.span(no.range) }
            }
            _ => self.tail(no),
        });
        Core::If(Box::new(test), Box::new(yes), no.map(Box::new))
    }

    fn matching(&mut self, subject: Expr<'_>, arms: &[Arm<'_>]) -> Core {
        let subject = Box::new(self.expr(subject));
        let lower = |arm: &Arm<'_>| {
            let (mark, pattern) = (self.scope.mark(), self.pattern(arm.pattern));
            let copies = self.declare_pattern(arm.pattern, true);
            let body = after(copies, self.tail(arm.body));
            self.scope.restore(mark);
            ast::Arm { pattern, body }
        };
        Core::Match(subject, arms.iter().map(lower).collect())
    }

    fn repetition(&mut self, iteration: &Iteration<'_>, body: Expr<'_>, span: Span) -> Core {
        let mark = self.scope.mark();
        let (header, copies, step) = match *iteration {
            Iteration::While(test) => {
                (LoopHeader::While { condition: Some(self.expr(test)), steps: vec![] }, vec![], None)
            }
            Iteration::Each(pattern, collection) => {
                let collection = self.expr(collection);
                let header = LoopHeader::Each { pattern: self.pattern(pattern), mutable: false, collection };
                (header, self.declare_pattern(pattern, true), None)
            }
            Iteration::Count { counter, from, to, step } => {
                let (from, to, step) = (self.expr(from), self.expr(to), step.map(|step| self.expr(step)));
                let header = LoopHeader::Range { variable: self.ident(counter), from, to, downward: false };
                // The counter gets no mutable copy, so the typer refuses an assignment to it.
                self.declare(counter, false);
                (header, vec![], step)
            }
        };
        let body = after(copies, self.tail(body));
        self.scope.restore(mark);
        match (header, step) {
            (LoopHeader::Range { variable, from, to, .. }, Some(step)) => {
                self.stepping(variable, [from, to, step], body, span)
            }
            (header, _) => looping(header, vec![body]),
        }
    }

    /// `for i := from to last step by`, which computes its bounds once and counts while `i <= last`.
    fn stepping(&mut self, counter: Ident, bounds: [ast::Expr; 3], body: ast::Expr, span: Span) -> Core {
        let names = ["next", "last", "step"]
            .map(|role| Ident { name: self.new_name(&format!("{role}_{}", counter.name)), span: counter.span });
        let integer = |value: ast::Expr| {
            let int = ast::TypeKind::Named(Ident { name: "int".into(), span: value.span }.into(), vec![]);
            let (span, ty) = (value.span, Box::new(ast::Type { kind: int, span: value.span }));
            ast::Expr { kind: Core::Annotated(Box::new(value), ty), span }
        };
        let start = names.iter().zip(bounds).map(|(&name, value)| local(name, integer(value), name == names[0]));
        let [next, last, step] = names;
        let binary = |operator: Operator, right: Ident| ast::Expr {
            kind: Core::Binary(operator, Box::new(variable(next)), Box::new(variable(right))),
            span,
        };
        let place = ast::Place { variable: next, selectors: vec![] };
        let advance = ast::Assignment { place, operator: None, value: binary(Operator::Add, step) };
        let advance = ast::Expr { kind: Core::Assign(Box::new(advance)), span };
        let header = LoopHeader::While { condition: Some(binary(Operator::LessOrEqual, last)), steps: vec![] };
        let body = after(vec![local(counter, variable(next), false)], body);
        Core::Block(start.collect(), Box::new(ast::Expr { kind: looping(header, vec![body, advance]), span }))
    }
}

fn looping(header: LoopHeader, body: Vec<ast::Expr>) -> Core {
    let statement = |expr: ast::Expr| Statement { span: expr.span, kind: StatementKind::Unit(expr) };
    Core::Loop(Box::new(ast::Loop { header, body: body.into_iter().map(statement).collect() }))
}
