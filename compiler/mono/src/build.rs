//! Short ways to build IR.

use crate::Lowering;
use ir::{Binding, ExprId, ExprKind, Literal, Pattern, Prim, Ty, TypeKind, Var};
use source::Span;

impl Lowering<'_> {
    pub(crate) fn type_of(&self, expr: ExprId) -> Ty {
        self.program[expr].ty
    }

    pub(crate) fn constant(&mut self, literal: Literal, ty: Ty, span: Span) -> ExprId {
        self.program.add(ExprKind::Literal(literal), ty, span)
    }

    pub(crate) fn unit(&mut self, span: Span) -> ExprId {
        self.constant(Literal::Unit, Ty::UNIT, span)
    }

    pub(crate) fn prim(&mut self, prim: Prim, args: Vec<ExprId>, ty: Ty, span: Span) -> ExprId {
        self.program.add(ExprKind::Prim { prim, name: None, args }, ty, span)
    }

    pub(crate) fn failure(&mut self, message: &str, ty: Ty, span: Span) -> ExprId {
        let message = self.constant(Literal::String(message.into()), Ty::STRING, span);
        self.prim(Prim::Failwith, vec![message], ty, span)
    }

    pub(crate) fn unreachable(&mut self, ty: Ty, span: Span) -> ExprId {
        let unit = self.unit(span);
        self.prim(Prim::Failwith, vec![unit], ty, span)
    }

    pub(crate) fn let_in(&mut self, bindings: Vec<Binding>, body: ExprId) -> ExprId {
        if bindings.is_empty() {
            return body;
        }
        let (ty, span) = (self.program[body].ty, self.program[body].span);
        self.program.add(ExprKind::Let(bindings, body), ty, span)
    }

    /// Binds a value to a new variable.
    pub(crate) fn store(&mut self, value: ExprId, bindings: &mut Vec<Binding>) -> Var {
        let var = self.program.var(None, self.program[value].ty, self.program[value].span);
        bindings.push(Binding { pattern: Pattern::Var(var), value });
        var
    }

    /// Evaluates a value now, and gives an expression for it that may be read later, or more than once.
    pub(crate) fn atom(&mut self, value: ExprId, bindings: &mut Vec<Binding>) -> ExprId {
        match self.program[value].kind {
            ExprKind::Literal(_) => value,
            ExprKind::Var(var) if !self.program[var].mutable => value,
            _ => {
                let var = self.store(value, bindings);
                self.program.read(var, self.program[value].span)
            }
        }
    }

    /// Takes a record apart into new variables.
    pub(crate) fn unpack(&mut self, record: ExprId, bindings: &mut Vec<Binding>) -> Vec<Var> {
        let span = self.program[record].span;
        let fields = self.field_types(self.type_of(record));
        let vars: Vec<Var> = fields.into_iter().map(|ty| self.program.var(None, ty, span)).collect();
        bindings.push(Binding { pattern: Pattern::Fields(vars.clone()), value: record });
        vars
    }

    pub(crate) fn field_types(&self, ty: Ty) -> Vec<Ty> {
        self.program.types.row(ty).iter().flat_map(|row| row.fields.iter()).map(|field| field.ty).collect()
    }

    pub(crate) fn field_type(&self, ty: Ty, index: u32) -> Ty {
        self.program.types.row(ty).and_then(|row| row.fields.get(index as usize)).map_or(Ty::UNIT, |field| field.ty)
    }

    pub(crate) fn field(&mut self, record: ExprId, index: u32, span: Span) -> ExprId {
        let ty = self.field_type(self.type_of(record), index);
        self.program.add(ExprKind::Field { record, index }, ty, span)
    }

    /// The argument and the result of a function type.
    pub(crate) fn signature(&self, ty: Ty) -> (Ty, Ty) {
        if let TypeKind::Lambda(from, to) = self.program.types[ty] { (from, to) } else { (Ty::UNIT, Ty::UNIT) }
    }

    /// What a list, a set or an option holds, or a map's pair of key and value.
    pub(crate) fn item_type(&mut self, collection: Ty) -> Ty {
        match self.program.types[collection] {
            TypeKind::List(item) | TypeKind::Set(item) | TypeKind::Option(item) => item,
            TypeKind::Map(key, value) => self.program.types.tuple(&[key, value]),
            _ => Ty::UNIT,
        }
    }

    pub(crate) fn apply(&mut self, function: ExprId, argument: ExprId, span: Span) -> ExprId {
        let (_, result) = self.signature(self.type_of(function));
        self.program.add(ExprKind::Apply { function, argument }, result, span)
    }

    pub(crate) fn lambda(&mut self, itself: Option<Var>, param: Var, body: ExprId, span: Span) -> ExprId {
        let ty = self.program.types.intern(TypeKind::Lambda(self.program[param].ty, self.program[body].ty));
        self.program.add(ExprKind::Lambda { itself, param, body }, ty, span)
    }

    /// The same value at a type of the same shape.
    pub(crate) fn retype(&mut self, value: ExprId, ty: Ty) -> ExprId {
        if self.type_of(value) == ty {
            value
        } else {
            self.program.add(ExprKind::Coerce(value), ty, self.program[value].span)
        }
    }
}
