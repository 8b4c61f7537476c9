//! Literals, instructions and hand-written Michelson, all of which `vm` runs.

use super::{Closure, Evaluator, Host, Step, Stop, Stopped};
use crate::{ExprId, ExprKind, Literal, Prim, Script, Ty, TypeKind};
use micheline::Node;
use michelson::typed::{Action, Code};
use michelson::{BigMap, Checker, Offline, Type, Value, check_data, literal};
use source::{Diagnostic, Name, Span};
use std::sync::Arc;
use vm::Cause;

const MAX_PRODUCT_BITS: u64 = 1 << 25;
const MAX_JOINED_BYTES: usize = 16 << 20;

#[derive(Clone)]
pub(super) enum Prepared {
    Constant(Value),
    Code(Code),
}

impl<H: Host> Evaluator<'_, H> {
    pub(super) fn primitive(&mut self, id: ExprId, kind: &ExprKind) -> Step {
        let (ty, span) = (self.program[id].ty, self.program[id].span);
        Ok(match kind {
            ExprKind::Literal(literal) => self.literal(id, literal)?,
            ExprKind::Elements(items) => {
                let items = self.operands(items)?;
                match self.program.types[ty] {
                    TypeKind::Set(_) => Value::Set(Arc::new(items.into_iter().collect())),
                    _ => Value::list(items),
                }
            }
            ExprKind::Entries(entries) => {
                let parts =
                    self.operands(&entries.iter().flat_map(|&(key, value)| [key, value]).collect::<Vec<_>>())?;
                let entries = parts.chunks(2).map(|entry| (entry[0].clone(), entry[1].clone()));
                match self.program.types[ty] {
                    TypeKind::Map(..) => Value::Map(Arc::new(entries.collect())),
                    _ => {
                        let changes = entries.map(|(key, value)| (key, Some(value))).collect();
                        Value::BigMap(Arc::new(BigMap { changes, ..BigMap::default() }))
                    }
                }
            }
            ExprKind::GlobalConstant(hash) => self.global_constant(hash, ty, span)?,
            ExprKind::MichelsonLambda(code) => self.data(id, code)?,
            ExprKind::Prim { prim, name, args } => {
                let stack = self.stack_of(args)?;
                self.instruction(*prim, *name, args, stack, id)?
            }
            ExprKind::Michelson { code, args } => {
                let stack = self.operands(args)?;
                self.hand_written(id, code, args, stack)?
            }
            ExprKind::CreateContract { script, args } => {
                let stack = self.stack_of(args)?;
                let script = match script {
                    Script::Ready(script) => script.clone(),
                    Script::Source(contract) => {
                        let codes: Vec<ExprId> =
                            [contract.code].into_iter().chain(contract.views.iter().map(|view| view.code)).collect();
                        let functions = self.operands(&codes)?;
                        self.host.compile_contract(self.program, contract, &functions, span)?
                    }
                };
                self.perform(&Action::CreateContract(script), stack, span)?
            }
            ExprKind::Host { name, args, .. } => {
                let arguments = self.operands(args)?;
                H::primitive(self, *name, id, arguments)?
            }
            _ => return Err(Stop::malformed(span).into()),
        })
    }

    /// The type in Michelson, which a type of the test runner lacks.
    pub fn michelson_type(&self, ty: Ty, span: Span) -> Result<Type, Stopped> {
        let message = "this holds something that exists only in tests, so it cannot become Michelson";
        self.program.types.michelson(ty).ok_or_else(|| Diagnostic::error(source::Code::TestOnly, span, message).into())
    }

    /// The value with its closures compiled.
    pub fn to_michelson(&mut self, value: &Value, span: Span) -> Result<Value, Stopped> {
        value.rewrite(&mut |part| {
            Closure::of(part).map(|_| self.host.compile_function(self.program, part, span)).transpose()
        })
    }

    pub fn global_constant(&mut self, hash: &str, ty: Ty, span: Span) -> Result<Value, Stopped> {
        self.read(&Node::prim(micheline::Prim::HConstant, [Node::string(hash)]).at(span), ty, span)
    }

    fn read(&self, node: &Node, ty: Ty, span: Span) -> Result<Value, Stopped> {
        let ty = self.michelson_type(ty, span)?;
        self.host
            .constants()
            .expand(node.clone())
            .and_then(|node| check_data(&node, &ty))
            .map_err(|error| refused(error, span))
    }

    fn data(&mut self, id: ExprId, node: &Node) -> Result<Value, Stopped> {
        if let Some(Prepared::Constant(value)) = self.prepared.get(&id) {
            return Ok(value.clone());
        }
        let value = self.read(node, self.program[id].ty, self.program[id].span)?;
        self.prepared.insert(id, Prepared::Constant(value.clone()));
        Ok(value)
    }

    fn literal(&mut self, id: ExprId, constant: &Literal) -> Result<Value, Stopped> {
        let (ty, span) = (self.program[id].ty, self.program[id].span);
        let value = match constant {
            Literal::Unit => Ok(Value::Unit),
            Literal::Bool(truth) => Ok(Value::Bool(*truth)),
            // Test code may print any text.
            Literal::String(text) if ty == Ty::STRING => Ok(Value::String(text.clone())),
            Literal::Int(number) => literal::from_int(number, &self.michelson_type(ty, span)?),
            Literal::String(text) => literal::from_string(text, &self.michelson_type(ty, span)?),
            Literal::Bytes(bytes) => literal::from_bytes(bytes, &self.michelson_type(ty, span)?),
            Literal::Data(node) => return self.data(id, node),
        };
        value.map_err(|cause| {
            Diagnostic::error(source::Code::InvalidLiteral, span, format!("this literal is not valid: {cause}")).into()
        })
    }

    fn instruction(
        &mut self,
        prim: Prim,
        name: Option<Name>,
        args: &[ExprId],
        stack: Vec<Value>,
        id: ExprId,
    ) -> Result<Value, Stopped> {
        let (program, span) = (self.program, self.program[id].span);
        let operand_type = args.first().map_or(Ty::UNIT, |&first| program[first].ty);
        let inside = |ty: Ty| match program.types[ty] {
            TypeKind::Option(inner) | TypeKind::Contract(inner) => inner,
            _ => ty,
        };
        let payload = inside(program[id].ty);
        self.has_read_chain |= matches!(prim.effect(), crate::Effect::Context | crate::Effect::Ordered);
        let action = match (prim, stack.as_slice()) {
            (Prim::Failwith, [value]) => {
                return Err(Stop::Failed(Cause::Failed(value.clone()), Some(operand_type)).at(span));
            }
            (Prim::None, _) => return Ok(Value::Option(None)),
            (Prim::Nil, _) => return Ok(Value::list([])),
            (Prim::EmptySet, _) => return Ok(Value::Set(Arc::default())),
            (Prim::EmptyMap, _) => return Ok(Value::Map(Arc::default())),
            (Prim::EmptyBigMap, _) => return Ok(Value::BigMap(Arc::default())),
            (Prim::SaplingEmptyState, _) => return Ok(Value::SaplingState(None)),
            (Prim::Compare, _) if matches!(program.types[operand_type], TypeKind::Lambda(..)) => {
                return Err(Diagnostic::error(source::Code::NotComparable, span, "functions cannot be compared").into());
            }
            (Prim::Compare, [right, left]) => {
                if self.compared.len() == 2 * super::REMEMBERED_COMPARISONS {
                    self.compared.drain(..super::REMEMBERED_COMPARISONS);
                }
                self.compared.push(super::Comparison {
                    span,
                    ty: operand_type,
                    left: left.clone(),
                    right: right.clone(),
                });
                return Ok(Value::int(left.cmp(right) as i8));
            }
            (Prim::Concat, [_]) => {
                Action::Concat(if payload == Ty::STRING { Value::string("") } else { Value::bytes(&[]) })
            }
            (Prim::Unpack, _) => Action::Unpack(self.michelson_type(payload, span)?),
            (Prim::Contract, _) => Action::Contract(name, self.michelson_type(inside(payload), span)?),
            (Prim::SelfContract, _) => Action::SelfContract(name),
            (Prim::View, _) => {
                let (argument, result) =
                    (self.michelson_type(operand_type, span)?, self.michelson_type(payload, span)?);
                Action::View { name: name.unwrap_or_else(|| Name::new("")), argument, result }
            }
            (Prim::Emit, _) => {
                self.michelson_type(operand_type, span)?;
                let ty = self.program.types.annotated(operand_type).ok_or_else(|| Stop::malformed(span))?;
                Action::Emit(name, Arc::new(ty.to_node()))
            }
            (Prim::Pack | Prim::TransferTokens, _) => Action::Plain(micheline::Prim::from_name(prim.name())),
            _ => return self.operator(micheline::Prim::from_name(prim.name()), prim, stack, span),
        };
        self.perform(&action, stack, span)
    }

    /// An instruction that never looks inside a function, so that closures can pass through it.
    fn operator(
        &mut self,
        instruction: micheline::Prim,
        prim: Prim,
        mut stack: Vec<Value>,
        span: Span,
    ) -> Result<Value, Stopped> {
        // Which keys open a chest depends on the chain, since a test chain may have pretended the work.
        if prim == Prim::OpenChest || !matches!(prim.effect(), crate::Effect::Pure | crate::Effect::Fails) {
            return self.perform(&Action::Plain(instruction), stack, span);
        }
        if matches!(prim, Prim::Concat | Prim::Mul) && is_overgrown(&stack) {
            let fault = Diagnostic::error(
                source::Code::StepLimit,
                span,
                "a value here has grown far beyond what a chain can hold",
            );
            return Err(fault.hint("look for a loop or a recursion that never ends").into());
        }
        vm::ops::apply(instruction, &mut stack).map_err(|cause| Stop::Failed(cause, None).at(span))?;
        Ok(Value::comb(stack.into_iter().rev()))
    }

    fn perform(&mut self, action: &Action, stack: Vec<Value>, span: Span) -> Result<Value, Stopped> {
        let mut stack = stack.iter().map(|value| self.to_michelson(value, span)).collect::<Result<_, _>>()?;
        self.host.machine().perform(action, &mut stack).map_err(|failure| Stopped::of_michelson(*failure, span))?;
        Ok(Value::comb(stack.into_iter().rev()))
    }

    fn hand_written(&mut self, id: ExprId, code: &Node, args: &[ExprId], stack: Vec<Value>) -> Result<Value, Stopped> {
        let span = self.program[id].span;
        let code = match self.prepared.get(&id) {
            Some(Prepared::Code(code)) => code.clone(),
            _ => {
                let types = args
                    .iter()
                    .map(|&arg| self.michelson_type(self.program[arg].ty, span))
                    .collect::<Result<Vec<_>, _>>()?;
                let check = |code| Checker::new(&Offline).code(&code, &types, None);
                let (code, left) =
                    self.host.constants().expand(code.clone()).and_then(check).map_err(|error| refused(error, span))?;
                let wanted = self.michelson_type(self.program[id].ty, span)?;
                if left.is_some_and(|left| left != std::slice::from_ref(&wanted)) {
                    let message = format!("this Michelson must leave one value of type `{wanted}` on the stack");
                    return Err(Diagnostic::error(source::Code::IllTypedMichelson, span, message).into());
                }
                self.prepared.insert(id, Prepared::Code(code.clone()));
                code
            }
        };
        let stack = stack.iter().map(|value| self.to_michelson(value, span)).collect::<Result<_, _>>()?;
        let left =
            self.host.machine().run_code(&code, stack).map_err(|failure| Stopped::of_michelson(*failure, span))?;
        Ok(Value::comb(left))
    }

    pub(super) fn call_michelson(&mut self, function: &Value, argument: Value, call: Span) -> Result<Value, Stopped> {
        let Value::Lambda(lambda) = function else { return Err(Stop::malformed(call)) };
        let argument = self.to_michelson(&argument, call)?;
        self.host.machine().call(lambda, argument).map_err(|failure| Stopped::of_michelson(*failure, call))
    }
}

fn refused(error: michelson::Error, span: Span) -> Stopped {
    Diagnostic::from(error.within(span)).into()
}

/// Whether the product or the concatenation of these would be huge. A value that doubles at each step would fill the
/// memory long before the steps run out.
fn is_overgrown(operands: &[Value]) -> bool {
    let length = |value: &Value| match value {
        Value::String(text) => text.len(),
        Value::Bytes(bytes) => bytes.len(),
        _ => 0,
    };
    let product_bits: u64 = operands.iter().filter_map(Value::as_integer).map(|factor| factor.bits()).sum();
    let is_long = |operand: &Value| match operand {
        Value::List(parts) => parts.iter().map(length).sum::<usize>() > MAX_JOINED_BYTES,
        _ => length(operand) > MAX_JOINED_BYTES,
    };
    product_bits > MAX_PRODUCT_BITS || operands.iter().any(is_long)
}
