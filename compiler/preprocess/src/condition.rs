//! The conditions of `#if` and `#elif`.

use std::collections::BTreeSet;

const MAX_DEPTH: u32 = 200;

/// `None` if the text is not a condition.
pub fn evaluate(text: &str, defined: &BTreeSet<String>) -> Option<bool> {
    let mut condition = Condition { rest: text, defined };
    let value = condition.disjunction(0)?;
    condition.rest.trim().is_empty().then_some(value)
}

pub fn is_symbol(text: &str) -> bool {
    !text.is_empty() && symbol_length(text) == text.len()
}

fn symbol_length(text: &str) -> usize {
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        return 0;
    }
    text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()
}

struct Condition<'a> {
    rest: &'a str,
    defined: &'a BTreeSet<String>,
}

impl Condition<'_> {
    fn disjunction(&mut self, depth: u32) -> Option<bool> {
        let mut value = self.conjunction(depth)?;
        while self.eat("||") {
            value |= self.conjunction(depth)?;
        }
        Some(value)
    }

    fn conjunction(&mut self, depth: u32) -> Option<bool> {
        let mut value = self.comparison(depth)?;
        while self.eat("&&") {
            value &= self.comparison(depth)?;
        }
        Some(value)
    }

    fn comparison(&mut self, depth: u32) -> Option<bool> {
        let mut value = self.operand(depth)?;
        loop {
            if self.eat("==") {
                value = value == self.operand(depth)?;
            } else if self.eat("!=") {
                value = value != self.operand(depth)?;
            } else {
                return Some(value);
            }
        }
    }

    fn operand(&mut self, depth: u32) -> Option<bool> {
        if depth > MAX_DEPTH {
            return None;
        }
        if self.eat("!") {
            return self.operand(depth + 1).map(|value| !value);
        }
        if self.eat("(") {
            let value = self.disjunction(depth + 1)?;
            return self.eat(")").then_some(value);
        }
        let (symbol, rest) = self.rest.split_at(symbol_length(self.rest));
        self.rest = rest;
        match symbol {
            "" => None,
            "true" => Some(true),
            "false" => Some(false),
            _ => Some(self.defined.contains(symbol)),
        }
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }
}
