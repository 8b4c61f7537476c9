//! Changes a core tree so that it means under edition 1.x what it meant under its own.

mod calls;
mod combs;
mod conditions;
mod layouts;
mod library;

pub use library::TEZ_SUBTRACTION_COMMENT;

use crate::build::{self, attribute, bound_name, take};
use crate::facts::Facts;
use crate::walk::{self, Visit};
use ast::{
    Declaration, DeclarationKind, Element, Expr, ExprKind, Literal, Operator, Pattern, PatternKind, UnaryOperator,
};
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Dialect, Name, Rule, Span};
use typer::types::Builtin;

pub fn modernise(facts: &Facts<'_>, file: &ast::File) -> Vec<Declaration> {
    // A file that is included twice declares the same things twice.
    let mut seen = FxHashSet::default();
    let mut declarations = file.declarations.clone();
    declarations.retain(|declaration| {
        let own =
            if let DeclarationKind::Value(binding) = &declaration.kind { binding.pattern.span } else { Span::NONE };
        seen.insert((declaration.span, own))
    });
    let mut pass = Modernise {
        facts,
        from: file.dialect,
        type_names: FxHashSet::default(),
        rows: FxHashMap::default(),
        subtracts_tez: false,
    };
    let mut modern = Vec::with_capacity(declarations.len() + 1);
    for mut declaration in declarations {
        if pass.has(Rule::FilesHideNothing) {
            declaration.attributes.retain(|attribute| attribute.name != "private");
        }
        pass.declaration(&mut declaration);
        if let DeclarationKind::Type(definition) = &declaration.kind {
            pass.type_names.insert(definition.name.name);
            pass.note_row(definition);
        }
        modern.push(declaration);
    }
    if pass.subtracts_tez {
        modern.insert(0, library::tez_subtraction());
    }
    modern
}

struct Modernise<'f> {
    facts: &'f Facts<'f>,
    from: Dialect,
    /// The types that the file has declared so far, outside any module.
    type_names: FxHashSet<Name>,
    /// Those of them that are records or variants.
    rows: FxHashMap<Name, ast::Row>,
    subtracts_tez: bool,
}

impl Modernise<'_> {
    fn has(&self, rule: Rule) -> bool {
        self.facts.types().edition().has(rule)
    }

    fn rewrite(&mut self, expr: &mut Expr) {
        let span = expr.span;
        let function = self.operator(expr);
        match &expr.kind {
            ExprKind::Variable(_) => return self.name(expr),
            ExprKind::Call(_) => return self.call(expr),
            ExprKind::Function(_) => self.regroup_parameters(expr),
            ExprKind::Array(_) => self.array(expr),
            _ => {}
        }
        walk::expr_parts(self, expr);
        match (&mut expr.kind, function) {
            (ExprKind::Binary(_, left, right), Some(name)) => {
                expr.kind = build::call(name, vec![take(left), take(right)], span)
            }
            (ExprKind::Constructor(path, argument), _) => {
                if let Some(literal) = constant(path)
                    && argument.as_deref().is_none_or(build::is_unit)
                {
                    expr.kind = ExprKind::Literal(literal);
                }
            }
            _ => conditions::tidy(expr),
        }
    }

    /// What an operator must become, given the types of its operands.
    fn operator(&mut self, expr: &mut Expr) -> Option<&'static str> {
        let [gives_tez, gives_string, gives_bytes, gives_bool] =
            [Builtin::Tez, Builtin::String, Builtin::Bytes, Builtin::Bool].map(|ty| self.facts.has_type(expr, ty));
        match &mut expr.kind {
            ExprKind::Unary(operator @ UnaryOperator::Not, _) if gives_bool => *operator = UnaryOperator::LogicalNot,
            ExprKind::Binary(operator @ Operator::AddOrConcat, ..) if gives_string => *operator = Operator::Concat,
            ExprKind::Binary(Operator::Concat, ..) if gives_bytes && self.facts.to == Dialect::JsLigo => {
                return Some("Bytes.concat");
            }
            ExprKind::Binary(Operator::Subtract, ..) if gives_tez => {
                self.subtracts_tez = true;
                return Some(library::SUBTRACT_TEZ);
            }
            _ => {}
        }
        None
    }

    /// The type to write for the result of an entrypoint or a view, if its layout is not written anywhere.
    fn unsaid_result(&self, declaration: &Declaration) -> Option<ast::Type> {
        let DeclarationKind::Value(binding) = &declaration.kind else { return None };
        let ExprKind::Function(function) = &binding.value.kind else { return None };
        let is_unsaid = function.result.is_none() && self.facts.roles.contains_key(&bound_name(&binding.pattern)?.span);
        is_unsaid.then(|| self.annotation_for_layout(&function.body))?
    }

    /// JsLIGO's `[…]`, as what it turned out to be.
    fn array(&self, expr: &mut Expr) {
        let is_list = self.facts.has_type(expr, Builtin::List);
        let ExprKind::Array(items) = &mut expr.kind else { return };
        expr.kind = match std::mem::take(items) {
            items if is_list => ExprKind::List(items.into_iter().map(Element::Item).collect()),
            items if items.is_empty() => ExprKind::Literal(Literal::Unit),
            items => ExprKind::Tuple(items),
        };
    }
}

impl Visit for Modernise<'_> {
    fn declaration(&mut self, declaration: &mut Declaration) {
        declaration.attributes.retain(|attribute| attribute.name != "layout");
        declaration.exported |=
            self.has(Rule::EverythingIsExported) && ast::attribute(&declaration.attributes, "private").is_none();
        if let DeclarationKind::Value(binding) = &mut declaration.kind
            && let Some(name) = bound_name(&binding.pattern)
        {
            binding.mutable &= self.facts.assigned.contains(&name.span);
            if let Some(role) =
                self.facts.roles.get(&name.span).filter(|role| ast::attribute(&declaration.attributes, role).is_none())
            {
                declaration.attributes.insert(0, attribute(role, None));
            }
            if let (true, ExprKind::Function(function)) =
                (self.facts.curried.contains(&name.span), &mut binding.value.kind)
            {
                calls::curry(function);
                // Without its place, nothing takes it for the function whose parameters the typer counted.
                binding.value.span = Span::NONE;
            }
        }
        let result = self.unsaid_result(declaration);
        walk::declaration_parts(self, declaration);
        if let (Some(result), DeclarationKind::Value(binding)) = (result, &mut declaration.kind)
            && let ExprKind::Function(function) = &mut binding.value.kind
        {
            function.result = Some(result);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.rewrite(expr);
        self.adapt(expr);
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        let span = pattern.span;
        match &mut pattern.kind {
            // The typer has one pattern for the two.
            PatternKind::Annotated(inner, _)
                if matches!(inner.kind, PatternKind::Array(_))
                    && !self.facts.pattern_types.contains_key(&inner.span) =>
            {
                inner.span = span;
            }
            PatternKind::Array(items) => {
                let is_list =
                    self.facts.pattern_types.get(&span).is_some_and(|&ty| self.facts.types().is(ty, Builtin::List));
                pattern.kind = match std::mem::take(items) {
                    items if is_list => PatternKind::List(items, None),
                    items if items.is_empty() => PatternKind::Literal(Literal::Unit),
                    items => PatternKind::Tuple(items),
                };
            }
            PatternKind::Variable(name) if name.name == "_" => pattern.kind = PatternKind::Wildcard,
            _ => {}
        }
        layouts::gather_annotations(pattern);
        walk::pattern_parts(self, pattern);
        let PatternKind::Constructor(path, argument) = &mut pattern.kind else { return };
        if let Some(literal) = constant(path) {
            pattern.kind = PatternKind::Literal(literal);
        } else if argument
            .as_deref()
            .is_none_or(|argument| matches!(argument.kind, PatternKind::Literal(Literal::Unit)))
        {
            *argument = self
                .facts
                .holding_cases
                .contains(&span)
                .then(|| Box::new(Pattern { kind: PatternKind::Wildcard, span }));
        } else if let (Dialect::JsLigo, Some(argument)) = (self.from, argument) {
            // Old JsLIGO did not check the annotation of a case.
            **argument = build::bare(argument).0.clone();
        }
    }

    fn ty(&mut self, ty: &mut ast::Type) {
        self.keep_layout(ty);
        walk::type_parts(self, ty);
        self.spell_comb(ty);
    }
}

fn constant(constructor: &ast::Path) -> Option<Literal> {
    match constructor.last.name.as_str() {
        _ if !constructor.modules.is_empty() => None,
        "True" => Some(Literal::Bool(true)),
        "False" => Some(Literal::Bool(false)),
        "Unit" => Some(Literal::Unit),
        _ => None,
    }
}
