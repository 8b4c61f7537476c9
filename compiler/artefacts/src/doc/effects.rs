//! The failures and events that a call can reach.
//!
//! This is an abstract interpreter of the IR. It knows constants, the records and variants made of them, and closures;
//! all else is unknown, and there both branches are taken. So a message is followed through any helper to its
//! `failwith`, and a helper's failures are charged only to those who call it. Loops are run once, with their variables
//! unknown, and a call is run once for each distinct argument.

use ir::{ExprId, ExprKind, Label, Literal, Pattern, Prim, Program, Side, Ty, TypeKind, Var};
use micheline::{Node, Prim as Instruction};
use rustc_hash::FxHashMap;
use source::Name;

/// How many alternatives a value may have before it counts as unknown.
const MAX_ALTERNATIVES: usize = 32;
/// How many expressions are visited for one entrypoint or view.
const MAX_STEPS: usize = 2_000_000;

#[derive(Default)]
pub struct Effects {
    /// As Michelson, with `<type>` for a part that is computed, in the order met.
    pub failures: Vec<String>,
    /// Each with its tag.
    pub events: Vec<(Option<Name>, Ty)>,
    /// It runs code that is not in the source, or too much to follow, and so may do more.
    pub is_open: bool,
}

/// What a function does with a pair whose first part is inside the cases at `route`.
pub fn effects(program: &Program, function: ExprId, route: impl DoubleEndedIterator<Item = usize>) -> Effects {
    let mut walk = Walk {
        program,
        values: vec![Value::Unknown, Value::Never],
        ids: FxHashMap::default(),
        frames: vec![Frame::default()],
        results: FxHashMap::default(),
        running: vec![],
        exits: FxHashMap::default(),
        escaped: vec![],
        calls_unknown: false,
        steps: 0,
        effects: Effects::default(),
    };
    let parameter = route.rfold(UNKNOWN, |payload, index| walk.add(Value::Case(index as u32, payload)));
    let (function, argument) = (walk.expr(function, 0), walk.add(Value::Record(vec![parameter, UNKNOWN])));
    walk.apply(function, argument);
    let mut next = 0;
    while walk.calls_unknown
        && let Some(&closure) = walk.escaped.get(next)
    {
        let result = walk.apply(closure, UNKNOWN);
        walk.forget(result);
        next += 1;
    }
    Effects { is_open: walk.calls_unknown || walk.effects.is_open, ..walk.effects }
}

/// An index into [`Walk::values`].
type Id = usize;
const UNKNOWN: Id = 0;
const NEVER: Id = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Value {
    Unknown,
    /// The expression does not finish.
    Never,
    /// As Michelson.
    Constant(String),
    /// An option that is not `None`.
    Present,
    Record(Vec<Id>),
    Case(u32, Id),
    /// A lambda, and the frame that it was made in.
    Closure(ExprId, usize),
    OneOf(Vec<Id>),
}

/// The variables of one call.
#[derive(Default)]
struct Frame {
    variables: FxHashMap<Var, Id>,
    outer: Option<usize>,
}

struct Walk<'a> {
    program: &'a Program,
    values: Vec<Value>,
    ids: FxHashMap<Value, Id>,
    frames: Vec<Frame>,
    /// Of each closure on each argument.
    results: FxHashMap<(Id, Id), Id>,
    running: Vec<ExprId>,
    exits: FxHashMap<Label, Id>,
    /// Closures that went where they are not followed, and that any unknown function may be.
    escaped: Vec<Id>,
    calls_unknown: bool,
    steps: usize,
    effects: Effects,
}

impl Walk<'_> {
    fn add(&mut self, value: Value) -> Id {
        *self.ids.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }

    fn alternatives(&self, id: Id) -> Vec<Id> {
        match &self.values[id] {
            Value::OneOf(ids) => ids.clone(),
            Value::Never => vec![],
            _ => vec![id],
        }
    }

    fn join(&mut self, first: Id, second: Id) -> Id {
        let mut ids = [self.alternatives(first), self.alternatives(second)].concat();
        ids.sort_unstable();
        ids.dedup();
        match ids[..] {
            [] => NEVER,
            [only] => only,
            _ if ids.len() <= MAX_ALTERNATIVES => self.add(Value::OneOf(ids)),
            _ => ids.into_iter().fold(UNKNOWN, |_, id| self.forget(id)),
        }
    }

    /// Stops following a value.
    fn forget(&mut self, id: Id) -> Id {
        let (mut pending, mut seen) = (vec![id], rustc_hash::FxHashSet::default());
        while let Some(id) = pending.pop() {
            match &self.values[id] {
                _ if !seen.insert(id) => {}
                Value::Record(parts) | Value::OneOf(parts) => pending.extend(parts),
                Value::Case(_, payload) => pending.push(*payload),
                Value::Closure(..) if !self.escaped.contains(&id) => self.escaped.push(id),
                _ => {}
            }
        }
        if id == NEVER { NEVER } else { UNKNOWN }
    }

    /// Joins what `step` makes of each alternative.
    fn each(&mut self, id: Id, mut step: impl FnMut(&mut Self, Id) -> Id) -> Id {
        self.alternatives(id).into_iter().fold(NEVER, |joined, one| {
            let result = step(self, one);
            self.join(joined, result)
        })
    }

    fn bind(&mut self, frame: usize, var: Var, value: Id) {
        let value = if self.program[var].mutable { self.forget(value) } else { value };
        self.frames[frame].variables.insert(var, value);
    }

    fn field(&mut self, record: Id, index: usize) -> Id {
        self.each(
            record,
            |walk, one| if let Value::Record(fields) = &walk.values[one] { fields[index] } else { UNKNOWN },
        )
    }

    /// `None` if one does not finish.
    fn operands(&mut self, exprs: &[ExprId], frame: usize) -> Option<Vec<Id>> {
        let values = exprs.iter().rev().map(|&expr| Some(self.expr(expr, frame)).filter(|&value| value != NEVER));
        Some(values.collect::<Option<Vec<Id>>>()?.into_iter().rev().collect())
    }

    fn expr(&mut self, id: ExprId, frame: usize) -> Id {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            self.effects.is_open = true;
            return UNKNOWN;
        }
        source::recurse(|| self.step(id, frame)).unwrap_or(NEVER)
    }

    fn step(&mut self, id: ExprId, frame: usize) -> Option<Id> {
        let program = self.program;
        let value = |walk: &mut Self, expr: ExprId| Some(walk.expr(expr, frame)).filter(|&value| value != NEVER);
        Some(match &program[id].kind {
            ExprKind::Var(var) => {
                std::iter::successors(Some(&self.frames[frame]), |frame| Some(&self.frames[frame.outer?]))
                    .find_map(|frame| frame.variables.get(var).copied())
                    .unwrap_or(UNKNOWN)
            }
            ExprKind::Literal(literal) => self.add(Value::Constant(literal_text(literal))),
            ExprKind::Lambda { .. } | ExprKind::MichelsonLambda(_) => self.add(Value::Closure(id, frame)),
            ExprKind::Coerce(inner) => match (value(self, *inner)?, &program.types[program[id].ty]) {
                (inner, TypeKind::Record(_) | TypeKind::Variant(_)) => self.forget(inner),
                (inner, _) => inner,
            },
            ExprKind::Let(bindings, body) => {
                for binding in bindings {
                    let bound = value(self, binding.value)?;
                    self.bind_pattern(frame, &binding.pattern, bound);
                }
                self.expr(*body, frame)
            }
            &ExprKind::Apply { function, argument } => {
                let (argument, function) = (value(self, argument)?, value(self, function)?);
                self.apply(function, argument)
            }
            ExprKind::Record(fields) => {
                let fields = self.operands(fields, frame)?;
                self.add(Value::Record(fields))
            }
            &ExprKind::Field { record, index } => {
                let record = value(self, record)?;
                self.field(record, index as usize)
            }
            &ExprKind::Update { record, index, value: new } => {
                let (new, old) = (value(self, new)?, value(self, record)?);
                let count = program.types.row(program[id].ty).map_or(0, |row| row.fields.len());
                let fields =
                    (0..count).map(|at| if at == index as usize { new } else { self.field(old, at) }).collect();
                self.add(Value::Record(fields))
            }
            &ExprKind::Construct { index, payload } => {
                let payload = value(self, payload)?;
                self.add(Value::Case(index, payload))
            }
            &ExprKind::If { condition, then, otherwise } => {
                let condition = value(self, condition)?;
                let [may_hold, may_fail] =
                    ["False", "True"].map(|other| self.values[condition] != Value::Constant(other.into()));
                let then = if may_hold { self.expr(then, frame) } else { NEVER };
                let otherwise = if may_fail { self.expr(otherwise, frame) } else { NEVER };
                self.join(then, otherwise)
            }
            ExprKind::Match { variant, arms, default } => {
                let variant = value(self, *variant)?;
                self.matching(variant, arms, *default, frame)
            }
            &ExprKind::MatchOption { option: subject, none: first, some: second, .. }
            | &ExprKind::MatchList { list: subject, nil: first, cons: second, .. } => {
                let subject = value(self, subject)?;
                let first = if self.values[subject] == Value::Present { NEVER } else { self.expr(first, frame) };
                let second = self.expr(second, frame);
                self.join(first, second)
            }
            ExprKind::Prim { prim: Prim::Ediv, args, .. } => {
                let divisor = self.operands(args, frame)?[1];
                let is_not_zero = |&one: &Id| matches!(&self.values[one], Value::Constant(number) if number != "0");
                if self.alternatives(divisor).iter().all(is_not_zero) { self.add(Value::Present) } else { UNKNOWN }
            }
            &ExprKind::While { condition: subject, body }
            | &ExprKind::ForEach { collection: subject, body, .. }
            | &ExprKind::Map { collection: subject, body, .. } => {
                value(self, subject)?;
                let result = self.expr(body, frame);
                self.forget(result);
                UNKNOWN
            }
            &ExprKind::Block(label, body) => {
                let (last, left) = (self.expr(body, frame), self.exits.remove(&label).unwrap_or(NEVER));
                self.join(last, left)
            }
            &ExprKind::Exit(label, result) => {
                let (result, earlier) = (value(self, result)?, self.exits.get(&label).copied().unwrap_or(NEVER));
                let joined = self.join(earlier, result);
                self.exits.insert(label, joined);
                NEVER
            }
            ExprKind::Prim { prim: Prim::Failwith, args, .. } => {
                let failure = value(self, args[0])?;
                self.fail(failure, program[args[0]].ty)
            }
            ExprKind::Michelson { code, args } if is_bare_failure(code) && !args.is_empty() => {
                let failure = self.operands(args, frame)?[0];
                self.fail(failure, program[args[0]].ty)
            }
            kind => {
                let mut operands = Vec::new();
                kind.for_each_child(|child| operands.push(child));
                self.operands(&operands, frame)?.into_iter().for_each(|operand| _ = self.forget(operand));
                self.opaque(kind)
            }
        })
    }

    fn bind_pattern(&mut self, frame: usize, pattern: &Pattern, value: Id) {
        match pattern {
            Pattern::Ignore => {}
            Pattern::Var(var) => self.bind(frame, *var, value),
            Pattern::Fields(vars) => vars.iter().enumerate().for_each(|(index, &var)| {
                let field = self.field(value, index);
                self.bind(frame, var, field);
            }),
        }
    }

    fn matching(&mut self, variant: Id, arms: &[ir::Arm], default: Option<ExprId>, frame: usize) -> Id {
        let mut result = NEVER;
        for arm in arms {
            let payload = self.each(variant, |walk, one| match walk.values[one] {
                Value::Case(index, payload) if index == arm.index => payload,
                Value::Case(..) => NEVER,
                _ => UNKNOWN,
            });
            if payload != NEVER {
                self.bind(frame, arm.payload, payload);
                let body = self.expr(arm.body, frame);
                result = self.join(result, body);
            }
        }
        let has_arm =
            |id: &Id| matches!(self.values[*id], Value::Case(index, _) if arms.iter().any(|arm| arm.index == index));
        let default = if self.alternatives(variant).iter().all(has_arm) { None } else { default };
        let rest = default.map_or(NEVER, |default| self.expr(default, frame));
        self.join(result, rest)
    }

    /// An operation whose result is not followed.
    fn opaque(&mut self, kind: &ExprKind) -> Id {
        match kind {
            ExprKind::Prim { prim: Prim::Never, .. } => return NEVER,
            ExprKind::Prim { prim: Prim::Emit, name, args } => {
                let event = (*name, self.program[args[0]].ty);
                self.effects.events.extend((!self.effects.events.contains(&event)).then_some(event));
            }
            ExprKind::Michelson { code, .. } => self.hand_written(code),
            _ => {}
        }
        UNKNOWN
    }

    fn apply(&mut self, function: Id, argument: Id) -> Id {
        self.each(function, |walk, closure| {
            let Value::Closure(lambda, outer) = walk.values[closure] else {
                walk.calls_unknown = true;
                return walk.forget(argument);
            };
            // A recursive call gets an unknown argument, so that there is an end to the distinct ones.
            let depth = walk.running.iter().filter(|&&running| running == lambda).count();
            let argument = if depth > 1 { walk.forget(argument) } else { argument };
            if depth > 2 {
                return UNKNOWN;
            }
            if let Some(&result) = walk.results.get(&(closure, argument)) {
                return result;
            }
            walk.results.insert((closure, argument), UNKNOWN);
            walk.running.push(lambda);
            let result = walk.call(closure, lambda, outer, argument);
            walk.running.pop();
            walk.results.insert((closure, argument), result);
            result
        })
    }

    fn call(&mut self, closure: Id, lambda: ExprId, outer: usize, argument: Id) -> Id {
        let program = self.program;
        match (&program[lambda].kind, &program.types[program[lambda].ty]) {
            (&ExprKind::Lambda { itself, param, body }, _) => {
                let frame = self.frames.len();
                let variables = itself.map(|itself| (itself, closure)).into_iter().collect();
                self.frames.push(Frame { variables, outer: Some(outer) });
                self.bind(frame, param, argument);
                let exits = std::mem::take(&mut self.exits);
                let result = self.expr(body, frame);
                self.exits = exits;
                result
            }
            (ExprKind::MichelsonLambda(code), &TypeKind::Lambda(ty, _)) if is_bare_failure(code) => {
                self.fail(argument, ty)
            }
            (ExprKind::MichelsonLambda(code), _) => {
                self.hand_written(code);
                self.forget(argument)
            }
            _ => UNKNOWN,
        }
    }

    fn hand_written(&mut self, code: &Node) {
        let Some((prim, _)) = code.as_prim() else {
            let items = code.children();
            for (at, item) in items.iter().enumerate() {
                match (at.checked_sub(1).and_then(|before| items[before].as_prim()), item.as_prim()) {
                    (Some((Instruction::Push, [_, value])), Some((Instruction::Failwith, _))) => {
                        self.note_failure(&value.to_string())
                    }
                    (Some((Instruction::Unit, _)), Some((Instruction::Failwith, _))) => self.note_failure("Unit"),
                    _ => source::recurse(|| self.hand_written(item)),
                }
            }
            return;
        };
        match prim {
            Instruction::Failwith | Instruction::Emit | Instruction::Exec | Instruction::HConstant => {
                self.effects.is_open = true
            }
            Instruction::CreateContract => {}
            _ => code.children().iter().for_each(|part| source::recurse(|| self.hand_written(part))),
        }
    }

    fn fail(&mut self, value: Id, ty: Ty) -> Id {
        self.texts(value, ty).iter().for_each(|text| self.note_failure(text));
        NEVER
    }

    fn note_failure(&mut self, text: &str) {
        let text = text.strip_prefix('(').and_then(|text| text.strip_suffix(')')).unwrap_or(text).to_owned();
        self.effects.failures.extend((!self.effects.failures.contains(&text)).then_some(text));
    }

    /// Each alternative as a Michelson argument.
    fn texts(&self, id: Id, ty: Ty) -> Vec<String> {
        let types = &self.program.types;
        let unknown = || {
            let name = types.michelson(ty).map(|ty| ty.to_node().to_string()).unwrap_or_default();
            vec![if name == "unit" {
                "Unit".into()
            } else {
                format!("<{}>", name.strip_prefix('(').and_then(|name| name.strip_suffix(')')).unwrap_or(&name))
            }]
        };
        source::recurse(|| match (&self.values[id], types.row(ty)) {
            (Value::Constant(text), _) => vec![text.clone()],
            (Value::OneOf(ids), _) => ids.iter().flat_map(|&one| self.texts(one, ty)).collect(),
            (Value::Record(values), Some(row)) => {
                let fields =
                    values.iter().zip(&*row.fields).map(|(&value, field)| self.texts(value, field.ty)).collect();
                let pairs = |lefts: Vec<String>, rights: Vec<String>| {
                    let with =
                        |left: &String| Vec::from_iter(rights.iter().map(|right| format!("(Pair {left} {right})")));
                    lefts.iter().flat_map(with).take(MAX_ALTERNATIVES + 1).collect()
                };
                row.layout.join(fields, pairs).filter(|texts| texts.len() <= MAX_ALTERNATIVES).unwrap_or_else(unknown)
            }
            (&Value::Case(index, payload), Some(row)) => {
                let sides = row.layout.path(row.fields.len(), index as usize);
                let side = |text: String, side: &Side| format!("({side:?} {text})");
                self.texts(payload, row.fields[index as usize].ty)
                    .into_iter()
                    .map(|text| sides.iter().rfold(text, side))
                    .collect()
            }
            _ => unknown(),
        })
    }
}

fn is_bare_failure(code: &Node) -> bool {
    matches!(code.as_seq(), Some([only]) if matches!(only.as_prim(), Some((Instruction::Failwith, _))))
}

fn literal_text(literal: &Literal) -> String {
    match literal {
        Literal::Unit => "Unit".into(),
        Literal::Bool(value) => Node::bool(*value).to_string(),
        Literal::Int(value) => value.to_string(),
        Literal::String(text) => Node::string(&**text).to_string(),
        Literal::Bytes(bytes) => format!("0x{}", hex::encode(bytes)),
        Literal::Data(node) => node.to_string(),
    }
}
