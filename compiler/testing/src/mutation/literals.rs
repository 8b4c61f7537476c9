//! The mutants of a literal.

use super::change::{Change, Mutation};
use super::tokens::{Token, tokens};
use ir::eval::Patch;
use ir::{ExprId, ExprKind, Literal, Program, Ty};
use michelson::Value;
use num_bigint::BigInt;
use source::{Files, Span};
use std::sync::Arc;

/// The values that a plain value is replaced by, each once.
pub(super) fn other_values(value: &Value) -> Vec<Value> {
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
pub(super) fn changes(program: &Program, id: ExprId, files: &Files) -> Option<Vec<Mutation>> {
    let (ExprKind::Literal(literal), span) = (&program[id].kind, program[id].span) else { return None };
    let Token { text: written, span: changed } = only_token(files, span)?;
    let is_number = written.starts_with(|c: char| c.is_ascii_digit());
    let value = match (literal, program[id].ty) {
        (Literal::Bool(truth), _) if written.eq_ignore_ascii_case(&truth.to_string()) => Value::Bool(*truth),
        (Literal::String(text), Ty::STRING) if written.starts_with('"') => Value::String(text.clone()),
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
            changed,
            replacement,
            change: Change::Code(Arc::new(Patch { target: id, kind: ExprKind::Literal(literal) })),
        })
    };
    other_values(&value).into_iter().map(change).collect()
}

/// The one token under a span, apart from parentheses and a type after it. Its span takes in a minus sign before it.
fn only_token(files: &Files, span: Span) -> Option<Token<'_>> {
    let mut tokens = tokens(files, span).skip_while(|token| token.text == "(").peekable();
    let minus = tokens.next_if(|token| token.text == "-");
    let mut token = tokens.find(|token| token.text != "(")?;
    let next = tokens.find(|token| token.text != ")");
    if next.is_some_and(|next| !matches!(next.text, ":" | "as")) {
        return None;
    }
    if let Some(minus) = minus {
        // In `-(1)` the parenthesis after the token must be replaced along with the one before it.
        let is_enclosed = files.text(minus.span.to(token.span)).contains('(');
        token.span = if is_enclosed { span } else { minus.span.to(token.span) };
    }
    Some(token)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_never_its_own_mutant_and_none_comes_twice() {
        assert_eq!(other_values(&Value::int(0)), [Value::int(1), Value::int(-1)]);
        assert_eq!(other_values(&Value::nat(1u8)), [Value::nat(0u8), Value::nat(2u8)]);
        assert_eq!(other_values(&Value::Mutez(i64::MAX)), [Value::Mutez(0)]);
    }
}
