//! A contract's main function, its views and its dynamic entrypoints.

use crate::Lowering;
use ir::{Arm, ExprId, ExprKind, Literal, Prim, Ty, TypeKind, Var};
use source::Span;
use typer::tree::{self, VarId};
use typer::types::Label;
use typer::{Contract, Entrypoint, View};

impl<'p> Lowering<'p> {
    pub fn contract(&mut self, contract: &Contract) -> ir::Contract {
        let (parameter, storage) = (self.ty(contract.parameter), self.ty(contract.storage));
        let code = self.after_statements(contract.file, contract.test_source, |lowering| lowering.dispatch(contract));
        let view = |view: &View| ir::View {
            name: view.name,
            input: self.ty(view.parameter),
            output: self.ty(view.result),
            code: self.after_statements(contract.file, contract.test_source, |lowering| lowering.view(view, storage)),
        };
        ir::Contract { parameter, storage, code, views: contract.views.iter().map(view).collect() }
    }

    /// `Tezos.create_contract (contract_of M)`
    pub(crate) fn originator_of(&mut self, contract: &'p Contract, ty: Ty, span: Span) -> ExprId {
        if self.instances.originated.iter().any(|outer| std::ptr::eq(*outer, contract)) {
            let message = "this contract would hold its own script, since a top-level statement of its file creates it";
            let fault = source::Diagnostic::error(source::Code::OpenContract, span, message);
            return self.fail(fault.hint("move the created contract into a file of its own"), ty);
        }
        self.instances.originated.push(contract);
        let script = ir::Script::Source(std::sync::Arc::new(self.contract(contract)));
        self.instances.originated.pop();
        self.originating(script, ty, span)
    }

    /// An expression with the top-level values that it needs bound around it. The statements of `file` run first.
    pub fn value_after(&mut self, file: Option<tree::FileIndex>, expr: &'p tree::Expr) -> ExprId {
        self.after_statements(file, None, |lowering| lowering.expr(expr))
    }

    /// The contract's whole parameter for a call of one entrypoint.
    pub fn call_of(&mut self, contract: &Contract, entrypoint: &Entrypoint, argument: &'p tree::Expr) -> ExprId {
        let (ty, payload) = (self.ty(contract.parameter), self.value_after(None, argument));
        let index = self.types.position_of(ty, Label::Name(entrypoint.constructor));
        self.program.add(ExprKind::Construct { index, payload }, ty, argument.span)
    }

    /// The storage of a contract with dynamic entrypoints: the user's part, beside the table of their initial code.
    pub fn dynamic_storage(&mut self, contract: &Contract, own: &'p tree::Expr) -> ExprId {
        let ty = self.ty(contract.storage);
        self.closing(|lowering| {
            let mut fields = vec![lowering.dynamic_table(contract, own.span), lowering.expr(own)];
            if lowering.types.position(ty, 0) == 1 {
                fields.reverse();
            }
            lowering.program.add(ExprKind::Record(fields), ty, own.span)
        })
    }

    /// A function value as one of a pair, if it takes two arguments in turn: the body of an off-chain view.
    pub fn uncurried(&mut self, function: &'p tree::Expr) -> ExprId {
        self.closing(|lowering| {
            let (function, mut bindings) = (lowering.expr(function), Vec::new());
            let (_, rest) = lowering.signature(lowering.type_of(function));
            if !matches!(lowering.program.types[rest], TypeKind::Lambda(..)) {
                return function;
            }
            let function = lowering.atom(function, &mut bindings);
            let on_pair = lowering.uncurry(function);
            lowering.let_in(bindings, on_pair)
        })
    }

    pub(crate) fn uncurry(&mut self, function: ExprId) -> ExprId {
        let (first, rest) = self.signature(self.type_of(function));
        let (second, span) = (self.signature(rest).0, self.program[function].span);
        self.on_pair(first, second, span, |lowering, first, second| {
            lowering.handle(function, true, first, second, span)
        })
    }

    /// `fun (a, b) -> body a b`
    fn on_pair(
        &mut self,
        first: Ty,
        second: Ty,
        span: Span,
        body: impl FnOnce(&mut Self, Var, Var) -> ExprId,
    ) -> ExprId {
        let pair = self.program.types.tuple(&[first, second]);
        let (param, mut bindings) = (self.program.var(None, pair, span), Vec::new());
        let pair = self.program.read(param, span);
        let parts = self.unpack(pair, &mut bindings);
        let body = body(self, parts[0], parts[1]);
        let body = self.let_in(bindings, body);
        self.lambda(None, param, body, span)
    }

    fn dispatch(&mut self, contract: &Contract) -> ExprId {
        let (parameter, storage) = (self.ty(contract.parameter), self.ty(contract.storage));
        let span = contract.entrypoints.first().map_or(Span::NONE, |entrypoint| entrypoint.span);
        let operations = self.program.types.intern(TypeKind::List(Ty::OPERATION));
        let result = self.program.types.tuple(&[operations, storage]);
        self.on_pair(parameter, storage, span, |lowering, given, storage| {
            let arm = |entrypoint: &Entrypoint| {
                let index = lowering.types.position_of(parameter, Label::Name(entrypoint.constructor));
                let payload = lowering.program.var(None, lowering.field_type(parameter, index), entrypoint.span);
                let function = lowering.named(entrypoint.function, entrypoint.span);
                let body = lowering.handle(function, entrypoint.curried, payload, storage, entrypoint.span);
                Arm { index, payload, body: lowering.retype(body, result) }
            };
            let arms = contract.entrypoints.iter().map(arm).collect();
            let variant = lowering.program.read(given, span);
            lowering.program.add(ExprKind::Match { variant, arms, default: None }, result, span)
        })
    }

    fn view(&mut self, view: &View, storage: Ty) -> ExprId {
        if self.typed.types.edition().has(source::Rule::ViewsComputeEveryValue) {
            self.need_values_before(view.function);
        }
        let input = self.ty(view.parameter);
        self.on_pair(input, storage, view.span, |lowering, input, storage| {
            let function = lowering.named(view.function, view.span);
            lowering.handle(function, view.curried, input, storage, view.span)
        })
    }

    fn named(&mut self, function: VarId, span: Span) -> ExprId {
        let ty = self.ty(self.typed[function].ty);
        self.variable(function, &[], ty, span)
    }

    fn handle(&mut self, function: ExprId, curried: bool, first: Var, second: Var, span: Span) -> ExprId {
        let mut arguments = vec![self.program.read(first, span), self.program.read(second, span)];
        if !curried {
            let (pair, _) = self.signature(self.type_of(function));
            arguments = vec![self.program.add(ExprKind::Record(arguments), pair, span)];
        }
        arguments.into_iter().fold(function, |function, argument| self.apply(function, argument, span))
    }

    fn dynamic_table(&mut self, contract: &Contract, span: Span) -> ExprId {
        let mut entries = Vec::new();
        for entrypoint in &contract.dynamic {
            if let Some(function) = entrypoint.function {
                let (key, function) = (self.named(entrypoint.key, span), self.named(function, span));
                entries.push((key, self.prim(Prim::Pack, vec![function], Ty::BYTES, span)));
            }
        }
        let ty = self.program.types.intern(TypeKind::BigMap(Ty::NAT, Ty::BYTES));
        self.program.add(ExprKind::Entries(entries), ty, span)
    }

    /// `contract_of M`: the main function, the views as names and functions in turn, and the dynamic entrypoints.
    pub(crate) fn contract_of(&mut self, contract: &std::sync::Arc<Contract>, ty: Ty, span: Span) -> ExprId {
        let (main, storage) = (self.dispatch(contract), self.ty(contract.storage));
        self.modules.insert(main, contract.clone());
        let main = self.retype(main, self.field_type(ty, 0));
        let view = |view: &View| {
            [self.constant(Literal::String(view.name.as_str().into()), Ty::STRING, span), self.view(view, storage)]
        };
        let args = contract.views.iter().flat_map(view).collect();
        let views = self.program.add(ExprKind::Host { name: "TEST_VIEWS".into(), args }, self.field_type(ty, 1), span);
        let table = (!contract.dynamic.is_empty()).then(|| self.dynamic_table(contract, span));
        let dynamic = self.prim(
            if table.is_some() { Prim::Some } else { Prim::None },
            table.into_iter().collect(),
            self.field_type(ty, 2),
            span,
        );
        self.program.add(ExprKind::Record(vec![main, views, dynamic]), ty, span)
    }
}
