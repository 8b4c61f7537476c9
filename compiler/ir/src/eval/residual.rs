use super::{Closure, Patch, case_of, fields_of};
use crate::{Binding, ExprId, ExprKind, Literal, Pattern, Prim, Program, Ty, TypeKind, Var};
use micheline::identity::Address;
use michelson::{Mode, Value};
use rustc_hash::FxHashMap;
use source::{Code, Diagnostic, Span, recurse};
use std::sync::Arc;

/// Turns a value back into a closed expression. What its closures captured is bound once, at the top, much as a
/// contract's declarations stand before its code.
pub struct Residual<'a> {
    /// The program that the value came from, or a copy. It gains nodes, and the patches that the closures carry.
    program: &'a mut Program,
    span: Span,
    bindings: Vec<Binding>,
    /// For each variable of the source, the values that it had and the variables that now hold them.
    held: FxHashMap<Var, Vec<(Value, Var)>>,
    /// What each patch has replaced.
    pub replaced: Vec<Patch>,
}

impl<'a> Residual<'a> {
    pub fn new(program: &'a mut Program, span: Span) -> Residual<'a> {
        Residual { program, span, bindings: vec![], held: FxHashMap::default(), replaced: vec![] }
    }

    pub fn closed(&mut self, value: &Value, ty: Ty) -> Result<ExprId, Box<Diagnostic>> {
        let body = self.expression(value, ty);
        self.held.clear();
        let bindings = std::mem::take(&mut self.bindings);
        Ok(self.let_in(bindings, body?))
    }

    fn let_in(&mut self, bindings: Vec<Binding>, body: ExprId) -> ExprId {
        let (ty, span) = (self.program[body].ty, self.program[body].span);
        if bindings.is_empty() { body } else { self.program.add(ExprKind::Let(bindings, body), ty, span) }
    }

    fn closure(&mut self, closure: &Closure) -> Result<ExprId, Box<Diagnostic>> {
        if let Some(patch) =
            closure.patch.as_ref().filter(|patch| self.replaced.iter().all(|done| done.target != patch.target))
        {
            let kind = std::mem::replace(&mut self.program[patch.target].kind, patch.kind.clone());
            self.replaced.push(Patch { target: patch.target, kind });
        }
        let mut aliases = vec![];
        for (var, value) in &closure.captured {
            let holder = self.hold(*var, value)?;
            if holder != *var {
                aliases.push(Binding { pattern: Pattern::Var(*var), value: self.program.read(holder, self.span) });
            }
        }
        Ok(self.let_in(aliases, closure.lambda))
    }

    fn hold(&mut self, var: Var, value: &Value) -> Result<Var, Box<Diagnostic>> {
        if let Some((_, holder)) = self.held.get(&var).into_iter().flatten().find(|(held, _)| held == value) {
            return Ok(*holder);
        }
        let info = self.program[var].clone();
        let expression = recurse(|| self.expression(value, info.ty))?;
        let holder = if self.held.contains_key(&var) { self.program.var(info.name, info.ty, info.span) } else { var };
        self.program[holder] = info;
        self.held.entry(var).or_default().push((value.clone(), holder));
        self.bindings.push(Binding { pattern: Pattern::Var(holder), value: expression });
        Ok(holder)
    }

    fn expression(&mut self, value: &Value, ty: Ty) -> Result<ExprId, Box<Diagnostic>> {
        if let Some(closure) = Closure::of(value) {
            let function = self.closure(closure)?;
            return Ok(if self.program[function].ty == ty {
                function
            } else {
                self.program.add(ExprKind::Coerce(function), ty, self.span)
            });
        }
        let span = self.span;
        let uncopyable = || {
            let message = "this function cannot be compiled: it uses a ticket, an operation or a value of the test runner from outside";
            Box::new(Diagnostic::error(Code::Uncapturable, span, message))
        };
        let prim = |prim, args| ExprKind::Prim { prim, name: None, args };
        let shape = self.program.types[ty].clone();
        let mut part = |value: &Value, ty: Ty| recurse(|| self.expression(value, ty));
        let mut entries = |map: &michelson::Map, key: Ty, value: Ty| -> Result<ExprKind, Box<Diagnostic>> {
            let entry = |(k, v): (&Value, &Value)| Ok((part(k, key)?, part(v, value)?));
            map.iter().map(entry).collect::<Result<_, _>>().map(ExprKind::Entries)
        };
        let kind = match (shape, value) {
            (TypeKind::Opaque(..), _) | (_, Value::Ticket(_) | Value::Operation(_)) => return Err(uncopyable()),
            (TypeKind::Record(row), _) => {
                let fields = fields_of(&row, value).ok_or_else(uncopyable)?.into_iter().zip(row.fields.iter());
                ExprKind::Record(fields.map(|(value, field)| part(value, field.ty)).collect::<Result<_, _>>()?)
            }
            (TypeKind::Variant(row), _) => {
                let (index, payload) = case_of(&row, value).ok_or_else(uncopyable)?;
                ExprKind::Construct { index: index as u32, payload: part(payload, row.fields[index].ty)? }
            }
            (TypeKind::Option(inner), Value::Option(Some(value))) => prim(Prim::Some, vec![part(value, inner)?]),
            (TypeKind::Option(_), _) => prim(Prim::None, vec![]),
            (TypeKind::List(item) | TypeKind::Set(item), _) => ExprKind::Elements(
                super::layout::items(value).map(|value| part(&value, item)).collect::<Result<_, _>>()?,
            ),
            (TypeKind::Map(key, value), Value::Map(map)) => entries(map, key, value)?,
            (TypeKind::BigMap(key, value), Value::BigMap(map)) => entries(&map.contents(), key, value)?,
            (TypeKind::Contract(_), Value::Contract(address)) => return Ok(self.contract(*address, ty)),
            (_, Value::SaplingState(_)) => prim(Prim::SaplingEmptyState, vec![]),
            _ => ExprKind::Literal(literal(value)),
        };
        Ok(self.program.add(kind, ty, span))
    }

    /// A contract cannot be pushed, so it is looked up again.
    fn contract(&mut self, address: Address, ty: Ty) -> ExprId {
        let (program, span) = (&mut *self.program, self.span);
        let prim = |prim, operand| ExprKind::Prim { prim, name: None, args: vec![operand] };
        let address = program.add(ExprKind::Literal(Literal::String(address.to_string().into())), Ty::ADDRESS, span);
        let optional = program.types.intern(TypeKind::Option(ty));
        let (option, payload) =
            (program.add(prim(Prim::Contract, address), optional, span), program.var(None, ty, span));
        let (none, some) = (program.add(prim(Prim::Failwith, address), ty, span), program.read(payload, span));
        program.add(ExprKind::MatchOption { option, none, payload, some }, ty, span)
    }
}

fn literal(value: &Value) -> Literal {
    match value {
        Value::Unit => Literal::Unit,
        Value::Bool(truth) => Literal::Bool(*truth),
        Value::Int(number) | Value::Nat(number) | Value::Timestamp(number) => Literal::Int(number.clone()),
        Value::Mutez(amount) => Literal::Int((*amount).into()),
        Value::String(text) => Literal::String(text.clone()),
        Value::Bytes(bytes) => Literal::Bytes(bytes.clone()),
        _ => Literal::Data(Arc::new(value.to_node(Mode::Optimised))),
    }
}
