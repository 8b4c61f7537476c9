//! Spells out `michelson_pair_right_comb` and its like, and the conversions of `Layout`.

use super::Modernise;
use crate::build::{self, ident, take};
use ast::{
    Arm, DeclarationKind, Expr, ExprKind, Literal, Nesting, Pattern, PatternKind, StatementKind, Type, TypeKind,
};
use source::{Name, Span};
use typer::types::{Label, TypeId};

const NOWHERE: Span = Span::NONE;
const SIDES: [&str; 2] = ["M_left", "M_right"];

impl Modernise<'_> {
    /// Leaves alone the comb of a type that another file or a module declares.
    pub(super) fn spell_comb(&self, ty: &mut Type) {
        let TypeKind::Named(path, arguments) = &ty.kind else { return };
        let (Some((is_variant, nesting)), [argument]) = (Nesting::of_type(&path.last.name), &arguments[..]) else {
            return;
        };
        let Some(row) = self.row_of(argument) else { return };
        let leaf = |field: &ast::Field| {
            let annotation = if is_variant { field.name.name.uncapitalised() } else { field.name.name };
            (field.ty.clone().unwrap_or_else(|| named_type("unit", vec![])), annotation)
        };
        let with_annotation = |(ty, annotation): (Type, Name)| {
            [ty, Type { kind: TypeKind::Literal(Literal::String(annotation.to_string())), span: NOWHERE }]
        };
        let name = if is_variant { "michelson_or" } else { "michelson_pair" };
        let pair = |sides: [(Type, Name); 2]| {
            (named_type(name, sides.into_iter().flat_map(with_annotation).collect()), Name::new(""))
        };
        if let Some((comb, _)) = nesting.join(row.fields.iter().map(leaf).collect(), pair) {
            ty.kind = comb.kind;
        }
    }

    fn row_of<'t>(&'t self, ty: &'t Type) -> Option<&'t ast::Row> {
        match &ty.kind {
            TypeKind::Record(row) | TypeKind::Variant(row) => Some(row),
            TypeKind::Named(path, _) if path.modules.is_empty() => self.rows.get(&path.last.name),
            _ => None,
        }
    }

    pub(super) fn note_row(&mut self, definition: &ast::TypeDefinition) {
        match self.row_of(&definition.body).cloned() {
            Some(row) => self.rows.insert(definition.name.name, row),
            None => self.rows.remove(&definition.name.name),
        };
    }

    /// Rewrites `expr` if it calls a function of `Layout`. Its argument is already modern.
    pub(super) fn spell_conversion(&self, expr: &mut Expr) -> Option<()> {
        let ExprKind::Call(call) = &mut expr.kind else { return None };
        let ExprKind::Variable(path) = &call.function.kind else { return None };
        let (id, type_arguments) = self.facts.variable(call.function.span, path.last.name)?;
        let function = &self.facts.program[id];
        let nesting = Nesting::of_conversion(&function.attributes).filter(|_| function.in_library)?;
        let (names, is_to_comb) = (self.declared_names(type_arguments[0])?, function.name.starts_with("convert_to"));
        let convert = if self.facts.types().variant(type_arguments[0]).is_some() { variant } else { record };
        expr.kind = convert(take(&mut call.arguments[0]), &names, nesting, is_to_comb)?;
        Some(())
    }

    fn declared_names(&self, ty: TypeId) -> Option<Vec<Name>> {
        let types = self.facts.types();
        let row = types.record(ty).or(types.variant(ty))?;
        let name = |&index: &usize| if let Label::Name(name) = row.fields[index].0 { Some(name) } else { None };
        types.declared_order(row)?.iter().map(name).collect()
    }
}

/// `let {a; b; c} = value in a, (b, c)`, or the reverse.
fn record(value: Expr, names: &[Name], nesting: Nesting, is_to_comb: bool) -> Option<ExprKind> {
    let fields = names.iter().map(|name| ident(name, NOWHERE));
    let patterns = fields.clone().map(|field| pattern(PatternKind::Variable(field)));
    let values = names.iter().map(|name| build::variable(name, NOWHERE));
    let (parts, result) = if is_to_comb {
        let comb = nesting.join(values.collect(), |sides| expr(ExprKind::Tuple(sides.into())))?;
        (pattern(PatternKind::Record(fields.zip(patterns).collect())), comb)
    } else {
        let comb = nesting.join(patterns.collect(), |sides| pattern(PatternKind::Tuple(sides.into())))?;
        (comb, expr(ExprKind::Record(fields.zip(values).collect())))
    };
    let mut statement = build::local(ident("_", NOWHERE), value);
    if let StatementKind::Declaration(declaration) = &mut statement.kind
        && let DeclarationKind::Value(binding) = &mut declaration.kind
    {
        binding.pattern = parts;
    }
    Some(ExprKind::Block(vec![statement], Box::new(result)))
}

/// `match value with A it -> M_left it | …`, or the reverse.
fn variant(value: Expr, names: &[Name], nesting: Nesting, is_to_comb: bool) -> Option<ExprKind> {
    let it = || ident("it", NOWHERE);
    let case = |name: &str, inner: Pattern| {
        pattern(PatternKind::Constructor(ident(name, NOWHERE).into(), Some(Box::new(inner))))
    };
    let made =
        |name: &str, inner: Expr| expr(ExprKind::Constructor(ident(name, NOWHERE).into(), Some(Box::new(inner))));
    if is_to_comb {
        let arm = |name: &Name| {
            vec![Arm {
                pattern: case(name, pattern(PatternKind::Variable(it()))),
                body: build::variable("it", NOWHERE),
            }]
        };
        let inject = |(arms, side): (Vec<Arm>, &'static str)| {
            arms.into_iter().map(move |arm| Arm { body: made(side, arm.body), ..arm })
        };
        let arms = nesting
            .join(names.iter().map(arm).collect(), |sides| sides.into_iter().zip(SIDES).flat_map(inject).collect())?;
        return Some(ExprKind::Match(Box::new(value), arms));
    }
    let arm = |(body, side): (Expr, &str)| Arm { pattern: case(side, pattern(PatternKind::Variable(it()))), body };
    let matched = |sides: [Expr; 2]| {
        let arms = sides.into_iter().zip(SIDES).map(arm).collect();
        expr(ExprKind::Match(Box::new(build::variable("it", NOWHERE)), arms))
    };
    let leaves = names.iter().map(|name| made(name, build::variable("it", NOWHERE))).collect();
    let ExprKind::Match(_, arms) = nesting.join(leaves, matched)?.into_kind() else { return None };
    Some(ExprKind::Match(Box::new(value), arms))
}

fn expr(kind: ExprKind) -> Expr {
    Expr { kind, span: NOWHERE }
}

fn pattern(kind: PatternKind) -> Pattern {
    Pattern { kind, span: NOWHERE }
}

fn named_type(name: &str, arguments: Vec<Type>) -> Type {
    Type { kind: TypeKind::Named(ident(name, NOWHERE).into(), arguments), span: NOWHERE }
}
