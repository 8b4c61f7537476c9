//! The library's primitives.

use crate::Lowering;
use ir::{ExprId, ExprKind, Literal, Prim, Script, Ty, TypeKind};
use source::{Code, Diagnostic, Name, Span};
use std::sync::Arc;
use typer::tree::Expr;

impl<'p> Lowering<'p> {
    pub(crate) fn external(&mut self, name: Name, arguments: &'p [Expr], ty: Ty, span: Span) -> ExprId {
        if let ("LITERAL" | "OF_LIST", [list, fallback]) = (name.as_str(), arguments) {
            let list = self.expr(list);
            return self.collection(list, name == "LITERAL", ty, span).unwrap_or_else(|| {
                let fallback = self.expr(fallback);
                self.apply(fallback, list, span)
            });
        }
        let args: Vec<ExprId> = arguments.iter().map(|argument| self.expr(argument)).collect();
        let kind = match (name.as_str(), &args[..]) {
            ("COERCE", &[value]) => return self.retype(value, ty),
            ("RESHAPE", &[value]) => return self.reshape(value, ty, span),
            ("MAP", &[function, collection]) => {
                let item = self.program.var(None, self.signature(self.type_of(function)).0, span);
                let argument = self.program.read(item, span);
                Ok(ExprKind::Map { item, collection, body: self.apply(function, argument, span) })
            }
            ("CREATE_CONTRACT", &[function, delegate, amount, storage]) => {
                let (parameter, _) = self.signature(self.type_of(function));
                let contract = ir::Contract {
                    parameter,
                    storage: self.type_of(storage),
                    code: self.uncurry(function),
                    views: vec![],
                };
                Ok(ExprKind::CreateContract {
                    script: Script::Source(Arc::new(contract)),
                    args: [delegate, amount, storage],
                })
            }
            ("CONSTANT", &[hash]) if self.is_test && self.known_string(hash).is_none() => {
                Ok(ExprKind::Host { name: "GLOBAL_CONSTANT".into(), args })
            }
            ("CONSTANT", &[hash]) => self
                .static_text(hash, "the hash of a global constant")
                .map(|hash| ExprKind::GlobalConstant(Name::new(&hash))),
            ("SLICE", _) => Ok(self.slice_or_fail(args, ty, span)),
            ("STORE_FIELD", &[selector]) => self.store_field(selector, span),
            ("STORE_LAYOUT", &[option]) => self.store_layout(option, span),
            ("STORE_ENTRIES", &[record]) => self.store_entries(record, ty, span),
            ("SELF", _) => self.named_prim(Prim::SelfContract, &args),
            ("ENTRYPOINT", _) => self.named_prim(Prim::Contract, &args),
            ("EMIT", _) => self.named_prim(Prim::Emit, &args),
            ("VIEW", _) => self.named_prim(Prim::View, &args),
            _ if name.starts_with("TEST_") => Ok(ExprKind::Host { name, args }),
            _ => match Prim::from_name(&name) {
                Some(prim) => Ok(ExprKind::Prim { prim, name: None, args }),
                None => Err(Diagnostic::internal(span, format!("the library names an unknown primitive, `{name}`"))),
            },
        };
        match kind {
            Ok(kind) => self.program.add(kind, ty, span),
            Err(fault) => self.fail(fault, ty),
        }
    }

    /// A primitive whose first argument is part of the instruction.
    fn named_prim(&mut self, prim: Prim, args: &[ExprId]) -> Result<ExprKind, Diagnostic> {
        let (what, example) = match prim {
            Prim::View => ("the name of a view", "get_total"),
            Prim::Emit => ("the tag of an event", "%minted"),
            _ => ("the name of an entrypoint", "%transfer"),
        };
        let (text, span) = (self.static_text(args[0], what)?, self.program[args[0]].span);
        let name = if prim == Prim::View { Some(&*text) } else { text.strip_prefix('%') };
        let is_valid = |name: &&str| {
            name.len() <= 31 && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.%@".contains(&byte))
        };
        let Some(name) = name.filter(is_valid) else {
            let start = if prim == Prim::View { "" } else { "`%` and then " };
            let hint = format!("it is {start}up to 31 letters, digits and `_.%@`, as in \"{example}\"");
            return Err(
                Diagnostic::error(Code::InvalidEntrypoint, span, format!("{text:?} cannot be {what}")).hint(hint)
            );
        };
        let is_default = prim != Prim::View && (name.is_empty() || name == "default" && prim != Prim::Emit);
        Ok(ExprKind::Prim { prim, name: (!is_default).then(|| name.into()), args: args[1..].to_vec() })
    }

    pub(crate) fn static_text(&mut self, expr: ExprId, what: &str) -> Result<Arc<str>, Diagnostic> {
        if let Some(ExprKind::Literal(Literal::String(text))) =
            self.known_string(expr).map(|literal| &self.program[literal].kind)
        {
            return Ok(text.clone());
        }
        if let ExprKind::Var(var) = self.program[expr].kind {
            self.instances.wanted_strings.push(var);
        }
        let message = format!("{what} is part of the code, so it must be known when the contract is compiled");
        Err(Diagnostic::error(Code::NotStatic, self.program[expr].span, message)
            .hint("write it as a string literal, or as a top-level constant"))
    }

    /// A set or map from a list that is written out. In a `literal` the first of two equal keys wins.
    fn collection(&mut self, list: ExprId, first_wins: bool, ty: Ty, span: Span) -> Option<ExprId> {
        let ExprKind::Elements(items) = self.program[list].kind.clone() else { return None };
        if matches!(self.program.types[ty], TypeKind::Set(_)) {
            return Some(self.program.add(ExprKind::Elements(items), ty, span));
        }
        let (mut bindings, mut entries) = (Vec::new(), Vec::with_capacity(items.len()));
        for &item in items.iter().rev() {
            entries.push(match self.program[item].kind {
                ExprKind::Record(ref pair) => {
                    let (key, value) = (pair[0], pair[1]);
                    let value = self.atom(value, &mut bindings);
                    (self.atom(key, &mut bindings), value)
                }
                _ => {
                    let pair = self.unpack(item, &mut bindings);
                    (self.program.read(pair[0], span), self.program.read(pair[1], span))
                }
            });
        }
        if !first_wins {
            entries.reverse();
        }
        let map = self.program.add(ExprKind::Entries(entries), ty, span);
        Some(self.let_in(bindings, map))
    }
}
