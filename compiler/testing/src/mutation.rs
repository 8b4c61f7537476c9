//! Mutation testing. A mutant differs from its original in one literal or one operator, as the source spells it.

use crate::compile::{self, Code, Functions, Origin};
use crate::data::{self, Test};
use crate::runner::Fallible;
use ir::eval::{Closure, Patch, Stop};
use ir::{ExprId, ExprKind, Literal, Prim, Program, Ty};
use michelson::Value;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};
use source::{Files, Span, recurse};
use std::convert::Infallible;
use std::sync::Arc;

/// A mutant that needs more steps than this is taken to loop for ever.
const MUTANT_STEPS: u64 = 1_000_000;

const ARITHMETIC: &[(&str, Prim)] = &[("+", Prim::Add), ("-", Prim::Sub), ("*", Prim::Mul)];
const LOGIC: &[(&str, Prim)] = &[("&&", Prim::And), ("||", Prim::Or)];
const RELATIONS: [Prim; 6] = [Prim::Eq, Prim::Neq, Prim::Lt, Prim::Le, Prim::Gt, Prim::Ge];

struct Mutation {
    /// The whole expression, and the part of it that `replacement` stands for.
    span: Span,
    changed: Span,
    replacement: String,
    change: Change,
}

enum Change {
    Code(Arc<Patch>),
    /// The original is itself a number, a string or a boolean.
    Value(Value),
}

/// The mutant with this index, paired with its `mutation`.
pub(crate) fn nth(test: &mut Test<'_, '_>, value: &Value, ty: Ty, index: usize, span: Span) -> Option<Value> {
    let mutation = mutations(test, value, ty, span).into_iter().nth(index)?;
    Some(Value::pair(mutant(test, value, &mutation, span).ok()?, mutation.to_value(test.host.session.files())))
}

/// The result and the `mutation` of each mutant that `check` does not fail on; only the first unless `all`.
pub(crate) fn survivors(
    test: &mut Test<'_, '_>,
    value: &Value,
    ty: Ty,
    check: &Value,
    all: bool,
    span: Span,
) -> Fallible<Vec<Value>> {
    let (mut found, steps) = (vec![], test.steps);
    let (before, was_in_mutant) = (test.host.save(), test.host.is_in_mutant);
    for mutation in mutations(test, value, ty, span) {
        (test.steps, test.host.is_in_mutant) = (steps.min(MUTANT_STEPS), true);
        let result = mutant(test, value, &mutation, span).and_then(|mutant| test.apply(check.clone(), mutant, span));
        (test.steps, test.host.is_in_mutant) = (steps, was_in_mutant);
        test.host.restore(before.clone());
        match result {
            Ok(result) => found.push(Value::pair(result, mutation.to_value(test.host.session.files()))),
            Err(stopped) if matches!(stopped.stop(), Stop::Error(fault) if fault.code == source::Code::InternalError) =>
            {
                return Err(stopped);
            }
            Err(_) => {}
        }
        if !all && !found.is_empty() {
            break;
        }
    }
    Ok(found)
}

fn mutant(test: &mut Test<'_, '_>, value: &Value, mutation: &Mutation, span: Span) -> Fallible {
    let patch = match &mutation.change {
        Change::Value(mutant) => return Ok(mutant.clone()),
        Change::Code(patch) => patch,
    };
    let copies = &mut FxHashMap::default();
    let (host, Some(code)) = (&mut test.host, Code::of(value)) else { return Ok(patched(value, patch, copies)) };
    let script = match &code.origin {
        Origin::Functions(source) => {
            let views = source.views.iter().map(|(name, view)| (*name, patched(view, patch, copies))).collect();
            let source = Functions { main: patched(&source.main, patch, copies), views, ..*source };
            host.compiler.contract(host.session, test.program, &source, span)?
        }
        Origin::File(lowered) => {
            let mut program = lowered.program.clone();
            program[patch.target].kind = patch.kind.clone();
            compile::generate(host.session, &program, &lowered.contract, span)?
        }
        Origin::Michelson => code.script.clone(),
    };
    Ok(Code { script, label: code.label.clone(), origin: Origin::Michelson }.into_value())
}

/// A copy in which every closure carries the patch. `copies` keeps what was shared shared.
fn patched(value: &Value, patch: &Arc<Patch>, copies: &mut FxHashMap<*const Closure, Value>) -> Value {
    let Ok(copy) = value.rewrite::<Infallible>(&mut |part| {
        let Some(closure) = Closure::of(part) else { return Ok(None) };
        if !copies.contains_key(&std::ptr::from_ref(closure)) {
            let captured =
                closure.captured.iter().map(|(var, value)| (*var, recurse(|| patched(value, patch, copies)))).collect();
            copies
                .insert(closure, Closure { lambda: closure.lambda, captured, patch: Some(patch.clone()) }.into_value());
        }
        Ok(copies.get(&std::ptr::from_ref(closure)).cloned())
    });
    copy
}

/// The code of every closure in a value, and of those that they capture.
fn functions(value: &Value, seen: &mut FxHashSet<*const Closure>, roots: &mut Vec<ExprId>) {
    let Ok(_) = value.rewrite::<Infallible>(&mut |part| {
        if let Some(closure) = Closure::of(part).filter(|&closure| seen.insert(closure)) {
            roots.push(closure.lambda);
            closure.captured.iter().for_each(|(_, value)| recurse(|| functions(value, seen, roots)));
        }
        Ok(None)
    });
}

/// In the order of the source.
fn mutations(test: &Test<'_, '_>, value: &Value, ty: Ty, span: Span) -> Vec<Mutation> {
    let (mut program, mut pending, seen) = (test.program, vec![], &mut FxHashSet::default());
    match Code::of(value).map(|code| &code.origin) {
        Some(Origin::Functions(source)) => {
            source
                .views
                .iter()
                .map(|(_, view)| view)
                .chain([&source.main])
                .for_each(|value| functions(value, seen, &mut pending));
        }
        Some(Origin::File(lowered)) => {
            program = &lowered.program;
            pending.extend(lowered.contract.views.iter().map(|view| view.code).chain([lowered.contract.code]));
        }
        _ => functions(value, seen, &mut pending),
    }
    let session = &test.host.session;
    let is_exempt = |at: Span| {
        let holds = |outer: &Span| outer.file == at.file && outer.start <= at.start && at.end <= outer.end;
        session.is_in_library(at) || session.program().no_mutation.iter().any(holds)
    };
    let plain = |other: Value| Mutation {
        span,
        changed: Span::NONE,
        replacement: data::show(test, ty, &other),
        change: Change::Value(other),
    };
    let mut found: Vec<Mutation> = other_values(value).into_iter().map(plain).collect();
    let mut visited = FxHashSet::default();
    while let Some(id) = pending.pop() {
        if visited.insert(id) {
            program[id].kind.for_each_child(|child| pending.push(child));
            let files = session.files();
            let changes = literal_changes(program, id, files).or_else(|| operator_changes(program, id, files));
            found.extend(changes.into_iter().flatten().filter(|mutation| !is_exempt(mutation.span)));
        }
    }
    found.sort_by_key(|mutation| mutation.changed);
    found
}

fn other_values(value: &Value) -> Vec<Value> {
    let numbers = |n: &BigInt, signed: bool| {
        let all = [Some(BigInt::ZERO), signed.then(|| -n), Some(n + 1), signed.then(|| n - 1), Some(n * 2)];
        all.into_iter().flatten()
    };
    let all: Vec<Value> = match value {
        Value::Bool(truth) => vec![Value::Bool(!truth)],
        Value::Int(n) => numbers(n, true).map(Value::Int).collect(),
        Value::Nat(n) => numbers(n, false).map(Value::Nat).collect(),
        Value::Mutez(n) => {
            [Some(0), n.checked_add(1), n.checked_mul(2)].into_iter().flatten().map(Value::Mutez).collect()
        }
        Value::String(text) => [String::new(), text.to_uppercase(), text.to_lowercase(), text.repeat(2)]
            .iter()
            .map(|text| Value::string(text))
            .collect(),
        _ => vec![],
    };
    let is_new = |(index, other): &(usize, &Value)| *other != value && !all[..*index].contains(other);
    all.iter().enumerate().filter(is_new).map(|(_, other)| other.clone()).collect()
}

/// Generated code has the span of what it came from, so a literal counts only if the source there spells one.
fn literal_changes(program: &Program, id: ExprId, files: &Files) -> Option<Vec<Mutation>> {
    let (ExprKind::Literal(literal), span) = (&program[id].kind, program[id].span) else { return None };
    let written = files.text(span);
    let is_number = written.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit());
    let value = match (literal, program[id].ty) {
        (Literal::Bool(truth), _) if written.eq_ignore_ascii_case(&truth.to_string()) => Value::Bool(*truth),
        (Literal::String(text), Ty::STRING) if written.starts_with('"') && written.ends_with('"') => {
            Value::String(text.clone())
        }
        (Literal::Int(n), Ty::INT) if is_number => Value::Int(n.clone()),
        (Literal::Int(n), Ty::NAT) if is_number => Value::Nat(n.clone()),
        (Literal::Int(n), Ty::MUTEZ) if is_number => Value::Mutez(n.try_into().ok()?),
        _ => return None,
    };
    let change = |other: Value| {
        let (literal, replacement) = match other {
            Value::Bool(truth) => (Literal::Bool(truth), truth.to_string()),
            Value::String(text) => (Literal::String(text.clone()), format!("{text:?}")),
            Value::Int(n) => (Literal::Int(n.clone()), if n < BigInt::ZERO { format!("({n})") } else { n.to_string() }),
            Value::Nat(n) => (Literal::Int(n.clone()), format!("{n}n")),
            Value::Mutez(n) => (Literal::Int(n.into()), format!("{n}mutez")),
            _ => return None,
        };
        Some(Mutation {
            span,
            changed: span,
            replacement,
            change: Change::Code(Arc::new(Patch { target: id, kind: ExprKind::Literal(literal) })),
        })
    };
    other_values(&value).into_iter().map(change).collect()
}

fn operator_changes(program: &Program, id: ExprId, files: &Files) -> Option<Vec<Mutation>> {
    let (ty, span) = (program[id].ty, program[id].span);
    let operands_of = |id: ExprId, wanted: Option<Prim>| match &program[id].kind {
        ExprKind::Prim { prim, args, .. } if wanted.is_none_or(|wanted| wanted == *prim) => {
            <[ExprId; 2]>::try_from(&args[..]).ok()
        }
        _ => None,
    };
    let (prim, [left, right], args) = match &program[id].kind {
        ExprKind::Prim { prim, args, .. } if RELATIONS.contains(prim) => {
            (*prim, operands_of(*args.first()?, Some(Prim::Compare))?, args.clone())
        }
        ExprKind::Prim { prim, args, .. } => (*prim, operands_of(id, None)?, args.clone()),
        ExprKind::MatchOption { option, .. } => {
            operands_of(*option, Some(Prim::Ediv)).map(|both| (Prim::Ediv, both, both.to_vec()))?
        }
        _ => return None,
    };
    let between = Span { start: program[left].span.end, end: program[right].span.start, ..span };
    let around = files.text(between);
    let written = around.trim_matches(|c: char| c.is_whitespace() || c == '(' || c == ')');
    let start = between.start + around.find(written)? as u32;
    let is_javascript = files.get(span.file)?.path.extension().is_some_and(|extension| extension == "jsligo");
    let relations = if is_javascript { ["==", "!=", "<", "<=", ">", ">="] } else { ["=", "<>", "<", "<=", ">", ">="] };
    let relations: Vec<(&str, Prim)> = relations.into_iter().zip(RELATIONS).collect();
    let family = [ARITHMETIC, LOGIC, &relations].into_iter().find(|family| family.contains(&(written, prim)));
    let family = family.or((prim == Prim::Ediv && matches!(written, "/" | "mod" | "%")).then_some(ARITHMETIC))?;
    let result_of = |other: Prim| match (other, program[left].ty, program[right].ty) {
        (Prim::Add | Prim::Mul, Ty::NAT, Ty::NAT) => Some(Ty::NAT),
        (Prim::Add | Prim::Sub | Prim::Mul, Ty::INT | Ty::NAT, Ty::INT | Ty::NAT) => Some(Ty::INT),
        (Prim::Add | Prim::Sub, Ty::TIMESTAMP, Ty::INT) => Some(Ty::TIMESTAMP),
        (Prim::Mul, Ty::MUTEZ, Ty::NAT) => Some(Ty::MUTEZ),
        (Prim::Add | Prim::Sub | Prim::Mul, ..) => None,
        _ => Some(Ty::BOOL),
    };
    let change = |&(text, other): &(&str, Prim)| {
        let patch = Patch { target: id, kind: ExprKind::Prim { prim: other, name: None, args: args.clone() } };
        let changed = Span { start, end: start + written.len() as u32, ..span };
        Mutation { span, changed, replacement: text.into(), change: Change::Code(Arc::new(patch)) }
    };
    Some(family.iter().filter(|(_, other)| *other != prim && result_of(*other) == Some(ty)).map(change).collect())
}

impl Mutation {
    /// What LIGO prints of it, then the name and the text of the file with the change made.
    fn to_value(&self, files: &Files) -> Value {
        let Some(file) = files.get(self.span.file) else { return Value::comb([""; 3].map(Value::string)) };
        let splice = |within: Span| match self.changed.is_none() {
            true => self.replacement.clone(),
            false => {
                let (before, after) =
                    (Span { end: self.changed.start, ..within }, Span { start: self.changed.end, ..within });
                [files.text(before), &self.replacement, files.text(after)].concat()
            }
        };
        let (start, end) = (file.position(self.span.start), file.position(self.span.end));
        let lines =
            (1u32..).zip(file.text.lines()).filter(|(number, _)| number + 1 >= start.line && *number <= end.line + 1);
        let excerpt: String = lines.map(|(number, line)| format!("{number:3} | {line}\n")).collect();
        let last = if end.line == start.line { String::new() } else { format!(" to line {}, character ", end.line) };
        let range =
            format!("characters {}{}{}", start.column - 1, if last.is_empty() { "-" } else { &last }, end.column - 1);
        let place = format!("File \"{}\", line {}, {range}", file.path.display(), start.line);
        let description = format!("Mutation at: {place}:\n{excerpt}\nReplacing by: {}.\n", splice(self.span));
        let source =
            if self.changed.is_none() { String::new() } else { splice(Span::new(self.span.file, 0..file.text.len())) };
        let tag: String =
            micheline::identity::blake2b_160(source.as_bytes())[..4].iter().map(|byte| format!("{byte:02x}")).collect();
        let [stem, extension] =
            [file.path.file_stem(), file.path.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
        Value::comb([description, format!("{stem}.{tag}.{extension}"), source].map(|text| Value::string(&text)))
    }
}
