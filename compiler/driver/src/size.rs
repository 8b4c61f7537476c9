//! Where the bytes of a script go: by its parts and entrypoints, and by the functions of the source.

use crate::{Compiled, Session};
use ast::{Declaration, DeclarationKind, ModuleKind, PatternKind};
use micheline::{Node, Prim};
use michelson::limits::MAX_OPERATION_BYTES;
use michelson::{Shape, Type};
use rustc_hash::FxHashMap;
use source::{Span, recurse};

#[derive(Clone, Debug)]
pub struct Sizes {
    pub bytes: usize,
    /// They add up to `bytes`.
    pub parts: Vec<(Part, usize)>,
    /// The largest first. They add up to the instructions of the script and its views.
    pub functions: Vec<(Option<Function>, usize)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    ParameterType,
    StorageType,
    /// The code that runs only for one entrypoint, or for several that came out the same.
    Entrypoints(Vec<String>),
    /// The dispatch, and the functions and literals that several entrypoints use.
    Shared,
    /// With its name and types.
    View(String),
    /// The headers of the script and its sections.
    Framing,
}

/// A value that a file or a module declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// With the modules that it is written in.
    pub path: String,
    pub span: Span,
}

/// An entrypoint whose code is better kept in a big map, as a dynamic entrypoint that the old one calls.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    pub entrypoint: String,
    /// An estimate: its own code, less that of the call.
    pub saves: usize,
}

/// The bytes of calling a dynamic entrypoint, besides the types of its argument and of the storage.
const DYNAMIC_CALL: usize = 120;

impl Session {
    /// For a script that is too large, the fewest entrypoints to make dynamic so that it fits, the best first. If that cannot
    /// be done, all that would save anything.
    pub fn advice(&self, compiled: &Compiled, sizes: &Sizes) -> Vec<Advice> {
        let (types, contract) = (&compiled.lowered.program.types, &compiled.lowered.contract);
        let (Some(parameter), Some(storage)) = (types.annotated(contract.parameter), types.michelson(contract.storage))
        else {
            return Vec::new();
        };
        let mut all = Vec::new();
        for (part, bytes) in &sizes.parts {
            let Part::Entrypoints(names) = part else { continue };
            let [name] = &names[..] else { continue };
            // The call unpacks a lambda, whose type has the storage twice.
            let call = DYNAMIC_CALL + argument_of(&parameter, name).stripped().size() + 2 * storage.size();
            if *bytes > call {
                all.push(Advice { entrypoint: name.clone(), saves: bytes - call });
            }
        }
        all.sort_by_key(|advice| std::cmp::Reverse(advice.saves));
        let (mut left, mut chosen) = (sizes.bytes, Vec::new());
        for advice in all {
            if left <= MAX_OPERATION_BYTES {
                break;
            }
            left -= advice.saves;
            chosen.push(advice);
        }
        chosen
    }

    pub fn sizes(&self, compiled: &Compiled) -> Sizes {
        let (types, contract) = (&compiled.lowered.program.types, &compiled.lowered.contract);
        let [parameter, storage] =
            [contract.parameter, contract.storage].map(|ty| types.annotated(ty).unwrap_or(Type::UNIT));
        let (bytes, mut parts, mut codes) = (compiled.script.size(), Vec::new(), Vec::new());
        for section in compiled.script.children() {
            match section.as_prim() {
                Some((Prim::KParameter, [ty])) => parts.push((Part::ParameterType, ty.size())),
                Some((Prim::KStorage, [ty])) => parts.push((Part::StorageType, ty.size())),
                Some((Prim::KCode, [code])) => {
                    let (first, stack) = (parts.len(), vec![Type::pair(parameter.clone(), storage.clone())]);
                    let mut dispatch = Dispatch { session: self, parameter: &parameter, parts: &mut parts };
                    dispatch.arm(code, &[], stack, &parameter);
                    let shared = code.size() - total(&parts[first..]);
                    parts.extend((shared > 0).then_some((Part::Shared, shared)));
                    codes.push(code);
                }
                Some((Prim::KView, [name, .., code])) => {
                    let name = name.as_str().expect("a view is named by a string");
                    parts.push((Part::View(name.into()), section.size()));
                    codes.push(code);
                }
                _ => {}
            }
        }
        parts.push((Part::Framing, bytes - total(&parts)));
        let dispatch = compiled.lowered.program[contract.code].span;
        Sizes { bytes, parts, functions: self.sizes_by_function(&codes, dispatch) }
    }

    /// `dispatch` is the place given to the code that chooses an entrypoint, which no function owns.
    fn sizes_by_function(&self, codes: &[&Node], dispatch: Span) -> Vec<(Option<Function>, usize)> {
        let mut functions = Vec::new();
        self.loader.modules.iter().for_each(|module| declared(&module.tree.declarations, "", &mut functions));
        functions.sort_by_key(|function| function.span);
        let owner = |span: Span| {
            let after = functions
                .partition_point(|function| (function.span.file, function.span.start) <= (span.file, span.start));
            after
                .checked_sub(1)
                .filter(|&place| functions[place].span.file == span.file && span.start < functions[place].span.end)
        };
        let mut bytes: FxHashMap<Option<usize>, usize> = FxHashMap::default();
        let mut pending: Vec<(&Node, Option<usize>)> =
            codes.iter().flat_map(|code| code.children()).map(|node| (node, None)).collect();
        while let Some((node, around)) = pending.pop() {
            let is_instruction = node.as_prim().is_some_and(|(prim, _)| !prim.name().contains(char::is_lowercase));
            let own = if is_instruction && node.span != dispatch { owner(node.span).or(around) } else { around };
            *bytes.entry(own).or_default() += node.own_size();
            pending.extend(node.children().iter().map(|child| (child, own)));
        }
        let mut bytes = Vec::from_iter(bytes);
        bytes.sort_by_key(|&(place, bytes)| (std::cmp::Reverse(bytes), place));
        bytes.into_iter().map(|(place, bytes)| (place.map(|place| functions[place].clone()), bytes)).collect()
    }
}

fn total(parts: &[(Part, usize)]) -> usize {
    parts.iter().map(|(_, bytes)| bytes).sum()
}

fn declared(declarations: &[Declaration], prefix: &str, functions: &mut Vec<Function>) {
    for declaration in declarations {
        match &declaration.kind {
            DeclarationKind::Value(binding) => {
                let name = name_of(&binding.pattern);
                functions.push(Function { path: format!("{prefix}{name}"), span: declaration.span });
            }
            DeclarationKind::Module { name, body: ast::Module { kind: ModuleKind::Structure(body), .. }, .. } => {
                recurse(|| declared(body, &format!("{prefix}{}.", name.name), functions));
            }
            DeclarationKind::Include(ast::Module { kind: ModuleKind::Structure(body), .. }) => {
                recurse(|| declared(body, prefix, functions));
            }
            _ => {}
        }
    }
}

fn name_of(mut pattern: &ast::Pattern) -> &str {
    while let PatternKind::Annotated(inner, _) = &pattern.kind {
        pattern = inner;
    }
    if let PatternKind::Variable(name) = &pattern.kind { name.name.as_str() } else { "_" }
}

/// Follows the `IF_LEFT`s on the parameter, which it knows by the type on top of the stack.
struct Dispatch<'a> {
    session: &'a Session,
    parameter: &'a Type,
    parts: &'a mut Vec<(Part, usize)>,
}

impl Dispatch<'_> {
    /// `block` and then `after` run on `stack`, listed from the top, only for the calls that `ty` stands for.
    fn arm(&mut self, block: &Node, after: &[&Node], stack: Vec<Type>, ty: &Type) {
        let code: Vec<&Node> = block.children().iter().chain(after.iter().copied()).collect();
        if let Shape::Or(left, right) = ty.shape()
            && is_named(ty)
            && let Some((place, stack)) = self.branch_on(ty, &code, stack)
        {
            let arms = code[place].children();
            for (side, ty) in [left, right].into_iter().enumerate() {
                let stack = [std::slice::from_ref(ty), &stack[1..]].concat();
                let is_alone = always_fails(&arms[1 - side]) && !always_fails(&arms[side]);
                recurse(|| self.arm(&arms[side], if is_alone { &code[place + 1..] } else { &[] }, stack, ty));
            }
        } else {
            let bytes = block.size() + after.iter().map(|node| node.size()).sum::<usize>();
            self.parts.push((Part::Entrypoints(names(ty)), bytes));
        }
    }

    /// The place of the `IF_LEFT` on `ty`, and the stack there.
    fn branch_on(&self, ty: &Type, code: &[&Node], mut stack: Vec<Type>) -> Option<(usize, Vec<Type>)> {
        for (place, instruction) in code.iter().enumerate() {
            if matches!(instruction.as_prim(), Some((Prim::IfLeft, _))) && stack.first() == Some(ty) {
                return Some((place, stack));
            }
            let check = |code: &Node| michelson::check_code(code, &stack, Some(self.parameter));
            stack = self.session.with_constants(instruction, check).ok()??;
        }
        None
    }
}

fn always_fails(block: &Node) -> bool {
    match block.children().last().and_then(Node::as_prim) {
        Some((Prim::Failwith | Prim::Never, _)) => true,
        Some((Prim::If | Prim::IfNone | Prim::IfLeft | Prim::IfCons, arms)) => {
            arms.iter().all(|arm| recurse(|| always_fails(arm)))
        }
        _ => false,
    }
}

/// Whether a branch of an `or` has a name, or is an `or` without one.
fn is_named(ty: &Type) -> bool {
    ty.args().iter().any(|side| side.field().is_some() || side.prim() == Prim::TOr)
}

/// The type of an entrypoint's argument; the whole parameter for a contract's only entrypoint, which has no name.
fn argument_of<'a>(parameter: &'a Type, name: &str) -> &'a Type {
    let mut pending = vec![parameter];
    while let Some(ty) = pending.pop() {
        match ty.shape() {
            _ if ty.field() == Some(name) => return ty,
            Shape::Or(left, right) => pending.extend([right, left]),
            _ => {}
        }
    }
    parameter
}

/// The outermost entrypoints in a part of the parameter.
fn names(ty: &Type) -> Vec<String> {
    let (mut pending, mut names) = (vec![ty], Vec::new());
    while let Some(ty) = pending.pop() {
        match (ty.field(), ty.shape()) {
            (Some(name), _) => names.push(name.to_owned()),
            (None, Shape::Or(left, right)) => pending.extend([right, left]),
            _ => {}
        }
    }
    if names.is_empty() { vec!["default".into()] } else { names }
}
