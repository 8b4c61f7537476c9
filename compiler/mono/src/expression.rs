//! Expressions, but for those with a module of their own.

use crate::Lowering;
use ir::{Binding, ExprId, ExprKind as Ir, Pattern, Prim, Ty, TypeKind};
use source::{Diagnostic, Span};
use typer::tree::{Element, Expr, ExprKind, SOME};
use typer::types::Label;

impl<'p> Lowering<'p> {
    pub(crate) fn expr(&mut self, expr: &'p Expr) -> ExprId {
        source::recurse(|| self.lower_expr(expr))
    }

    fn lower_expr(&mut self, expr: &'p Expr) -> ExprId {
        let (ty, span) = (self.ty(expr.ty), self.place(expr.span));
        let kind = match &expr.kind {
            ExprKind::Literal(literal) => return self.literal(literal, ty, span),
            ExprKind::Variable(id, types) => {
                return match self.expansion(*id) {
                    Some(definition) => self.expand(*id, definition, types, vec![], span),
                    None => self.variable(*id, types, ty, span),
                };
            }
            ExprKind::Record(fields) => {
                let mut placed: Vec<(u32, ExprId)> = fields
                    .iter()
                    .enumerate()
                    .map(|(index, field)| (self.types.position(ty, index), self.expr(field)))
                    .collect();
                placed.sort_unstable_by_key(|field| field.0);
                Ir::Record(placed.into_iter().map(|field| field.1).collect())
            }
            ExprKind::Select(record, label) => {
                let record = self.expr(record);
                Ir::Field { record, index: self.types.position_of(self.type_of(record), *label) }
            }
            ExprKind::Update(record, changes) => return self.update(record, changes, span),
            ExprKind::Construct(tag, payload) => return self.construct(*tag, payload, ty, span),
            ExprKind::List(elements) => return self.list(elements, ty, span),
            ExprKind::Empty if ty == Ty::UNIT => return self.unit(span),
            ExprKind::Empty => Ir::Elements(vec![]),
            ExprKind::Function(parameter, body) => return self.function(None, parameter, body, span),
            ExprKind::Call(function, arguments) => return self.call(function, arguments, span),
            ExprKind::Unary(operator, operand) => return self.unary(*operator, operand, ty, span),
            ExprKind::Binary(operator, left, right) => return self.binary(*operator, left, right, ty, span),
            ExprKind::Coerce(value, coercion) => {
                let value = self.expr(value);
                return self.coerce(value, coercion, ty, span);
            }
            ExprKind::If(condition, yes, no) => {
                Ir::If { condition: self.expr(condition), then: self.expr(yes), otherwise: self.expr(no) }
            }
            ExprKind::Match(subject, arms) => return self.match_expr(subject, arms, ty, span),
            ExprKind::Block(bindings, tail) => return self.block(bindings, tail),
            ExprKind::Assign(id, value) => {
                let (value, target) = (self.expr(value), self.variable(*id, &[], ty, span));
                match self.program[target].kind {
                    Ir::Var(var) => Ir::Assign(var, value),
                    _ => return self.fail(Diagnostic::internal(span, "an assignment has no variable"), ty),
                }
            }
            ExprKind::While(condition, body) => Ir::While { condition: self.expr(condition), body: self.expr(body) },
            ExprKind::Each(pattern, collection, body) => {
                let (collection, item_type, mut bindings) = (self.expr(collection), self.ty(pattern.ty), Vec::new());
                let item = self.receive(pattern, item_type, &mut bindings);
                let body = self.expr(body);
                Ir::ForEach { item, collection, body: self.let_in(bindings, body) }
            }
            ExprKind::Labelled(exit, body) => {
                let label = self.program.label();
                self.labels.insert(*exit, label);
                Ir::Block(label, self.expr(body))
            }
            ExprKind::Exit(exit, value) => match self.labels.get(exit) {
                Some(&label) => Ir::Exit(label, self.expr(value)),
                None => return self.fail(Diagnostic::internal(span, "a jump has no target"), ty),
            },
            ExprKind::Unreachable => return self.unreachable(ty, span),
            ExprKind::External(name, arguments) => return self.external(*name, arguments, ty, span),
            ExprKind::Michelson { code, is_function, arguments } => {
                return self.michelson(code, *is_function, arguments, ty, span);
            }
            ExprKind::FileText(file) => Ir::Literal(ir::Literal::String(self.text_of(*file))),
            ExprKind::Originator(code) => return self.originator(code, ty, span),
            ExprKind::OriginatorOf(contract) => return self.originator_of(contract, ty, span),
            ExprKind::ContractOf(contract) => return self.contract_of(contract, ty, span),
            ExprKind::Error => return self.fail(Diagnostic::internal(span, "an expression in error was lowered"), ty),
        };
        self.program.add(kind, ty, span)
    }

    fn construct(&mut self, tag: usize, payload: &'p Expr, ty: Ty, span: Span) -> ExprId {
        let payload = self.expr(payload);
        match self.program.types[ty] {
            TypeKind::Option(_) if tag == SOME => self.prim(Prim::Some, vec![payload], ty, span),
            TypeKind::Option(_) => {
                // `None e` may be written, and `e` still runs.
                let mut bindings = Vec::new();
                self.atom(payload, &mut bindings);
                let none = self.prim(Prim::None, vec![], ty, span);
                self.let_in(bindings, none)
            }
            _ => self.program.add(Ir::Construct { index: self.types.position(ty, tag), payload }, ty, span),
        }
    }

    /// Unlike the fields of a new record, those of an update are evaluated in the order written.
    fn update(&mut self, record: &'p Expr, changes: &'p [(Vec<Label>, Expr)], span: Span) -> ExprId {
        let mut bindings = Vec::new();
        let record = self.expr(record);
        let mut record = self.atom(record, &mut bindings);
        // Updates directly within each other take linear time in the back end.
        for (path, value) in changes {
            if path.len() > 1 {
                record = self.atom(record, &mut bindings);
            }
            let value = self.expr(value);
            let value = self.atom(value, &mut bindings);
            record = self.update_at(record, path, value, span);
        }
        self.let_in(bindings, record)
    }

    fn update_at(&mut self, record: ExprId, path: &[Label], mut value: ExprId, span: Span) -> ExprId {
        let mut records = vec![record];
        for &label in &path[..path.len().saturating_sub(1)] {
            let outer = records[records.len() - 1];
            records.push(self.field(outer, self.types.position_of(self.type_of(outer), label), span));
        }
        for (&record, &label) in records.iter().zip(path).rev() {
            let ty = self.type_of(record);
            value = self.program.add(Ir::Update { record, index: self.types.position_of(ty, label), value }, ty, span);
        }
        value
    }

    /// Built from its end, as its elements are evaluated.
    fn list(&mut self, elements: &'p [Element], ty: Ty, span: Span) -> ExprId {
        let values: Vec<ExprId> = elements.iter().map(|element| self.expr(&element.value)).collect();
        let Some(last_spread) = elements.iter().rposition(|element| element.is_spread) else {
            return self.program.add(Ir::Elements(values), ty, span);
        };
        let (mut list, before) = match last_spread + 1 == elements.len() {
            true => (values[last_spread], last_spread),
            false => (self.program.add(Ir::Elements(values[last_spread + 1..].to_vec()), ty, span), last_spread + 1),
        };
        let mut bindings = Vec::new();
        for index in (0..before).rev() {
            if elements[index].is_spread || before > 1 {
                list = self.atom(list, &mut bindings);
            }
            list = if elements[index].is_spread {
                let empty = self.program.add(Ir::Elements(vec![]), ty, span);
                let reversed = self.reverse_onto(values[index], empty, span);
                self.reverse_onto(reversed, list, span)
            } else {
                self.prim(Prim::Cons, vec![values[index], list], ty, span)
            };
        }
        self.let_in(bindings, list)
    }

    fn reverse_onto(&mut self, collection: ExprId, tail: ExprId, span: Span) -> ExprId {
        let (ty, mut bindings) = (self.type_of(tail), Vec::new());
        let collection = self.atom(collection, &mut bindings);
        let list = self.store(tail, &mut bindings);
        self.program[list].mutable = true;
        let item_type = self.item_type(ty);
        let item = self.program.var(None, item_type, span);
        let operands = vec![self.program.read(item, span), self.program.read(list, span)];
        let longer = self.prim(Prim::Cons, operands, ty, span);
        let body = self.program.add(Ir::Assign(list, longer), Ty::UNIT, span);
        let value = self.program.add(Ir::ForEach { item, collection, body }, Ty::UNIT, span);
        bindings.push(Binding { pattern: Pattern::Ignore, value });
        let result = self.program.read(list, span);
        self.let_in(bindings, result)
    }
}
