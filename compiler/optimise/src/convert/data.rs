//! Literals, records, constructors and primitives.

use super::{Converter, Flow, Stop};
use crate::graph::{LoopKind, Op, Snippet, Stmt, Vals};
use crate::types::TypeRef;
use crate::value::{Def, Val};
use ir::{Effect, ExprId, ExprKind, Layout, Literal, Prim, Row, Side};
use micheline::Node;
use michelson::Value;
use source::{Diagnostic, Name, Span};
use std::collections::BTreeMap;
use std::ops::Range;

/// The bytes of a loop that copies a map into a big map.
const COPYING_LOOP: usize = 24;

impl<'a> Converter<'a> {
    pub(super) fn literal(&mut self, literal: &Literal, id: ExprId) -> Flow {
        let (ty, span) = (self.type_of(id)?, self.program[id].span);
        let data = match literal {
            Literal::Unit => return Ok(self.graph.unit()),
            Literal::Bool(value) => return Ok(self.graph.bool(*value)),
            Literal::Int(value) => Node::int(value.clone()),
            Literal::Bytes(bytes) => Node::bytes(&**bytes),
            Literal::String(text) => match michelson::literal::from_string(text, &self.graph.types[ty]) {
                Ok(Value::String(_)) | Err(_) => Node::string(&**text).at(span),
                Ok(value) => self.graph.spelled(&value, ty),
            },
            Literal::Data(data) => return self.data(data, ty, span),
        };
        Ok(self.graph.atom(ty, data))
    }

    fn data(&mut self, data: &Node, ty: TypeRef, span: Span) -> Flow {
        let full = &self.graph.types[ty];
        match michelson::check_data(data, full) {
            Ok(value) if !self.graph.types.has_lambda(ty) || !full.is_pushable() => self.computed(&value, ty, span),
            _ => Ok(self.graph.atom(ty, data.clone())),
        }
    }

    /// A value that may hold big maps, which no `PUSH` can make.
    fn computed(&mut self, value: &Value, ty: TypeRef, span: Span) -> Flow {
        if let Some(constant) = self.graph.constant(value, ty) {
            return Ok(constant);
        }
        let [first, second] = self.graph.types.args(ty);
        let mut part = |value: &Value, ty: TypeRef| source::recurse(|| self.computed(value, ty, span));
        let def = match value {
            Value::Pair(halves) => Def::Pair(part(&halves.0, first)?, part(&halves.1, second)?),
            Value::Option(Some(payload)) => Def::Some(part(payload, first)?),
            Value::Left(payload) => Def::Left(part(payload, first)?),
            Value::Right(payload) => Def::Right(part(payload, second)?),
            Value::List(items) => {
                let items = items.iter().map(|item| part(item, first)).collect::<Flow<Vec<Val>>>()?;
                return Ok(self.graph.list(&items, ty));
            }
            Value::Map(_) | Value::BigMap(_) => {
                let map = match value {
                    Value::BigMap(map) => map.contents(),
                    Value::Map(map) => (**map).clone(),
                    _ => michelson::Map::default(),
                };
                let entries = map.iter().map(|(key, value)| Ok((part(key, first)?, part(value, second)?)));
                let entries = entries.collect::<Flow<Vec<_>>>()?;
                return Ok(self.filled(&entries, ty, span));
            }
            _ => return Err(crate::not_capturable(&self.graph.types[ty], span).into()),
        };
        Ok(self.graph.float(ty, def))
    }

    pub(super) fn global_constant(&mut self, hash: Name, id: ExprId) -> Flow {
        let data = Node::prim(micheline::Prim::HConstant, [Node::string(hash.as_str())]).at(self.program[id].span);
        let ty = self.type_of(id)?;
        Ok(self.graph.atom(ty, data))
    }

    pub(super) fn elements(&mut self, items: &[ExprId], id: ExprId) -> Flow {
        let (items, ty) = (self.values(items)?, self.type_of(id)?);
        if self.graph.types.is(ty, micheline::Prim::TList) {
            return Ok(self.graph.list(&items, ty));
        }
        let present = self.graph.bool(true);
        let entries: Vec<(Val, Val)> = items.iter().map(|&item| (item, present)).collect();
        Ok(self.filled(&entries, ty, self.program[id].span))
    }

    pub(super) fn entries(&mut self, entries: &[(ExprId, ExprId)], id: ExprId) -> Flow {
        let operands: Vec<ExprId> = entries.iter().flat_map(|&(key, value)| [key, value]).collect();
        let (values, ty) = (self.values(&operands)?, self.type_of(id)?);
        let entries: Vec<(Val, Val)> = values.chunks(2).map(|entry| (entry[0], entry[1])).collect();
        Ok(self.filled(&entries, ty, self.program[id].span))
    }

    /// A set, a map or a big map. The entries up to the first that is no constant make one literal.
    fn filled(&mut self, entries: &[(Val, Val)], ty: TypeRef, span: Span) -> Val {
        let is_set = self.graph.types.is(ty, micheline::Prim::TSet);
        let plain = self.plain_map(ty, entries);
        let (mut sorted, mut taken) = (BTreeMap::new(), 0);
        while let Some(&(key, value)) = entries.get(taken)
            && self.graph.types[plain].is_pushable()
            && self.graph.is_constant(value)
            && let Some(known) = self.graph.known_value(key)
        {
            sorted.insert(known, (key, value));
            taken += 1;
        }
        let items = sorted.into_values().map(|(key, value)| match is_set {
            true => self.graph.data(key),
            false => Node::prim(micheline::Prim::DElt, [self.graph.data(key), self.graph.data(value)]),
        });
        let literal = Node::seq(items.collect::<Vec<Node>>());
        let mut collection =
            if taken == 0 { self.graph.float(ty, Def::Empty) } else { self.graph.atom(plain, literal) };
        if taken > 0 && plain != ty {
            collection = self.copied_into_big_map(collection, ty, span);
        }
        for &(key, value) in &entries[taken..] {
            let value = if is_set { value } else { self.graph.some(value) };
            collection = self.emit(Op::prim(Prim::Update), &[key, value, collection], ty, span);
        }
        collection
    }

    /// For a big map with enough constant entries that a loop over them is shorter, the type of a map like it.
    fn plain_map(&mut self, ty: TypeRef, entries: &[(Val, Val)]) -> TypeRef {
        let is_constant = |&&(key, value): &&(Val, Val)| self.graph.is_constant(key) && self.graph.is_constant(value);
        let count = entries.iter().take_while(is_constant).count();
        let [key, value] = self.graph.types.args(ty).map(|arg| self.graph.types[arg].clone());
        let pays = count.saturating_sub(1) * (6 + key.size() + value.size()) > COPYING_LOOP;
        if pays && self.graph.types.is(ty, micheline::Prim::TBigMap) {
            self.graph.types.intern(&michelson::Type::map(key, value))
        } else {
            ty
        }
    }

    fn copied_into_big_map(&mut self, map: Val, ty: TypeRef, span: Span) -> Val {
        let [key, value] = self.graph.types.args(ty);
        let entry = self.graph.types.pair(key, value);
        let [entry, before, after] = [entry, ty, ty].map(|ty| self.graph.bound(ty));
        let (key, value) = self.graph.halves(entry);
        let update = Stmt::new(Op::prim(Prim::Update), &[key, self.graph.some(value), before], &[after], span);
        let body = self.graph.block(&[entry, before], vec![update], Some(Vals::from_slice(&[after])));
        let empty = self.graph.float(ty, Def::Empty);
        self.emit(Op::Loop(LoopKind::Iter, body), &[map, empty], ty, span)
    }

    /// The fields or constructors in an expression's type.
    pub(super) fn row(&self, id: ExprId) -> Flow<&'a Row> {
        let expr = &self.program[id];
        Ok(self.program.types.row(expr.ty).ok_or_else(|| Diagnostic::internal(expr.span, "this type has no fields"))?)
    }

    pub(super) fn record(&mut self, fields: &[ExprId], id: ExprId) -> Flow {
        let (values, layout) = (self.values(fields)?, self.row(id)?.layout);
        self.type_of(id)?;
        let record = layout.join(values.into_vec(), |left, right| self.graph.pair(left, right));
        Ok(record.unwrap_or_else(|| self.graph.unit()))
    }

    fn path(&self, id: ExprId, index: u32) -> Flow<Vec<Side>> {
        let row = self.row(id)?;
        Ok(row.layout.path(row.fields.len(), index as usize))
    }

    pub(super) fn field(&mut self, record: ExprId, index: u32) -> Flow {
        let (mut part, row) = (self.value(record)?, self.row(record)?);
        let mut fields = 0..row.fields.len();
        while fields.len() > 1 {
            let (left, right) = row.layout.split(fields);
            (part, fields) = if left.contains(&(index as usize)) {
                (self.graph.car(part), left)
            } else {
                (self.graph.cdr(part), right)
            };
        }
        Ok(part)
    }

    /// `{ { r with a = x } with b = y }` is built in one go, since each update would otherwise rebuild the pairs of
    /// the record.
    pub(super) fn update(&mut self, mut id: ExprId) -> Flow {
        let (row, mut changes) = (self.row(id)?, Vec::new());
        while let ExprKind::Update { record, index, value } = self.program[id].kind {
            changes.push((index as usize, self.value(value)?));
            id = record;
        }
        changes.sort_by_key(|&(index, _)| index);
        let record = self.value(id)?;
        Ok(self.updated(record, row.layout, 0..row.fields.len(), &changes))
    }

    /// `changes` are sorted by field, and of two for one field the first counts.
    fn updated(&mut self, part: Val, layout: Layout, fields: Range<usize>, changes: &[(usize, Val)]) -> Val {
        match changes {
            [] => return part,
            [(_, value), ..] if fields.len() == 1 => return *value,
            _ => {}
        }
        let ((left, right), (first, second)) = (layout.split(fields), self.graph.halves(part));
        let (within_left, within_right) = changes.split_at(changes.partition_point(|&(index, _)| index < left.end));
        let first = self.updated(first, layout, left, within_left);
        let second = source::recurse(|| self.updated(second, layout, right, within_right));
        self.graph.pair(first, second)
    }

    pub(super) fn construct(&mut self, index: u32, payload: ExprId, id: ExprId) -> Flow {
        let (payload, mut ty) = (self.value(payload)?, self.type_of(id)?);
        let mut layers = Vec::new();
        for side in self.path(id, index)? {
            layers.push((side, ty));
            ty = self.graph.types.args(ty)[usize::from(side == Side::Right)];
        }
        Ok(layers.into_iter().rev().fold(payload, |inner, (side, ty)| {
            self.graph.float(ty, if side == Side::Left { Def::Left(inner) } else { Def::Right(inner) })
        }))
    }

    pub(super) fn primitive(&mut self, prim: Prim, name: Option<Name>, operands: &[ExprId], id: ExprId) -> Flow {
        let (args, span) = (self.values(operands)?, self.program[id].span);
        if let Prim::Failwith | Prim::Never = prim {
            self.stmts.push(Stmt::new(Op::prim(prim), &args, &[], span));
            return Err(Stop::Ended);
        }
        let ty = self.type_of(id)?;
        let def = match (prim, &args[..]) {
            (Prim::None, _) => Def::None,
            (Prim::Nil, _) => Def::Nil,
            (Prim::EmptySet | Prim::EmptyMap | Prim::EmptyBigMap, _) => Def::Empty,
            (Prim::Some, &[payload]) => Def::Some(payload),
            (Prim::Cons, &[head, tail]) => Def::Cons(head, tail),
            (Prim::GetAndUpdate | Prim::ReadTicket, _) => {
                return Ok(self.emit_two(Op::prim(prim), &args, ty, span));
            }
            (Prim::Emit, _) => {
                let op = michelson::Op::Emit(name, self.program.types.annotated(self.program[operands[0]].ty));
                let snippet = Snippet { size: op.size(), op, effect: Effect::Fresh, fails: false, names_self: false };
                let op = self.graph.add_snippet(snippet);
                return Ok(self.emit(op, &args, ty, span));
            }
            _ => return Ok(self.emit(Op::Prim(prim, name), &args, ty, span)),
        };
        Ok(self.graph.float(ty, def))
    }

    /// Emits an instruction with two results, and gives their pair.
    pub(super) fn emit_two(&mut self, op: Op, args: &[Val], pair: TypeRef, span: Span) -> Val {
        let results = self.graph.types.args(pair).map(|ty| self.graph.bound(ty));
        self.stmts.push(Stmt::new(op, args, &results, span));
        self.graph.pair(results[0], results[1])
    }
}
