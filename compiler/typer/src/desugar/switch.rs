//! `switch`, as a chain of `if`.

use super::{BOOL, Desugar, Flow, assign, binary, block, boolean, conditional, effect, unit};
use crate::tree::{Binding, Expr};
use ast::Operator;
use source::Span;

impl Desugar<'_> {
    /// Each group is the tests of the cases that share a body, and that body; with no tests it is the default. A body that
    /// may fall through sets a flag, which lets the next one in:
    /// `case a: x; case b: y` is `if a then (entered := true; x); if entered || b then y`.
    pub fn switch(&mut self, subject: Binding, groups: Vec<(Vec<Expr>, Flow)>, span: Span) -> Flow {
        let (entered, flag) = self.mutable("entered", boolean(false, span));
        let mut steps: Vec<(Option<Expr>, Flow)> = Vec::with_capacity(groups.len());
        for (mut tests, body) in groups {
            if !tests.is_empty() && steps.last().is_some_and(|(_, before)| !before.diverges) {
                tests.insert(0, self.read(entered, span));
            }
            steps.push((tests.into_iter().reduce(|left, right| binary(Operator::Or, left, right, BOOL, span)), body));
        }
        let mut rest = Flow::continuing(unit(span));
        for (from_end, (test, body)) in steps.into_iter().rev().enumerate() {
            rest = match test {
                None => body,
                Some(test) if body.diverges || from_end == 0 => Flow {
                    diverges: body.diverges && rest.diverges,
                    expr: conditional(test, body.expr, rest.expr, span),
                },
                Some(test) => {
                    let body = block(vec![effect(assign(entered, boolean(true, span), span))], body.expr, span);
                    Flow {
                        expr: block(vec![effect(conditional(test, body, unit(span), span))], rest.expr, span),
                        ..rest
                    }
                }
            };
        }
        Flow { expr: block(vec![subject, flag], rest.expr, span), ..rest }
    }
}
