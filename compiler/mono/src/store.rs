//! The primitives of the library's `Store`, which turn a record type into the keys of a big map.

use crate::Lowering;
use ir::{ExprId, ExprKind, Literal, Prim, Ty, TypeKind, Types};
use michelson::Type;
use michelson::limits::MAX_TYPE_NODES;
use source::{Code, Diagnostic, Name, Span, recurse};
use std::collections::BTreeMap;

/// The fields of a store, each with its Michelson type in a spelling that keeps the names of its parts.
///
/// Stores on chain hold a hash of this, so the spelling must never change.
pub struct StoreLayout(pub BTreeMap<Name, String>);

impl StoreLayout {
    pub fn of(types: &Types, record: Ty, span: Span) -> Result<StoreLayout, Diagnostic> {
        let fault = |message: String| Diagnostic::error(Code::InvalidStore, span, message);
        let unnamed = || {
            fault("a store is described by a record type, and this is not one".into())
                .hint("if its type is not known here, annotate it")
        };
        let TypeKind::Record(row) = &types[record] else { return Err(unnamed()) };
        let spell = |field: &ir::Field| {
            let name = field.name.ok_or_else(unnamed)?;
            let ty = types.annotated(field.ty).filter(|ty| ty.is_pushable() && ty.nodes() <= MAX_TYPE_NODES);
            ty.map(|ty| (name, spelling(&ty))).ok_or_else(|| {
                fault(format!("the field `{name}` cannot be packed into a store"))
                    .hint("keep big maps, tickets, contracts and operations out of it")
            })
        };
        row.fields.iter().map(spell).collect::<Result<_, _>>().map(StoreLayout)
    }

    /// What the store's empty key holds.
    pub fn hash(&self) -> [u8; 20] {
        let mut lines: Vec<String> = self.0.iter().map(|(name, ty)| format!("{name} {ty}\n")).collect();
        lines.sort();
        micheline::identity::blake2b_160(lines.concat().as_bytes())
    }
}

fn spelling(ty: &Type) -> String {
    let field = ty.field().map(|name| format!(" %{name}")).unwrap_or_default();
    let arguments: String = ty.args().iter().map(|argument| format!(" {}", recurse(|| spelling(argument)))).collect();
    format!("({}{field}{arguments})", ty.prim().name())
}

impl Lowering<'_> {
    /// The name of the field that `fun fields -> fields.name` selects.
    pub(crate) fn store_field(&self, selector: ExprId, span: Span) -> Result<ExprKind, Diagnostic> {
        let program = &self.program;
        let selected = || {
            let ExprKind::Lambda { param, body, .. } = program[selector].kind else { return None };
            let ExprKind::Field { record, index } = program[body].kind else { return None };
            let field = program.types.row(program[param].ty)?.fields[index as usize];
            let is_of_parameter = matches!(program[record].kind, ExprKind::Var(var) if var == param);
            if is_of_parameter { field.name } else { None }
        };
        selected().map(|name| ExprKind::Literal(Literal::String(name.as_str().into()))).ok_or_else(|| {
            Diagnostic::error(
                Code::InvalidStore,
                program[selector].span.or(span),
                "this does not name one field of the store",
            )
            .hint("write the function out, as `fun fields -> fields.name` or `fields => fields.name`")
        })
    }

    /// The hash of the record type in an option.
    pub(crate) fn store_layout(&self, option: ExprId, span: Span) -> Result<ExprKind, Diagnostic> {
        let TypeKind::Option(record) = self.program.types[self.type_of(option)] else {
            return Err(Diagnostic::internal(span, "a store's layout is asked of an option"));
        };
        Ok(ExprKind::Literal(Literal::Bytes(StoreLayout::of(&self.program.types, record, span)?.hash().into())))
    }

    /// The big map of type `ty` that holds a record.
    pub(crate) fn store_entries(&mut self, record: ExprId, ty: Ty, span: Span) -> Result<ExprKind, Diagnostic> {
        let record_type = self.type_of(record);
        let hash = StoreLayout::of(&self.program.types, record_type, span)?.hash();
        let names: Vec<Name> = self
            .program
            .types
            .row(record_type)
            .iter()
            .flat_map(|row| row.fields.iter().filter_map(|field| field.name))
            .collect();
        let key = |this: &mut Self, name: &str| this.constant(Literal::String(name.into()), Ty::STRING, span);
        let (mut bindings, mut entries) =
            (vec![], vec![(key(self, ""), self.constant(Literal::Bytes(hash.into()), Ty::BYTES, span))]);
        for (name, var) in names.into_iter().zip(self.unpack(record, &mut bindings)) {
            let value = self.program.read(var, span);
            entries.push((key(self, &name), self.prim(Prim::Pack, vec![value], Ty::BYTES, span)));
        }
        Ok(ExprKind::Let(bindings, self.program.add(ExprKind::Entries(entries), ty, span)))
    }
}
