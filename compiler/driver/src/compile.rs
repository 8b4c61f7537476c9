//! From checked source to Michelson. Nothing leaves here without passing the Michelson type checker.

use crate::arguments::Wrapping;
use crate::smaller;
use crate::{Argument, Errors, Session, Target};
use backend::Level;
use ir::{ExprId, ExprKind, Ty, TypeKind};
use micheline::Node;
use michelson::Type;
use michelson::limits::{LEAST_VALUE_BYTES, MAX_ENTRYPOINT, MAX_OPERATION_BYTES, ORIGINATION_BYTES};
use source::{Code, Diagnostic, Span};
use typer::types::TypeId;

/// A contract in the IR.
pub struct Lowered {
    pub program: ir::Program,
    pub contract: ir::Contract,
    /// Its first entrypoint, for faults that belong to the whole.
    pub span: Span,
}

pub struct Compiled {
    pub lowered: Lowered,
    /// Its nodes carry the spans of the source.
    pub script: Node,
}

impl Session {
    pub fn lower(&self, target: &Target) -> Result<Lowered, Errors> {
        let (program, contract) =
            mono::lower(self.program(), self.files(), |lowering| lowering.contract(&target.contract))?;
        Ok(Lowered {
            program,
            contract,
            span: target.contract.entrypoints.first().map_or(Span::NONE, |entry| entry.span),
        })
    }

    pub fn compile(&self, target: &Target) -> Result<Compiled, Errors> {
        let lowered = self.lower(target)?;
        check_entrypoint_names(&target.contract).map_err(|fault| vec![fault])?;
        let script = self
            .generate(&lowered.program, &lowered.contract, lowered.span)
            .map_err(|fault| vec![self.blame_entrypoint(fault, target, &lowered)])?;
        Ok(Compiled { lowered, script })
    }

    /// A contract's code as text, as it is after a pass of the back end.
    pub fn listing(&self, target: &Target, after: backend::Pass) -> Result<String, Errors> {
        let Lowered { program, contract, span } = self.lower(target)?;
        let mut options = self.back_end();
        if self.optimise && self.shrinking.search.is_some() {
            options.level = Level::Smallest;
        }
        let listing = backend::listing(&program, &contract, options, after);
        listing.map_err(|fault| vec![Diagnostic { span: fault.span.or(span), ..fault }])
    }

    /// Warns of a script that one operation cannot originate.
    pub fn check_size(&mut self, size: usize, span: Span) {
        self.check_origination_size(size, None, span);
    }

    /// As [`Session::check_size`], with the bytes of the first storage where they are known.
    pub fn check_origination_size(&mut self, script: usize, storage: Option<usize>, span: Span) {
        let total = ORIGINATION_BYTES + script + storage.unwrap_or(LEAST_VALUE_BYTES);
        if total <= MAX_OPERATION_BYTES {
            return;
        }
        let storage = storage.map_or("the smallest storage".into(), |bytes| format!("a storage of {bytes} bytes"));
        let message = format!(
            "this script is {script} bytes; with {storage} its origination is {total} bytes, and an operation has at most \
             {MAX_OPERATION_BYTES}"
        );
        let hint = "try `-Oz`, `--short-errors` or `--split`; `ligoc size` says which entrypoints to make dynamic";
        self.warn(Diagnostic::warning(Code::ScriptTooLarge, span, message).hint(hint));
    }

    /// The checked script of a contract in the IR.
    pub fn generate(&self, program: &ir::Program, contract: &ir::Contract, span: Span) -> Result<Node, Diagnostic> {
        let roots: Vec<ExprId> =
            [contract.code].into_iter().chain(contract.views.iter().map(|view| view.code)).collect();
        if cfg!(debug_assertions) {
            roots.iter().try_for_each(|&root| ir::check(program, root))?;
        }
        if let Some(errors) = &self.shrinking.errors {
            errors.reserve(numbers_in(program, &roots));
        }
        let place = |fault: Diagnostic| Diagnostic { span: fault.span.or(span), ..fault };
        let at_level = |level: Level| {
            let options = backend::Options { level, errors: self.shrinking.errors.as_ref(), ..self.back_end() };
            let script = backend::compile_contract(program, contract, options).map_err(place)?.to_node();
            self.checked_script(script).map_err(|fault| refusal(fault.within(span), program, &roots))
        };
        let script = at_level(self.back_end().level)?;
        let (true, Some(search)) = (self.optimise, self.shrinking.search) else { return Ok(script) };

        let expand = |script: &Node| self.constants.expand(script.clone());
        let candidates = [at_level(Level::Smallest)?].into_iter();
        let mut smaller = smaller::first_proved(&script.at(span), candidates, search.timeout, &expand)?;
        if search.children {
            smaller::optimise_children(&mut smaller.script, true, search, &mut smaller.warnings)?;
        }
        self.shrinking.warn(smaller.warnings);
        self.checked_script(smaller.script).map_err(|fault| refusal(fault.within(span), program, &roots))
    }

    fn checked_script(&self, script: Node) -> Result<Node, michelson::Error> {
        match self.with_constants(&script, |script| michelson::check_script(script).map(drop)) {
            Ok(()) => Ok(script),
            Err(fault) if self.allows_unknown_constants && fault.kind == michelson::ErrorKind::UnknownConstant => {
                Ok(script)
            }
            Err(fault) => Err(fault),
        }
    }

    /// A fault in the parameter type belongs to the entrypoint whose own type has it.
    fn blame_entrypoint(&self, fault: Diagnostic, target: &Target, lowered: &Lowered) -> Diagnostic {
        let types = &lowered.program.types;
        let is_faulty = |field: &&ir::Field| {
            types.michelson(field.ty).is_some_and(|ty| !ty.is_passable() || Type::from_node(&ty.to_node()).is_err())
        };
        let field = types.row(lowered.contract.parameter).and_then(|row| row.fields.iter().find(is_faulty));
        let entry = target
            .contract
            .entrypoints
            .iter()
            .find(|entry| field.is_some_and(|field| field.name == Some(entry.constructor)));
        match entry {
            Some(entry) if fault.span == lowered.span => Diagnostic { span: entry.span, ..fault },
            _ => fault,
        }
    }

    /// The body of a function as a lambda; one of two curried arguments takes them as a pair.
    pub fn compile_function(&self, function: &Argument) -> Result<Node, Errors> {
        let span = function.expr.span;
        let (program, root) = mono::lower(self.program(), self.files(), |lowering| lowering.uncurried(&function.expr))?;
        let TypeKind::Lambda(from, to) = program.types[program[root].ty] else {
            return Err(vec![Diagnostic::error(Code::NotAFunction, span, "only a function has a body to compile")]);
        };
        let code = backend::compile_function(&program, root, self.back_end()).map_err(|fault| vec![fault])?;
        let code = michelson::code_to_node(&code);
        self.verify(&code, &[from], to, &program, root).map(|_| code).map_err(|fault| vec![fault])
    }

    /// Code that pushes the value of an expression.
    pub fn compile_expression(&self, argument: &Argument) -> Result<Node, Errors> {
        let (program, root) = self.lower_argument(argument)?;
        self.generate_value(&program, root).map(|(code, _)| code).map_err(|fault| vec![fault])
    }

    /// A type in Michelson, with its annotations.
    pub fn compile_type(&self, ty: TypeId) -> Result<Node, Errors> {
        let (program, ty) = mono::lower(self.program(), self.files(), |lowering| lowering.ty(ty))?;
        let node = program.types.annotated(ty).ok_or_else(|| vec![test_only(Span::NONE)])?.to_node();
        Type::from_node(&node).map(|_| node).map_err(|fault| vec![fault.into()])
    }

    pub fn lower_argument(&self, argument: &Argument) -> Result<(ir::Program, ExprId), Errors> {
        mono::lower(self.program(), self.files(), |lowering| match &argument.wrapping {
            Wrapping::None => lowering.value_after(argument.file, &argument.expr),
            Wrapping::Call(contract, entrypoint) => lowering.call_of(contract, entrypoint, &argument.expr),
            Wrapping::DynamicStorage(contract) => lowering.dynamic_storage(contract, &argument.expr),
        })
    }

    /// Code that pushes a value, as written and ready to run.
    pub fn generate_value(
        &self,
        program: &ir::Program,
        root: ExprId,
    ) -> Result<(Node, michelson::typed::Code), Diagnostic> {
        if cfg!(debug_assertions) {
            ir::check(program, root)?;
        }
        let code = michelson::code_to_node(&backend::compile_value(program, root, self.back_end())?);
        let runnable = self.verify(&code, &[], program[root].ty, program, root)?;
        Ok((code, runnable))
    }

    fn verify(
        &self,
        code: &Node,
        inputs: &[Ty],
        output: Ty,
        program: &ir::Program,
        root: ExprId,
    ) -> Result<michelson::typed::Code, Diagnostic> {
        let span = program[root].span;
        let lower = |ty: Ty| program.types.michelson(ty).ok_or_else(|| test_only(span));
        let (inputs, output) = (inputs.iter().map(|&ty| lower(ty)).collect::<Result<Vec<Type>, _>>()?, lower(output)?);
        let check = |code: &Node| michelson::Checker::new(&michelson::Offline).code(code, &inputs, None);
        match self.with_constants(code, check).map_err(|fault| refusal(fault.within(span), program, &[root]))? {
            (_, Some(stack)) if stack != [output] => {
                Err(Diagnostic::internal(span, "the generated code leaves the wrong stack"))
            }
            (runnable, _) => Ok(runnable),
        }
    }

    pub(crate) fn with_constants<T>(
        &self,
        node: &Node,
        check: impl Fn(&Node) -> Result<T, michelson::Error>,
    ) -> Result<T, michelson::Error> {
        // Few scripts name a constant, so the copy that expansion needs is made only once a check has failed.
        check(node).or_else(|_| check(&self.constants.expand(node.clone())?))
    }

    /// The options for code that is not proved afterwards, and so gets no search.
    fn back_end(&self) -> backend::Options<'_> {
        let splices_constants = !self.allows_unknown_constants && !self.constants.any(michelson::always_fails);
        let level = if self.optimise { Level::Small } else { Level::Plain };
        backend::Options { level, splices_constants, errors: None }
    }
}

/// The numbers that are written in code, any of which it may fail with.
fn numbers_in(program: &ir::Program, roots: &[ExprId]) -> Vec<u64> {
    let (mut pending, mut seen, mut numbers) = (roots.to_vec(), vec![false; program.expr_count()], Vec::new());
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut seen[id.index()], true) {
            continue;
        }
        match &program[id].kind {
            ExprKind::Literal(ir::Literal::Int(number)) => numbers.extend(u64::try_from(number)),
            ExprKind::Michelson { code, .. } | ExprKind::MichelsonLambda(code) => {
                numbers.extend(code.descendants().filter_map(|node| u64::try_from(node.as_int()?).ok()));
            }
            ExprKind::CreateContract { script: ir::Script::Source(child), .. } => {
                pending.extend(child.views.iter().map(|view| view.code).chain([child.code]));
            }
            _ => {}
        }
        program[id].kind.for_each_child(|child| pending.push(child));
    }
    numbers
}

fn test_only(span: Span) -> Diagnostic {
    Diagnostic::error(Code::TestOnly, span, "this has a type of the `Test` library, which Michelson lacks")
}

/// The Michelson checker's refusal: the user's fault if their source can cause it, and otherwise ours.
fn refusal(fault: michelson::Error, program: &ir::Program, roots: &[ExprId]) -> Diagnostic {
    let (mut pending, mut seen) = (roots.to_vec(), vec![false; program.expr_count()]);
    let mut is_hand_written = false;
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut seen[id.index()], true) {
            let kind = &program[id].kind;
            is_hand_written |= match kind {
                ExprKind::Michelson { code, .. }
                | ExprKind::MichelsonLambda(code)
                | ExprKind::CreateContract { script: ir::Script::Ready(code), .. } => {
                    code.descendants().any(|node| node.span == fault.span)
                }
                kind => {
                    matches!(kind, ExprKind::GlobalConstant(_) | ExprKind::Prim { prim: ir::Prim::SelfContract, .. })
                }
            };
            kind.for_each_child(|child| pending.push(child));
        }
    }
    match fault.kind {
        michelson::ErrorKind::UnknownConstant => {
            Diagnostic::from(fault).hint("pass its Michelson with `--constants` or `--file-constants`")
        }
        kind if kind.is_user_fault() || is_hand_written => fault.into(),
        _ => Diagnostic::internal(fault.span, format!("the generated Michelson is ill-typed: {fault}")),
    }
}

/// The protocol takes a name that is too long for no name at all, which would leave the entrypoint unreachable.
fn check_entrypoint_names(contract: &typer::Contract) -> Result<(), Diagnostic> {
    // A contract's only entrypoint has no name on chain.
    let named = if contract.entrypoints.len() > 1 { &contract.entrypoints[..] } else { &[] };
    let Some(entry) = named.iter().find(|entry| entry.name.len() > MAX_ENTRYPOINT) else { return Ok(()) };
    let message =
        format!("the entrypoint name `{}` is longer than the protocol's {MAX_ENTRYPOINT} characters", entry.name);
    Err(Diagnostic::error(Code::InvalidEntrypoint, entry.span, message))
}
