//! From written types to the checker's, layouts included.

use super::{Checker, UNIT, count};
use crate::types::{Label, Layout, Row, Type, TypeId};
use crate::{Member, Namespace, TypeDefinition};
use ast::{Attribute, Ident, Literal, Path, TypeKind};
use smallvec::SmallVec;
use source::{Code, Diagnostic, Name, Rule, Span};
use std::sync::Arc;

/// A field or constructor in the order written.
pub(super) struct Declared {
    pub name: Ident,
    pub ty: TypeId,
    pub annotation: Option<Name>,
}

impl Checker {
    pub(super) fn annotation(&mut self, ty: &ast::Type) -> TypeId {
        source::recurse(|| match &ty.kind {
            TypeKind::Named(path, arguments) => self.named_type(path, arguments, ty.span),
            TypeKind::Variable(name) => self.type_variable(*name),
            TypeKind::Function(parameters, result) => {
                let parameters = self.annotations(parameters);
                let result = self.annotation(result);
                parameters.into_iter().rfold(result, |to, from| self.program.types.arrow(from, to))
            }
            TypeKind::Tuple(components, _) if components.is_empty() => UNIT,
            TypeKind::Tuple(components, attributes) => {
                let components = self.annotations(components);
                let row = self.numbered_row(&components, attributes);
                self.program.types.add(Type::Record(row.into()))
            }
            TypeKind::Record(row) => self.written_row(row, false),
            TypeKind::Variant(row) => self.written_row(row, true),
            TypeKind::Union(members, attributes) => self.written_union(members, attributes, ty.span),
            TypeKind::Literal(literal) => self.program.types.add(Type::Singleton(Arc::new(literal.clone()))),
            TypeKind::Forall(names, body) => self.scoped(|checker| {
                checker.bind_unknown_types(names);
                checker.annotation(body)
            }),
            TypeKind::ParameterOf(path) => {
                self.contract_named(path).map_or(TypeId::ERROR, |contract| contract.parameter)
            }
        })
    }

    fn annotations(&mut self, types: &[ast::Type]) -> Vec<TypeId> {
        types.iter().map(|ty| self.annotation(ty)).collect()
    }

    pub(super) fn bind_type(&mut self, name: Name, body: TypeId) {
        self.bind(name, Member::Type(Arc::new(TypeDefinition { parameters: vec![], implicit: vec![], body })));
    }

    /// Type parameters of something that is not bound to a name, and so has one type: they are inferred.
    pub(super) fn bind_unknown_types(&mut self, names: &[Ident]) {
        for name in names {
            let unknown = self.fresh();
            self.bind_type(name.name, unknown);
            self.note_place(name.span);
        }
    }

    pub(super) fn bind_type_parameters(&mut self, names: &[Ident]) -> Vec<TypeId> {
        self.check_distinct(names.iter().copied(), Code::RepeatedTypeParameter, "type parameter");
        let bind = |name: &Ident| {
            let parameter = self.parameter(Some(name.name));
            self.bind_type(name.name, parameter);
            self.note_place(name.span);
            parameter
        };
        names.iter().map(bind).collect()
    }

    /// Reports each name that comes a second time, and says whether there was none.
    pub(super) fn check_distinct(&mut self, names: impl Iterator<Item = Ident>, code: Code, noun: &str) -> bool {
        let mut names: SmallVec<[Ident; 4]> = names.collect();
        names.sort_by_key(|name| name.name);
        let before = self.diagnostics.len();
        for pair in names.windows(2).filter(|pair| pair[0].name == pair[1].name) {
            let message = format!("the {noun} `{}` is given twice", pair[1].name);
            self.report(Diagnostic::error(code, pair[1].span, message).related(pair[0].span, "first given here"));
        }
        self.diagnostics.len() == before
    }

    fn type_variable(&mut self, name: Ident) -> TypeId {
        let bound = self.find(Namespace::Type, name.name);
        // `(type a)` binds `'a` too.
        if let Some(Member::Type(definition)) =
            bound.or_else(|| self.file.scope.get(Namespace::Type, name.name.trim_start_matches('\'').into()).cloned())
            && definition.parameters.is_empty()
            && matches!(self.types().get(definition.body), Type::Parameter { .. } | Type::Unknown { .. })
        {
            return definition.body;
        }
        if let Some(&(_, ty)) = self.file.type_variables.iter().find(|known| known.0 == name.name) {
            return ty;
        }
        let ty = self.program.types.add(Type::Unknown { level: 1 });
        self.file.type_variables.push((name.name, ty));
        ty
    }

    fn named_type(&mut self, path: &Path, arguments: &[ast::Type], span: Span) -> TypeId {
        let name = path.last.name;
        if path.modules.is_empty()
            && matches!(name.as_str(), "_" | "michelson_pair" | "michelson_or")
            && self.find(Namespace::Type, name).is_none()
        {
            return if name == "_" { self.fresh() } else { self.michelson_row(name, arguments, span) };
        }
        if self.is_old_type_variable(path) {
            return self.type_variable(path.last);
        }
        let arguments = self.annotations(arguments);
        if let Some(kind) = ast::Nesting::of_type(&name)
            && path.modules.is_empty()
            && self.has(Rule::CombsOfRows)
            && self.find(Namespace::Type, name).is_none()
        {
            return self.written_comb(kind, &arguments, span);
        }
        let Some(Member::Type(definition)) = self.lookup(Namespace::Type, path) else { return TypeId::ERROR };
        if arguments.len() != definition.parameters.len() {
            let wanted = count(definition.parameters.len(), "argument");
            let message = format!("the type `{name}` takes {wanted}, but is given {}", arguments.len());
            self.report(Diagnostic::error(Code::TypeArity, span, message));
            return TypeId::ERROR;
        }
        self.warn_of_captured_parameter(&definition.parameters, &arguments, span);
        self.apply_definition(&definition, arguments)
    }

    /// Missing arguments are inferred.
    pub(super) fn apply_definition(&mut self, definition: &TypeDefinition, mut arguments: Vec<TypeId>) -> TypeId {
        let parameters: SmallVec<[TypeId; 4]> =
            definition.parameters.iter().chain(&definition.implicit).copied().collect();
        arguments.resize_with(parameters.len(), || self.fresh());
        self.program.types.substitute(definition.body, &parameters, &arguments)
    }

    pub(super) fn type_definition(
        &mut self,
        name: Ident,
        parameters: &[Ident],
        body: &ast::Type,
    ) -> Arc<TypeDefinition> {
        // `type t = M.t` may leave the parameters of `M.t` unsaid.
        if let (TypeKind::Named(path, arguments), []) = (&body.kind, parameters)
            && arguments.is_empty()
            && (!path.modules.is_empty() || self.find(Namespace::Type, path.last.name).is_some())
        {
            return match self.lookup(Namespace::Type, path) {
                Some(Member::Type(definition)) => definition,
                _ => Arc::new(TypeDefinition { parameters: vec![], implicit: vec![], body: TypeId::ERROR }),
            };
        }
        let known_variables = self.file.type_variables.len();
        self.file.level += 1;
        let ty = self.scoped(|checker| {
            checker.file.declared_parameters = checker.bind_type_parameters(parameters);
            checker.annotation(body)
        });
        let parameters = std::mem::take(&mut self.file.declared_parameters);
        self.file.level -= 1;
        for (variable, _) in self.file.type_variables.split_off(known_variables) {
            let message = format!("the type variable `{variable}` is not a parameter of `{}`", name.name);
            self.report(
                Diagnostic::error(Code::UnknownType, body.span, message)
                    .hint(format!("write `type {variable} {} = …`", name.name)),
            );
        }
        self.note_declared_layout(ty);
        let mut implicit = Vec::new();
        self.program.types.generalise(ty, self.file.level, &mut implicit);
        if parameters.is_empty() {
            self.program.types.name(ty, name.name);
        }
        Arc::new(TypeDefinition { parameters, implicit, body: ty })
    }

    fn written_row(&mut self, row: &ast::Row, is_variant: bool) -> TypeId {
        let declare = |field: &ast::Field| Declared {
            name: field.name,
            ty: field.ty.as_ref().map_or(UNIT, |ty| self.annotation(ty)),
            annotation: ast::attribute(&field.attributes, "annot")
                .map(|annot| annot.value.as_deref().unwrap_or("").trim().into()),
        };
        let fields: Vec<Declared> = row.fields.iter().map(declare).collect();
        if !self.check_distinct(fields.iter().map(|field| field.name), Code::RepeatedField, "name") {
            return TypeId::ERROR;
        }
        if fields.is_empty() {
            return UNIT;
        }
        row.fields.iter().for_each(|field| self.check_member_attributes(&field.attributes));
        let is_tree = self.is_tree_layout(&row.attributes);
        let row = self.declared_row(&fields, is_tree).into();
        if is_variant {
            self.warn_of_lookalike(&fields);
        }
        self.program.types.add(if is_variant { Type::Variant(row) } else { Type::Record(row) })
    }

    fn is_tree_layout(&mut self, attributes: &[Attribute]) -> bool {
        self.check_type_attributes(attributes);
        let Some(attribute) = ast::attribute(attributes, "layout") else { return self.has(Rule::TreeLayoutByDefault) };
        let value = attribute.value.as_deref().unwrap_or_default().trim();
        if !matches!(value, "comb" | "tree") {
            let message = format!("there is no layout named `{value}`, so this type has the default layout");
            self.report(
                Diagnostic::warning(Code::UnknownLayout, attribute.span, message)
                    .hint("the layouts are `comb` and `tree`"),
            );
            return self.has(Rule::TreeLayoutByDefault);
        }
        value == "tree"
    }

    /// A comb keeps the order of declaration; a tree is sorted by name.
    pub(super) fn declared_row(&mut self, fields: &[Declared], is_tree: bool) -> Row {
        let mut sorted: Vec<usize> = (0..fields.len()).collect();
        sorted.sort_by_key(|&position| fields[position].name.name);
        let mut leaves = vec![(0, None); fields.len()];
        for (index, &position) in sorted.iter().enumerate() {
            leaves[if is_tree { index } else { position }] = (index, fields[position].annotation);
        }
        let row = Row {
            fields: sorted
                .iter()
                .map(|&position| (Label::Name(fields[position].name.name), fields[position].ty))
                .collect(),
            layout: self.program.types.add_layout(Some(Layout::new(is_tree, leaves))),
        };
        if self.has(Rule::CombsOfRows) {
            let mut order: Vec<usize> = (0..fields.len()).collect();
            order.sort_by_key(|&index| sorted[index]);
            self.program.types.note_declared_order(&row, order);
        }
        self.note_row(&row, fields);
        row
    }

    fn written_union(&mut self, members: &[ast::Type], attributes: &[Attribute], span: Span) -> TypeId {
        let members = self.annotations(members);
        if let [only] = members[..] {
            return only;
        }
        let is_tree = self.is_tree_layout(attributes);
        if let Some(variant) = self.old_discriminated_union(&members, is_tree, span) {
            return variant;
        }
        let row = self.numbered_row(&members, attributes);
        self.program.types.add(Type::Variant(row.into()))
    }

    fn numbered_row(&mut self, types: &[TypeId], attributes: &[Attribute]) -> Row {
        let layout =
            Layout::new(self.is_tree_layout(attributes), (0..types.len()).map(|index| (index, None)).collect());
        Row { layout: self.program.types.add_layout(Some(layout)), ..self.program.types.numbered(types, false) }
    }

    /// `(a, "x", b, "y") michelson_pair` and its like: two types, each with the annotation that it gets.
    fn michelson_row(&mut self, name: Name, arguments: &[ast::Type], span: Span) -> TypeId {
        let arguments = match arguments {
            [ast::Type { kind: TypeKind::Tuple(components, _), .. }] => components,
            _ => arguments,
        };
        let text = |ty: &ast::Type| match &ty.kind {
            TypeKind::Literal(Literal::String(text)) => Some(Name::new(text)),
            _ => None,
        };
        let [left, left_name, right, right_name] = arguments else { return self.misused_michelson_row(name, span) };
        let (Some(left_name), Some(right_name)) = (text(left_name), text(right_name)) else {
            return self.misused_michelson_row(name, span);
        };
        let sides = [(self.annotation(left), left_name), (self.annotation(right), right_name)];
        self.annotated_sides(name == "michelson_or", sides)
    }

    pub(super) fn annotated_sides(&mut self, is_variant: bool, sides: [(TypeId, Name); 2]) -> TypeId {
        let [(left, left_name), (right, right_name)] = sides;
        let (labels, kind): (_, fn(Arc<Row>) -> Type) = match is_variant {
            false => ([Label::Index(0), Label::Index(1)], Type::Record),
            true => ([Label::Name("M_left".into()), Label::Name("M_right".into())], Type::Variant),
        };
        let fields = Arc::new([(labels[0], left), (labels[1], right)]);
        let layout =
            self.program.types.add_layout(Some(Layout::new(false, vec![(0, Some(left_name)), (1, Some(right_name))])));
        self.program.types.add(kind(Arc::new(Row { fields, layout })))
    }

    fn misused_michelson_row(&mut self, name: Name, span: Span) -> TypeId {
        let message = format!("`{name}` takes a type, its annotation as a string, another type and its annotation");
        self.report(Diagnostic::error(Code::TypeArity, span, message));
        TypeId::ERROR
    }
}
