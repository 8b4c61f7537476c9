//! Checks that an expression is closed and well typed. Types need agree only in their Michelson form.

use crate::{ExprId, ExprKind, Label, Pattern, Prim, Program, Row, Script, Ty, TypeKind, Var};
use michelson::{Op, Type, code_to_node};
use source::{Diagnostic, Span, recurse};

type Checked<T = ()> = Result<T, Diagnostic>;

/// Any fault is the compiler's own.
pub fn check(program: &Program, root: ExprId) -> Checked {
    Checker { program, scope: vec![None; program.var_count()], labels: Vec::new(), function: 0 }.expr(root).map(drop)
}

struct Checker<'a> {
    program: &'a Program,
    /// For each variable in scope, the depth of the function that binds it.
    scope: Vec<Option<usize>>,
    labels: Vec<(Label, Ty)>,
    function: usize,
}

fn ensure(holds: bool, span: Span, fault: &str) -> Checked {
    if holds { Ok(()) } else { Err(Diagnostic::internal(span, format!("in the IR, {fault}"))) }
}

impl<'a> Checker<'a> {
    fn same(&self, expected: Ty, found: Ty, span: Span) -> Checked {
        match [expected, found].map(|ty| self.program.types.michelson(ty)) {
            [Some(expected), Some(found)] if expected != found => {
                ensure(false, span, &format!("`{found}` stands for `{expected}`"))
            }
            _ => Ok(()),
        }
    }

    fn expect(&mut self, id: ExprId, expected: Ty) -> Checked {
        let found = self.expr(id)?;
        self.same(expected, found, self.program[id].span)
    }

    fn with<T>(&mut self, vars: &[Var], inner: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let hidden: Vec<_> = vars.iter().map(|var| self.scope[var.index()].replace(self.function)).collect();
        let result = inner(self);
        vars.iter().zip(hidden).rev().for_each(|(var, old)| self.scope[var.index()] = old);
        result
    }

    fn used(&self, var: Var, span: Span) -> Checked<Ty> {
        let function = self.scope[var.index()];
        ensure(function.is_some(), span, "a variable is out of scope")?;
        ensure(!self.program[var].mutable || function == Some(self.function), span, "a mutable variable is captured")?;
        Ok(self.program[var].ty)
    }

    fn row(&self, ty: Ty, span: Span) -> Checked<&'a Row> {
        self.program.types.row(ty).ok_or_else(|| Diagnostic::internal(span, "in the IR, a type has no fields"))
    }

    fn field(&self, ty: Ty, index: u32, span: Span) -> Checked<Ty> {
        let field = self.row(ty, span)?.fields.get(index as usize);
        field.map(|field| field.ty).ok_or_else(|| Diagnostic::internal(span, "in the IR, a field is missing"))
    }

    /// The arguments of an option, a collection or a function type; the second repeats a single one.
    fn args(&self, ty: Ty, span: Span) -> Checked<(Ty, Ty)> {
        match self.program.types[ty] {
            TypeKind::Option(item) | TypeKind::List(item) | TypeKind::Set(item) => Ok((item, item)),
            TypeKind::Map(first, second) | TypeKind::BigMap(first, second) | TypeKind::Lambda(first, second) => {
                Ok((first, second))
            }
            _ => Err(Diagnostic::internal(span, "in the IR, a type has no arguments")),
        }
    }

    fn expr(&mut self, id: ExprId) -> Checked<Ty> {
        recurse(|| self.node(id))?;
        Ok(self.program[id].ty)
    }

    fn node(&mut self, id: ExprId) -> Checked {
        let (program, crate::Expr { kind, ty, span }) = (self.program, &self.program[id]);
        let (ty, span) = (*ty, *span);
        match kind {
            ExprKind::Var(var) => self.same(ty, self.used(*var, span)?, span),
            ExprKind::Literal(_) | ExprKind::GlobalConstant(_) | ExprKind::MichelsonLambda(_) => Ok(()),
            ExprKind::Elements(items) => items.iter().try_for_each(|&item| self.expect(item, self.args(ty, span)?.0)),
            ExprKind::Entries(entries) => {
                let (key, value) = self.args(ty, span)?;
                entries.iter().try_for_each(|entry| self.expect(entry.0, key).and(self.expect(entry.1, value)))
            }
            ExprKind::Let(bindings, body) => {
                let mut hidden = Vec::new();
                for binding in bindings {
                    let value = self.expr(binding.value)?;
                    let vars = self.pattern(&binding.pattern, value, span)?;
                    hidden.extend(vars.iter().map(|var| (var, self.scope[var.index()].replace(self.function))));
                }
                self.expect(*body, ty)?;
                hidden.into_iter().rev().for_each(|(var, old)| self.scope[var.index()] = old);
                Ok(())
            }
            ExprKind::Lambda { itself, param, body } => {
                let (from, to) = self.args(ty, span)?;
                self.same(from, program[*param].ty, span)?;
                itself.iter().try_for_each(|&itself| self.same(ty, program[itself].ty, span))?;
                let labels = std::mem::take(&mut self.labels);
                self.function += 1;
                self.with(&[*param, itself.unwrap_or(*param)], |this| this.expect(*body, to))?;
                (self.function, self.labels) = (self.function - 1, labels);
                Ok(())
            }
            ExprKind::Apply { function, argument } => {
                let function = self.expr(*function)?;
                let (from, to) = self.args(function, span)?;
                self.expect(*argument, from).and(self.same(ty, to, span))
            }
            ExprKind::Record(values) => {
                let fields = &self.row(ty, span)?.fields;
                ensure(fields.len() == values.len(), span, "a record has the wrong number of fields")?;
                values.iter().zip(fields.iter()).try_for_each(|(&value, field)| self.expect(value, field.ty))
            }
            ExprKind::Field { record, index } => {
                let record = self.expr(*record)?;
                self.same(ty, self.field(record, *index, span)?, span)
            }
            ExprKind::Update { record, index, value } => {
                self.expect(*record, ty)?;
                self.expect(*value, self.field(program[*record].ty, *index, span)?)
            }
            ExprKind::Construct { index, payload } => self.expect(*payload, self.field(ty, *index, span)?),
            ExprKind::Prim { prim, args, .. } => self.primitive(*prim, args, ty, span),
            ExprKind::Michelson { args, .. } | ExprKind::Host { args, .. } => {
                args.iter().try_for_each(|&arg| self.expr(arg).map(drop))
            }
            ExprKind::CreateContract { script, args } => {
                if let Script::Source(contract) = script {
                    self.expect(args[2], contract.storage)?;
                    contract
                        .views
                        .iter()
                        .map(|view| view.code)
                        .chain([contract.code])
                        .try_for_each(|code| self.expr(code).map(drop))?;
                }
                self.expr(args[0]).and(self.expr(args[2])).and(self.expect(args[1], Ty::MUTEZ))
            }
            ExprKind::Coerce(value) => self.expect(*value, ty),
            _ => self.control(kind, ty, span),
        }
    }

    fn pattern(&self, pattern: &'a Pattern, value: Ty, span: Span) -> Checked<&'a [Var]> {
        match pattern {
            Pattern::Ignore => Ok(&[]),
            Pattern::Var(var) => self.same(self.program[*var].ty, value, span).map(|()| std::slice::from_ref(var)),
            Pattern::Fields(vars) => {
                let fields = &self.row(value, span)?.fields;
                ensure(fields.len() == vars.len(), span, "a pattern has the wrong number of fields")?;
                vars.iter()
                    .zip(fields.iter())
                    .try_for_each(|(&var, field)| self.same(self.program[var].ty, field.ty, span))?;
                Ok(vars)
            }
        }
    }

    /// Checks `body` at type `ty`, with variables of the given types.
    fn arm(&mut self, vars: &[(Var, Ty)], body: ExprId, ty: Ty, span: Span) -> Checked {
        vars.iter().try_for_each(|&(var, ty)| self.same(self.program[var].ty, ty, span))?;
        self.with(&vars.iter().map(|&(var, _)| var).collect::<Vec<Var>>(), |this| this.expect(body, ty))
    }

    fn control(&mut self, kind: &ExprKind, ty: Ty, span: Span) -> Checked {
        match *kind {
            ExprKind::If { condition, then, otherwise } => {
                self.expect(condition, Ty::BOOL).and(self.expect(then, ty)).and(self.expect(otherwise, ty))
            }
            ExprKind::Match { variant, ref arms, default } => {
                let variant = self.expr(variant)?;
                ensure(
                    default.is_some() || arms.len() == self.row(variant, span)?.fields.len(),
                    span,
                    "a match misses a case",
                )?;
                arms.iter().try_for_each(|arm| {
                    self.arm(&[(arm.payload, self.field(variant, arm.index, span)?)], arm.body, ty, span)
                })?;
                default.map_or(Ok(()), |default| self.expect(default, ty))
            }
            ExprKind::MatchOption { option, none, payload, some } => {
                let option = self.expr(option)?;
                self.expect(none, ty).and(self.arm(&[(payload, self.args(option, span)?.0)], some, ty, span))
            }
            ExprKind::MatchList { list, nil, head, tail, cons } => {
                let list = self.expr(list)?;
                self.expect(nil, ty).and(self.arm(&[(head, self.args(list, span)?.0), (tail, list)], cons, ty, span))
            }
            ExprKind::Assign(var, value) => {
                ensure(self.program[var].mutable, span, "a constant is assigned")?;
                self.expect(value, self.used(var, span)?)
            }
            ExprKind::While { condition, body } => self.expect(condition, Ty::BOOL).and(self.expr(body).map(drop)),
            ExprKind::ForEach { item, collection, body } => {
                self.expr(collection)?;
                self.with(&[item], |this| this.expr(body).map(drop))
            }
            ExprKind::Map { item, collection, body } => {
                self.expr(collection)?;
                let labels = std::mem::take(&mut self.labels);
                self.with(&[item], |this| this.expect(body, this.args(ty, span)?.1))?;
                self.labels = labels;
                Ok(())
            }
            ExprKind::Block(label, body) => {
                self.labels.push((label, ty));
                self.expect(body, ty)?;
                self.labels.pop();
                Ok(())
            }
            ExprKind::Exit(label, value) => match self.labels.iter().rfind(|(known, _)| *known == label) {
                Some(&(_, ty)) => self.expect(value, ty),
                None => ensure(false, span, "an exit has no block"),
            },
            _ => Ok(()),
        }
    }

    /// Asks Michelson's type checker about the primitives whose result follows from their operands.
    fn primitive(&mut self, prim: Prim, args: &[ExprId], ty: Ty, span: Span) -> Checked {
        let types = &self.program.types;
        let stack =
            args.iter().map(|&arg| Ok(types.michelson(self.expr(arg)?))).collect::<Checked<Option<Vec<Type>>>>()?;
        let (Some(stack), Some(expected), Some(op)) = (stack, types.michelson(ty), Op::plain(prim.michelson())) else {
            return Ok(());
        };
        match michelson::check_code(&code_to_node(&[op.into()]), &stack, None) {
            Ok(Some(results)) => {
                ensure(Type::comb(results) == expected, span, &format!("`{}` does not give `{expected}`", prim.name()))
            }
            Err(error) if !error.kind.is_user_fault() => ensure(false, span, &error.message),
            _ => Ok(()),
        }
    }
}
