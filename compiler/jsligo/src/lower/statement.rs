use super::{Exits, Lower};
use crate::lexer::Kind;
use crate::tree::{Expr, ExprKind, Header, Stmt, StmtKind};
use ast::{LoopHeader, Statement, StatementKind as Core};
use source::{Code, Diagnostic, Span};
use syntax::At;

impl Lower<'_> {
    /// Statements in the current scope. Those that cannot be reached are reported and left out.
    pub(super) fn statements(&mut self, statements: &[Stmt<'_>]) -> Vec<Statement> {
        let mut lowered = Vec::with_capacity(statements.len());
        for (index, &statement) in statements.iter().enumerate() {
            self.statement(statement, &mut lowered);
            if let Some(next) = statements.get(index + 1) {
                self.warn_of_split_loop(statement, next);
            }
            if let [first, ..] = &statements[index + 1..]
                && leaves(&lowered)
            {
                // A `break` after a `return` is a habit that hides nothing.
                if !statements[index + 1..].iter().all(|rest| matches!(rest.kind, StmtKind::Break)) {
                    let span =
                        self.tokens.span_between(first.range.start, statements[statements.len() - 1].range.end - 1);
                    let warning = Diagnostic::warning(Code::UnreachableCode, span, "this code is never reached");
                    self.cx.report(warning.related(self.tokens.span(statement.range), "this always leaves the block"));
                }
                break;
            }
        }
        lowered
    }

    pub(super) fn block(&mut self, exits: Exits, statements: &[Stmt<'_>]) -> Vec<Statement> {
        self.scoped(exits, |this| this.statements(statements))
    }

    /// A branch or a loop's body, which is a scope with or without braces.
    fn branch(&mut self, exits: Exits, statement: Option<Stmt<'_>>) -> Vec<Statement> {
        match statement.map(|statement| statement.kind) {
            Some(StmtKind::Block(statements)) => self.block(exits, statements),
            _ => self.block(exits, statement.as_slice()),
        }
    }

    fn statement(&mut self, statement: Stmt<'_>, out: &mut Vec<Statement>) {
        let span = self.tokens.span(statement.range);
        let mut emit = |declaration: ast::Declaration| {
            out.push(Statement { kind: Core::Declaration(Box::new(declaration)), span })
        };
        if !self.declaration(statement, true, &mut emit) {
            let kind = self.nested(span, |this| this.control(statement, span)).flatten();
            out.extend(kind.map(|kind| Statement { kind, span }));
        }
    }

    fn control(&mut self, statement: Stmt<'_>, span: Span) -> Option<Core> {
        Some(match statement.kind {
            StmtKind::Expr(expr) => Core::Discard(self.expr(expr)),
            StmtKind::Block(statements) => Core::Scope(self.block(self.exits, statements)),
            StmtKind::If(test, yes, no) => {
                Core::If(self.expr(test), self.branch(self.exits, Some(yes)), self.branch(self.exits, no))
            }
            StmtKind::Switch(subject, cases) => self.switch(subject, cases),
            StmtKind::Loop(header, body) => self.scoped(self.exits, |this| this.repetition(header, body, span)),
            StmtKind::DoWhile(body, condition) => self.do_while(body, condition, span),
            StmtKind::Return(None) => Core::Return(None),
            StmtKind::Return(Some(value)) => {
                self.warn_of_detached_value(value.range.start, span);
                Core::Return(Some(self.expr(value)))
            }
            StmtKind::Break if self.exits.can_break => Core::Break,
            StmtKind::Continue if self.exits.can_continue => Core::Continue,
            StmtKind::Break => return self.misplaced(span, "`break` is outside any loop or `switch`"),
            StmtKind::Continue => return self.misplaced(span, "`continue` is outside any loop"),
            _ => return None,
        })
    }

    fn do_while(&mut self, body: &[Stmt<'_>], condition: Expr<'_>, span: Span) -> Core {
        let keyword = Span { end: span.start + "do".len() as u32, ..span };
        let warning = Diagnostic::warning(Code::ChangedResult, keyword, "this loop repeats its body, as in JavaScript")
            .hint("ligoc 0.1.0 ran the body once, and LIGO has no `do … while`; a `while` loop serves all three");
        self.cx.report(warning);
        let body = self.block(Exits { can_break: true, can_continue: true }, body);
        let header = LoopHeader::DoWhile(self.expr(condition));
        Core::Discard(ast::Expr { kind: ast::ExprKind::Loop(Box::new(ast::Loop { header, body })), span })
    }

    /// `do { … }` and then `while (test) …` on the next line are two statements to LIGO, and one loop to JavaScript.
    fn warn_of_split_loop(&mut self, first: Stmt<'_>, second: Stmt<'_>) {
        let is_do = matches!(first.kind, StmtKind::Expr(expr) if matches!(expr.kind, ExprKind::Body(_)));
        if is_do && first.range.end == second.range.start && matches!(second.kind, StmtKind::Loop(Header::While(_), _))
        {
            let message = "this starts a loop of its own, where JavaScript would read the end of a `do … while`";
            let warning = Diagnostic::warning(Code::UnclearPrecedence, self.tokens[second.range.start].span, message);
            self.cx.report(warning.hint("put a `;` before this `while`, or after its condition for a `do … while`"));
        }
    }

    /// `value` is the first token of what a `return` gives.
    fn warn_of_detached_value(&mut self, value: At, statement: Span) {
        if self.tokens.starts_line(value) {
            let keyword = Span { end: statement.start + "return".len() as u32, ..statement };
            let message = "this returns the expression on the next line, where JavaScript would return nothing";
            let warning = Diagnostic::warning(Code::DetachedReturn, keyword, message);
            self.cx.report(warning.hint("start the value on this line, or end this one with `;`"));
        }
    }

    fn misplaced(&mut self, span: Span, message: &str) -> Option<Core> {
        self.cx.error(Code::MisplacedJump, span, message, "it cannot leave a function or a `do` block; `return` does");
        None
    }

    fn repetition(&mut self, header: &Header<'_>, body: Option<Stmt<'_>>, span: Span) -> Core {
        let mut statements = Vec::new();
        let header = match *header {
            Header::While(condition) => LoopHeader::While { condition: Some(self.expr(condition)), steps: vec![] },
            Header::For { start, condition, steps } => {
                statements = self.statements(start.as_slice());
                LoopHeader::While { condition: condition.map(|test| self.expr(test)), steps: self.exprs(steps) }
            }
            Header::ForOf { keyword, target, collection } => LoopHeader::Each {
                collection: self.expr(collection),
                pattern: self.parameter(&target),
                mutable: self.tokens[keyword].kind == Kind::Let,
            },
        };
        let body = self.branch(Exits { can_break: true, can_continue: true }, body);
        let kind = Core::Discard(ast::Expr { kind: ast::ExprKind::Loop(Box::new(ast::Loop { header, body })), span });
        if statements.is_empty() {
            return kind;
        }
        statements.push(Statement { kind, span });
        Core::Scope(statements)
    }
}

/// Whether control never runs off the end of these statements, of which only the last may leave.
pub(super) fn leaves(statements: &[Statement]) -> bool {
    match statements.last().map(|last| &last.kind) {
        Some(Core::Return(_) | Core::Break | Core::Continue) => true,
        Some(Core::Scope(inner)) => source::recurse(|| leaves(inner)),
        Some(Core::If(_, yes, no)) => source::recurse(|| leaves(yes) && leaves(no)),
        _ => false,
    }
}
