//! Operators and overloaded functions, typed as the Michelson instructions behind them are.

use super::{BOOL, Checker, UNIT, binary};
use crate::tree::{Expr, ExprKind};
use crate::types::{Builtin, Type, TypeId};
use ast::{Operator, UnaryOperator};
use source::{Code, Diagnostic, Span};

/// What a rule gives.
#[derive(Clone, Copy)]
enum Gives {
    Plain(Builtin),
    Optional(Builtin),
    /// An optional quotient and remainder.
    Division(Builtin, Builtin),
}

/// The operands, the second being unit for a unary rule, and the result. Where nothing decides, the first rule wins.
type Rule = (Builtin, Builtin, Gives);

#[derive(Clone, Copy)]
pub(super) struct Overload {
    verb: &'static str,
    rules: &'static [Rule],
}

mod tables {
    use super::Builtin::{Bool, Bytes, Fr, G1, G2, Int, List, Map, Nat, Set, String, Tez, Timestamp, Unit};
    use super::Gives::{Division, Optional, Plain};
    use super::{Overload, Rule};

    const fn table(verb: &'static str, rules: &'static [Rule]) -> Overload {
        Overload { verb, rules }
    }

    const ADD_OR_CONCAT_RULES: &[Rule] = &[
        (Int, Int, Plain(Int)),
        (Nat, Nat, Plain(Nat)),
        (Tez, Tez, Plain(Tez)),
        (Nat, Int, Plain(Int)),
        (Int, Nat, Plain(Int)),
        (Timestamp, Int, Plain(Timestamp)),
        (Int, Timestamp, Plain(Timestamp)),
        (G1, G1, Plain(G1)),
        (G2, G2, Plain(G2)),
        (Fr, Fr, Plain(Fr)),
        (String, String, Plain(String)),
    ];
    pub const ADD_OR_CONCAT: Overload = table("add", ADD_OR_CONCAT_RULES);
    pub const ADD: Overload = table("add", ADD_OR_CONCAT_RULES.split_at(ADD_OR_CONCAT_RULES.len() - 1).0);
    pub const SUBTRACT: Overload = table(
        "subtract",
        &[
            (Int, Int, Plain(Int)),
            (Nat, Nat, Plain(Int)),
            (Nat, Int, Plain(Int)),
            (Int, Nat, Plain(Int)),
            (Timestamp, Timestamp, Plain(Int)),
            (Timestamp, Int, Plain(Timestamp)),
            (Tez, Tez, Optional(Tez)),
            (G1, G1, Plain(G1)),
            (G2, G2, Plain(G2)),
            (Fr, Fr, Plain(Fr)),
        ],
    );
    pub const MULTIPLY: Overload = table(
        "multiply",
        &[
            (Int, Int, Plain(Int)),
            (Nat, Nat, Plain(Nat)),
            (Nat, Int, Plain(Int)),
            (Int, Nat, Plain(Int)),
            (Tez, Nat, Plain(Tez)),
            (Nat, Tez, Plain(Tez)),
            (G1, Fr, Plain(G1)),
            (G2, Fr, Plain(G2)),
            (Fr, Fr, Plain(Fr)),
            (Nat, Fr, Plain(Fr)),
            (Int, Fr, Plain(Fr)),
            (Fr, Nat, Plain(Fr)),
            (Fr, Int, Plain(Fr)),
        ],
    );
    pub const DIVIDE: Overload = table(
        "divide",
        &[
            (Int, Int, Plain(Int)),
            (Nat, Nat, Plain(Nat)),
            (Nat, Int, Plain(Int)),
            (Int, Nat, Plain(Int)),
            (Tez, Tez, Plain(Nat)),
            (Tez, Nat, Plain(Tez)),
        ],
    );
    pub const MODULO: Overload = table(
        "take the remainder of",
        &[
            (Int, Int, Plain(Nat)),
            (Nat, Nat, Plain(Nat)),
            (Nat, Int, Plain(Nat)),
            (Int, Nat, Plain(Nat)),
            (Tez, Tez, Plain(Tez)),
            (Tez, Nat, Plain(Tez)),
        ],
    );
    pub const EDIV: Overload = table(
        "divide",
        &[
            (Int, Int, Division(Int, Nat)),
            (Nat, Nat, Division(Nat, Nat)),
            (Nat, Int, Division(Int, Nat)),
            (Int, Nat, Division(Int, Nat)),
            (Tez, Tez, Division(Nat, Tez)),
            (Tez, Nat, Division(Tez, Tez)),
        ],
    );
    pub const CONCAT: Overload = table("concatenate", &[(String, String, Plain(String)), (Bytes, Bytes, Plain(Bytes))]);
    const BIT_RULES: &[Rule] =
        &[(Nat, Nat, Plain(Nat)), (Bytes, Bytes, Plain(Bytes)), (Bool, Bool, Plain(Bool)), (Int, Nat, Plain(Nat))];
    pub const AND: Overload = table("combine the bits of", BIT_RULES);
    pub const OR: Overload = table("combine the bits of", BIT_RULES.split_at(BIT_RULES.len() - 1).0);
    pub const SHIFT: Overload = table("shift", &[(Nat, Nat, Plain(Nat)), (Bytes, Nat, Plain(Bytes))]);
    pub const NEGATE: Overload = table(
        "negate",
        &[
            (Int, Unit, Plain(Int)),
            (Nat, Unit, Plain(Int)),
            (G1, Unit, Plain(G1)),
            (G2, Unit, Plain(G2)),
            (Fr, Unit, Plain(Fr)),
        ],
    );
    pub const NOT: Overload = table(
        "invert",
        &[(Bool, Unit, Plain(Bool)), (Int, Unit, Plain(Int)), (Nat, Unit, Plain(Int)), (Bytes, Unit, Plain(Bytes))],
    );
    pub const INT: Overload =
        table("make an integer of", &[(Nat, Unit, Plain(Int)), (Bytes, Unit, Plain(Int)), (Fr, Unit, Plain(Int))]);
    pub const SIZE: Overload = table(
        "take the size of",
        &[
            (List, Unit, Plain(Nat)),
            (Set, Unit, Plain(Nat)),
            (Map, Unit, Plain(Nat)),
            (String, Unit, Plain(Nat)),
            (Bytes, Unit, Plain(Nat)),
        ],
    );
    pub const BYTES: Overload = table("make bytes of", &[(Int, Unit, Plain(Bytes)), (Nat, Unit, Plain(Bytes))]);
}

impl Overload {
    pub fn named(name: &str) -> Option<Overload> {
        Some(match name {
            "ediv" => tables::EDIV,
            "and" => tables::AND,
            "or" => tables::OR,
            "shift" => tables::SHIFT,
            "int" => tables::INT,
            "size" => tables::SIZE,
            "bytes" => tables::BYTES,
            _ => return None,
        })
    }

    /// `None` for comparisons and the logical operators.
    fn of(operator: Operator) -> Option<Overload> {
        Some(match operator {
            Operator::Add => tables::ADD,
            Operator::AddOrConcat => tables::ADD_OR_CONCAT,
            Operator::Subtract => tables::SUBTRACT,
            Operator::Multiply => tables::MULTIPLY,
            Operator::Divide => tables::DIVIDE,
            Operator::Modulo => tables::MODULO,
            Operator::Concat => tables::CONCAT,
            Operator::BitAnd => tables::AND,
            Operator::BitOr | Operator::Xor => tables::OR,
            Operator::ShiftLeft | Operator::ShiftRight => tables::SHIFT,
            _ => return None,
        })
    }
}

impl Checker {
    pub(super) fn binary(&mut self, operator: Operator, left: &ast::Expr, right: &ast::Expr, span: Span) -> Expr {
        let left =
            if matches!(operator, Operator::And | Operator::Or) { self.check(left, BOOL) } else { self.infer(left) };
        self.binary_after(operator, left, right, span)
    }

    /// An operation whose left operand is already typed.
    pub(super) fn binary_after(&mut self, operator: Operator, left: Expr, right: &ast::Expr, span: Span) -> Expr {
        let left = self.widen(left);
        let Some(overload) = Overload::of(operator) else {
            self.resolve_pending_for(left.ty);
            let right = match self.types().is_unknown(left.ty) {
                true => self.operand(right),
                false => self.check(right, left.ty),
            };
            let right = self.coerce(right, left.ty);
            self.warn_of_source_check(operator, [&left, &right]);
            return binary(operator, left, right, BOOL, span);
        };
        let (right, result) = (self.operand(right), self.fresh());
        self.require_overload(overload, [left.ty, right.ty, result], span);
        binary(operator, left, right, result, span)
    }

    fn operand(&mut self, expr: &ast::Expr) -> Expr {
        let typed = self.infer(expr);
        self.resolve_pending_for(typed.ty);
        self.widen(typed)
    }

    /// The account that signed an operation may have been tricked into calling the contract that made this call.
    fn warn_of_source_check(&mut self, operator: Operator, operands: [&Expr; 2]) {
        let calls = |expr: &Expr, name: &str| match &expr.kind {
            ExprKind::Call(function, _) => {
                matches!(function.kind, ExprKind::Variable(id, _) if self.program[id].in_library && self.program[id].name == name)
            }
            _ => false,
        };
        let Some(source) = operands.into_iter().find(|operand| calls(operand, "get_source")) else { return };
        if matches!(operator, Operator::Equal | Operator::NotEqual)
            && !operands.into_iter().any(|operand| calls(operand, "get_sender"))
        {
            let message = "a check of `Tezos.get_source` can be passed by any contract that this account calls";
            self.report(
                Diagnostic::warning(Code::SourceAuthorisation, source.span, message)
                    .hint("authorise with `Tezos.get_sender`"),
            );
        }
    }

    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &ast::Expr, span: Span) -> Expr {
        let mut operand = self.operand(operand);
        let has_bits =
            matches!(self.types().builtin(operand.ty), Some((Builtin::Int | Builtin::Nat | Builtin::Bytes, _)));
        let is_not = operator != UnaryOperator::Negate;
        if is_not && !has_bits && self.has_truth(operand.ty) {
            operand = self.condition(operand);
        }
        let result = self.fresh();
        let overload = if is_not { tables::NOT } else { tables::NEGATE };
        self.require_overload(overload, [operand.ty, UNIT, result], span);
        Expr { kind: ExprKind::Unary(operator, Box::new(operand)), ty: result, span }
    }

    /// Picks the rule for the operands if they leave one, or if this is the last chance. False if it must wait.
    pub(super) fn try_overload(
        &mut self,
        overload: Overload,
        [left, right, result]: [TypeId; 3],
        is_final: bool,
        span: Span,
    ) -> bool {
        if [left, right].iter().any(|&operand| self.types().is_error(operand)) {
            return self.unify(result, TypeId::ERROR);
        }
        let fits = |ty: TypeId, wanted: Builtin| match self.types().get(ty) {
            Type::Builtin(builtin, _) => *builtin == wanted,
            other => matches!(other, Type::Unknown { .. }),
        };
        let is_same = self.types().resolve(left) == self.types().resolve(right);
        let possible = overload
            .rules
            .iter()
            .filter(|rule| fits(left, rule.0) && fits(right, rule.1) && (!is_same || rule.0 == rule.1));
        let mut suitable =
            possible.clone().filter(|rule| if let Gives::Plain(given) = rule.2 { fits(result, given) } else { true });
        let chosen = suitable.next();
        if suitable.next().is_some() && !is_final {
            return false;
        }
        let Some(&(first, second, gives)) = chosen.or(possible.clone().next()) else {
            self.report_operands(overload, left, right, span);
            self.unify(result, TypeId::ERROR);
            return true;
        };
        if first.arity() == 0 {
            self.unify(left, first.id());
        }
        self.unify(right, second.id());
        self.file.doubts.plain_subtraction |= matches!(gives, Gives::Optional(_));
        let types = &mut self.program.types;
        let given = match gives {
            Gives::Plain(builtin) => builtin.id(),
            Gives::Optional(builtin) if self.file.reading.plain_subtraction => builtin.id(),
            Gives::Optional(builtin) => types.apply(Builtin::Option, builtin.id()),
            Gives::Division(quotient, remainder) => {
                let pair = types.add_tuple(&[quotient.id(), remainder.id()]);
                types.apply(Builtin::Option, pair)
            }
        };
        self.expect(given, result, span);
        true
    }

    fn report_operands(&mut self, overload: Overload, left: TypeId, right: TypeId, span: Span) {
        let is_unary = overload.rules[0].1 == Builtin::Unit;
        let describe =
            |left: &str, right: &str| if is_unary { format!("`{left}`") } else { format!("`{left}` and `{right}`") };
        let message = format!("cannot {} {}", overload.verb, describe(&self.show(left), &self.show(right)));
        let is_near = |rule: &&Rule| self.types().is(left, rule.0) || self.types().is(right, rule.1);
        let mut rules: Vec<&Rule> = overload.rules.iter().filter(is_near).collect();
        if rules.is_empty() {
            rules.extend(overload.rules);
        }
        let choices: Vec<String> = rules.iter().take(4).map(|rule| describe(rule.0.name(), rule.1.name())).collect();
        let mut diagnostic = Diagnostic::error(Code::InvalidOperands, span, message)
            .hint(format!("it works on {}", choices.join(", on ")));
        if overload.verb == "add" && self.types().is(left, Builtin::String) && self.types().is(right, Builtin::String) {
            diagnostic = diagnostic.hint("strings are joined with `^`");
        }
        self.report(diagnostic);
    }
}
