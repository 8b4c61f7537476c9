//! Visits the core tree, and may change it. Each method goes on to the parts unless it is overridden.

use ast::{Declaration, DeclarationKind, Element, Expr, ExprKind, LoopHeader, ModuleKind};
use ast::{Pattern, PatternKind, Statement, StatementKind, Type, TypeKind};

pub trait Visit: Sized {
    fn declaration(&mut self, declaration: &mut Declaration) {
        declaration_parts(self, declaration);
    }

    fn statements(&mut self, statements: &mut Vec<Statement>) {
        statements.iter_mut().for_each(|statement| statement_parts(self, statement));
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr_parts(self, expr);
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        pattern_parts(self, pattern);
    }

    fn ty(&mut self, ty: &mut Type) {
        type_parts(self, ty);
    }
}

pub fn declaration_parts(visit: &mut impl Visit, declaration: &mut Declaration) {
    match &mut declaration.kind {
        DeclarationKind::Value(binding) => {
            binding.annotation.iter_mut().for_each(|ty| visit.ty(ty));
            visit.expr(&mut binding.value);
            visit.pattern(&mut binding.pattern);
        }
        DeclarationKind::Type(definition) => visit.ty(&mut definition.body),
        DeclarationKind::Module { body, .. } | DeclarationKind::Include(body) => {
            if let ModuleKind::Structure(inside) = &mut body.kind {
                source::recurse(|| inside.iter_mut().for_each(|declaration| visit.declaration(declaration)));
            }
        }
        DeclarationKind::Signature { .. } | DeclarationKind::ImportNames { .. } => {}
    }
}

pub fn statement_parts(visit: &mut impl Visit, statement: &mut Statement) {
    source::recurse(|| match &mut statement.kind {
        StatementKind::Declaration(declaration) => visit.declaration(declaration),
        StatementKind::Unit(expr) | StatementKind::Discard(expr) | StatementKind::Return(Some(expr)) => {
            visit.expr(expr)
        }
        StatementKind::Scope(statements) => visit.statements(statements),
        StatementKind::If(test, yes, no) => {
            visit.expr(test);
            visit.statements(yes);
            visit.statements(no);
        }
        StatementKind::Switch(subject, cases) => {
            visit.expr(subject);
            for case in cases {
                case.value.iter_mut().for_each(|value| visit.expr(value));
                visit.statements(&mut case.body);
            }
        }
        StatementKind::Return(None) | StatementKind::Break | StatementKind::Continue => {}
    });
}

pub fn expr_parts(visit: &mut impl Visit, expr: &mut Expr) {
    source::recurse(|| match &mut expr.kind {
        ExprKind::Literal(_)
        | ExprKind::Variable(_)
        | ExprKind::Step { .. }
        | ExprKind::ContractOf(_)
        | ExprKind::Error => {}
        ExprKind::Constructor(_, argument) => argument.iter_mut().for_each(|argument| visit.expr(argument)),
        ExprKind::Tuple(items) | ExprKind::Array(items) => items.iter_mut().for_each(|item| visit.expr(item)),
        ExprKind::List(elements) => {
            elements.iter_mut().for_each(|(Element::Item(part) | Element::Spread(part))| visit.expr(part));
        }
        ExprKind::Record(fields) => fields.iter_mut().for_each(|(_, value)| visit.expr(value)),
        ExprKind::Update(record, changes) => {
            visit.expr(record);
            changes.iter_mut().for_each(|(_, value)| visit.expr(value));
        }
        ExprKind::Select(inner, _) | ExprKind::Unary(_, inner) => visit.expr(inner),
        ExprKind::Function(function) => {
            function.parameters.iter_mut().for_each(|parameter| visit.pattern(parameter));
            function.result.iter_mut().for_each(|ty| visit.ty(ty));
            visit.expr(&mut function.body);
        }
        ExprKind::Call(call) => {
            visit.expr(&mut call.function);
            call.arguments.iter_mut().for_each(|argument| visit.expr(argument));
        }
        ExprKind::Binary(_, left, right) => [left, right].into_iter().for_each(|operand| visit.expr(operand)),
        ExprKind::Annotated(inner, ty) => {
            visit.expr(inner);
            visit.ty(ty);
        }
        ExprKind::If(test, yes, no) => [test, yes].into_iter().chain(no).for_each(|part| visit.expr(part)),
        ExprKind::Match(subject, arms) => {
            visit.expr(subject);
            for arm in arms {
                visit.pattern(&mut arm.pattern);
                visit.expr(&mut arm.body);
            }
        }
        ExprKind::Block(statements, value) => {
            visit.statements(statements);
            visit.expr(value);
        }
        ExprKind::Body(statements) => visit.statements(statements),
        ExprKind::Assign(assignment) => visit.expr(&mut assignment.value),
        ExprKind::Loop(repetition) => {
            header_parts(visit, &mut repetition.header);
            visit.statements(&mut repetition.body);
        }
        ExprKind::Insertion(insertion) => {
            insertion.annotation.iter_mut().for_each(|ty| visit.ty(ty));
            insertion.arguments.iter_mut().for_each(|argument| visit.expr(argument));
        }
    });
}

pub fn header_parts(visit: &mut impl Visit, header: &mut LoopHeader) {
    match header {
        LoopHeader::While { condition, steps } => condition.iter_mut().chain(steps).for_each(|part| visit.expr(part)),
        LoopHeader::DoWhile(condition) => visit.expr(condition),
        LoopHeader::Range { from, to, .. } => [from, to].into_iter().for_each(|bound| visit.expr(bound)),
        LoopHeader::Each { pattern, collection, .. } => {
            visit.expr(collection);
            visit.pattern(pattern);
        }
    }
}

pub fn pattern_parts(visit: &mut impl Visit, pattern: &mut Pattern) {
    source::recurse(|| match &mut pattern.kind {
        PatternKind::Wildcard | PatternKind::Variable(_) | PatternKind::Literal(_) => {}
        PatternKind::Constructor(_, argument) => argument.iter_mut().for_each(|argument| visit.pattern(argument)),
        PatternKind::Tuple(items) | PatternKind::Array(items) => items.iter_mut().for_each(|item| visit.pattern(item)),
        PatternKind::List(items, rest) => {
            items.iter_mut().chain(rest.as_deref_mut()).for_each(|item| visit.pattern(item))
        }
        PatternKind::Record(fields) => fields.iter_mut().for_each(|(_, field)| visit.pattern(field)),
        PatternKind::Annotated(inner, ty) => {
            visit.pattern(inner);
            visit.ty(ty);
        }
    });
}

pub fn type_parts(visit: &mut impl Visit, ty: &mut Type) {
    source::recurse(|| match &mut ty.kind {
        TypeKind::Variable(_) | TypeKind::Literal(_) | TypeKind::ParameterOf(_) => {}
        TypeKind::Named(_, parts) | TypeKind::Tuple(parts, _) | TypeKind::Union(parts, _) => {
            parts.iter_mut().for_each(|part| visit.ty(part));
        }
        TypeKind::Function(parameters, result) => {
            parameters.iter_mut().chain([&mut **result]).for_each(|part| visit.ty(part))
        }
        TypeKind::Record(row) | TypeKind::Variant(row) => {
            row.fields.iter_mut().filter_map(|field| field.ty.as_mut()).for_each(|part| visit.ty(part));
        }
        TypeKind::Forall(_, body) => visit.ty(body),
    });
}

/// Whether any expression in this one, or this one itself, passes the test.
pub fn contains(expr: &mut Expr, test: impl Fn(&Expr) -> bool) -> bool {
    struct Search<F>(F, bool);
    impl<F: Fn(&Expr) -> bool> Visit for Search<F> {
        fn expr(&mut self, expr: &mut Expr) {
            self.1 |= self.0(expr);
            if !self.1 {
                expr_parts(self, expr);
            }
        }
    }
    let mut search = Search(test, false);
    search.expr(expr);
    search.1
}
