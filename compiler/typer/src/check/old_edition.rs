//! What the rules of earlier LIGO releases need beyond a condition. [`Rule`] lists them, with their versions.

use super::annotation::Declared;
use super::{Checker, UNIT, error, unit};
use crate::tree::{Expr, ExprKind};
use crate::types::{Builtin, Label, Row, Type, TypeId};
use crate::{Member, Namespace};
use ast::Literal;
use source::{Code, Name, Rule, Span};

impl Checker {
    fn arity(&self, mut ty: TypeId) -> usize {
        let mut arity = 0;
        while let Some((_, result)) = self.types().function(ty) {
            (arity, ty) = (arity + 1, result);
        }
        arity
    }

    /// How many components the function wants in its first argument, if that is a tuple.
    fn tupled_arity(&self, function: TypeId) -> Option<usize> {
        Some(self.types().tuple(self.types().function(function)?.0)?.fields.len())
    }

    /// `(a, b) => e` as a function of one pair, where that is expected.
    pub(super) fn tupled_function(&self, function: &ast::Function, expected: TypeId) -> Option<ast::Function> {
        let count = function.parameters.len();
        let applies = self.has(Rule::TupledOrCurried) && function.listed && count > 1;
        (applies && self.tupled_arity(expected) == Some(count) && self.arity(expected) < count).then(|| {
            let span = function.parameters[0].span.to(function.parameters[count - 1].span);
            let tuple = ast::Pattern { kind: ast::PatternKind::Tuple(function.parameters.clone()), span };
            ast::Function { parameters: vec![tuple], ..function.clone() }
        })
    }

    /// In PascaLIGO and ReasonLIGO several arguments are one tuple, unless the function takes them one by one, as the
    /// library's do.
    fn retired_arguments(&self, call: &ast::Call, function: &Expr) -> Option<Vec<ast::Expr>> {
        let is_curried = |count: usize| {
            let is_library = matches!(function.kind, ExprKind::Variable(id, _) if self.program[id].in_library);
            self.arity(function.ty) >= count && (is_library || self.tupled_arity(function.ty) != Some(count))
        };
        match &call.arguments[..] {
            [first, .., last] if !is_curried(call.arguments.len()) => {
                let is_partial = self.arity(function.ty) == 0 && !self.has(Rule::ParametersAreOneTuple);
                let kind = ast::ExprKind::Tuple(call.arguments.clone());
                (!is_partial).then(|| vec![ast::Expr { kind, span: first.span.to(last.span) }])
            }
            [ast::Expr { kind: ast::ExprKind::Tuple(items), .. }] if is_curried(items.len()) => {
                let takes_anything =
                    self.types().function(function.ty).is_some_and(|(from, _)| self.types().is_unknown(from));
                let is_library = matches!(function.kind, ExprKind::Variable(id, _) if self.program[id].in_library);
                (is_library || !takes_anything).then(|| items.clone())
            }
            _ => None,
        }
    }

    /// `f(a, b)` for a function of one pair, and `f([a, b])` for a curried one.
    pub(super) fn regrouped_arguments(&self, call: &ast::Call, function: &Expr) -> Option<Vec<ast::Expr>> {
        if !call.listed || !self.has(Rule::TupledOrCurried) {
            return None;
        }
        if self.file.dialect.is_retired() {
            return self.retired_arguments(call, function);
        }
        let function = function.ty;
        let (first, result) = self.types().function(function)?;
        // `Bytes.pack(a, b)` has no other meaning. `failwith(a, b)` has, since its result may be a function.
        let takes_anything = self.types().is_unknown(first)
            && self.arity(function) == 1
            && (!self.types().is_unknown(result) || self.has(Rule::ArgumentsAreOneTuple));
        let takes_tuple =
            self.tupled_arity(function) == Some(call.arguments.len()) && self.arity(function) < call.arguments.len();
        match &call.arguments[..] {
            [first, .., last] if takes_tuple || takes_anything => Some(vec![ast::Expr {
                kind: ast::ExprKind::Tuple(call.arguments.clone()),
                span: first.span.to(last.span),
            }]),
            [ast::Expr { kind: ast::ExprKind::Array(items), .. }]
                if items.len() > 1 && self.arity(function) >= items.len() =>
            {
                let takes_array =
                    self.tupled_arity(function) == Some(items.len()) || self.types().is(first, Builtin::List);
                (!takes_array && !self.types().is_unknown(first)).then(|| items.clone())
            }
            _ => None,
        }
    }

    /// Takes `expr` only if it succeeds.
    pub(super) fn adapt_to_old_rules(&mut self, expr: &mut Expr, expected: TypeId) -> Option<Expr> {
        let span = expr.span;
        if let Some(inner) = self.types().argument_of(expr.ty, Builtin::Option) {
            let is_subtraction = matches!(expr.kind, ExprKind::Binary(..));
            let was_plain = is_subtraction || self.types().is(inner, Builtin::Ticket);
            if !(was_plain && self.has(Rule::OptionalOrPlainResults) && self.unify(inner, expected)) {
                return None;
            }
            let mut value = std::mem::replace(expr, error(span));
            if is_subtraction {
                value.ty = inner;
                return Some(value);
            }
            return Some(self.desugar().unwrapped(value, inner));
        }
        let (from, to) = self.types().function(expr.ty)?;
        let is_library_name = matches!(expr.kind, ExprKind::Variable(variable, _) if self.program[variable].in_library);
        let may_be_value = is_library_name && self.has(Rule::UnitFunctionsAsValues);
        if may_be_value && self.types().resolve(from) == UNIT && self.unify(to, expected) {
            let function = std::mem::replace(expr, error(span));
            return Some(Expr { kind: ExprKind::Call(Box::new(function), vec![unit(span)]), ty: expected, span });
        }
        if self.has(Rule::TupledOrCurried) { self.regroup_function(expr, expected) } else { None }
    }

    /// Whether this is a whole call of `Tezos.create_ticket`, in a reading where that gives no option.
    pub(super) fn creates_plain_ticket(&mut self, call: &ast::Call) -> bool {
        let ast::ExprKind::Variable(ast::Path { modules, last }) = &call.function.kind else { return false };
        let is_it = call.arguments.len() == 2
            && last.name == "create_ticket"
            && matches!(modules[..], [module] if module.name == "Tezos");
        self.file.doubts.plain_tickets |= is_it;
        is_it && self.file.reading.plain_tickets
    }

    pub(super) fn plain_ticket(&mut self, call: &ast::Call, hint: TypeId, span: Span) -> Expr {
        let optional = self.program.types.apply(Builtin::Option, hint);
        let created = self.call(call, optional, span);
        match self.types().argument_of(created.ty, Builtin::Option) {
            Some(ticket) => self.desugar().unwrapped(created, ticket),
            None => created,
        }
    }

    /// `Balance_too_low` joined the errors of a test's transfer in the middle of 0.x, so earlier matches lack it.
    pub(super) fn is_later_constructor(&self, ty: TypeId, tag: usize) -> bool {
        let errors = self.prelude.export(Namespace::Type, "test_exec_error".into()).map(|item| &item.member);
        let (Some(Member::Type(errors)), Some(row)) = (errors, self.types().variant(ty)) else { return false };
        self.has(Rule::FewerTransferErrors)
            && row.fields[tag].0 == Label::Name("Balance_too_low".into())
            && self
                .types()
                .variant(errors.body)
                .is_some_and(|errors| errors.has_labels(row.fields.iter().map(|field| field.0)))
    }

    /// A type such as `_a` that nothing declares was a type variable.
    pub(super) fn is_old_type_variable(&mut self, path: &ast::Path) -> bool {
        let name = path.last.name;
        self.has(Rule::UnderscoreTypeVariables)
            && path.modules.is_empty()
            && name.starts_with('_')
            && self.find(Namespace::Type, name).is_none()
    }

    /// A union of objects that a string field tells apart was a variant: the strings name its constructors, and each
    /// holds the other fields.
    pub(super) fn old_discriminated_union(&mut self, members: &[TypeId], is_tree: bool, span: Span) -> Option<TypeId> {
        if !self.has(Rule::DiscriminatedUnionsAreVariants) {
            return None;
        }
        let rows: Vec<Row> =
            members.iter().map(|&member| self.types().record(member).cloned()).collect::<Option<_>>()?;
        let tag = |row: &Row, label: Label| match self.types().get(row.find(label)?.1) {
            Type::Singleton(literal) => {
                if let Literal::String(text) = &**literal {
                    Some(Name::new(text))
                } else {
                    None
                }
            }
            _ => None,
        };
        let tags_at =
            |label: Label| Some((label, rows.iter().map(|row| tag(row, label)).collect::<Option<Vec<Name>>>()?));
        let (label, tags) = rows.first()?.fields.iter().find_map(|field| tags_at(field.0))?;
        let declared = |name: Name, ty: TypeId, annotation: Option<Name>| Declared {
            name: ast::Ident { name, span },
            ty,
            annotation,
        };
        let mut constructors = Vec::new();
        for (row, tag) in rows.iter().zip(tags) {
            let field = |&(index, annotation): &(usize, Option<Name>)| match row.fields[index] {
                (Label::Name(name), ty) if Label::Name(name) != label => Some(declared(name, ty, annotation)),
                _ => None,
            };
            let fields: Vec<Declared> = self.types().layout(row).leaves.iter().filter_map(field).collect();
            let rest = self.declared_row(&fields, true);
            constructors.push(declared(
                tag,
                if fields.is_empty() { UNIT } else { self.program.types.add(Type::Record(rest.into())) },
                None,
            ));
        }
        self.check_distinct(constructors.iter().map(|constructor| constructor.name), Code::RepeatedField, "kind");
        self.warn_of_lookalike(&constructors);
        let row = self.declared_row(&constructors, is_tree);
        Some(self.program.types.add(Type::Variant(row.into())))
    }

    /// For a `switch` on such a variant: what each constructor holds, and its name as a singleton type.
    pub(super) fn old_discriminants(&mut self, ty: TypeId) -> Option<Vec<(TypeId, TypeId)>> {
        if !self.has(Rule::DiscriminatedUnionsAreVariants) {
            return None;
        }
        let row = self.types().variant(ty)?.clone();
        let member = |&(label, held): &(Label, TypeId)| {
            (held, self.program.types.add(Type::Singleton(Literal::String(label.to_string()).into())))
        };
        Some(row.fields.iter().map(member).collect())
    }

    /// A curried function where one of a tuple is expected, or the reverse.
    fn regroup_function(&mut self, expr: &mut Expr, expected: TypeId) -> Option<Expr> {
        let span = expr.span;
        let is_curried = |checker: &mut Checker, curried: TypeId, tupled: TypeId| {
            let (tuple, result) = checker.types().function(tupled)?;
            let components: Vec<TypeId> = checker.types().tuple(tuple)?.types().collect();
            let wanted = components.iter().rfold(result, |to, &from| checker.program.types.arrow(from, to));
            checker.unify(curried, wanted).then_some((tuple, components, result))
        };
        let found = is_curried(self, expr.ty, expected).map(|parts| (true, parts));
        let (was_curried, (tuple, components, result)) =
            found.or_else(|| Some((false, is_curried(self, expected, expr.ty)?)))?;
        let function = std::mem::replace(expr, error(span));
        Some(self.desugar().regrouped(function, was_curried, tuple, components, result))
    }
}
