//! Expressions, with no more brackets than JavaScript's precedence needs.

use super::{Generator, Kind, Type};

/// How tightly an expression holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Order,
    Shift,
    Sum,
    Product,
    Prefix,
    Atom,
}

#[derive(Clone, Copy)]
enum Operand {
    Any(Type),
    /// From 1 to 3, so that nothing is divided by zero or grows out of bounds.
    Small(Type),
}

use Operand::{Any, Small};
use Type::{Bool, Int, Nat};

/// Each with its result, and its left and right operands.
const OPERATORS: [(&str, Level, Type, Operand, Operand); 26] = [
    ("+", Level::Sum, Int, Any(Int), Any(Int)),
    ("+", Level::Sum, Int, Any(Nat), Any(Int)),
    ("-", Level::Sum, Int, Any(Int), Any(Int)),
    ("-", Level::Sum, Int, Any(Int), Any(Nat)),
    ("-", Level::Sum, Int, Any(Nat), Any(Nat)),
    ("*", Level::Product, Int, Any(Int), Small(Int)),
    ("*", Level::Product, Int, Small(Nat), Any(Int)),
    ("+", Level::Sum, Nat, Any(Nat), Any(Nat)),
    ("*", Level::Product, Nat, Small(Nat), Any(Nat)),
    ("/", Level::Product, Nat, Any(Nat), Small(Nat)),
    ("%", Level::Product, Nat, Any(Nat), Small(Nat)),
    ("<<", Level::Shift, Nat, Any(Nat), Small(Nat)),
    (">>", Level::Shift, Nat, Any(Nat), Small(Nat)),
    ("&", Level::BitAnd, Nat, Any(Nat), Any(Nat)),
    ("^", Level::BitXor, Nat, Any(Nat), Any(Nat)),
    ("|", Level::BitOr, Nat, Any(Nat), Any(Nat)),
    ("<", Level::Order, Bool, Any(Int), Any(Int)),
    ("<=", Level::Order, Bool, Any(Nat), Any(Nat)),
    (">", Level::Order, Bool, Any(Int), Any(Int)),
    (">=", Level::Order, Bool, Any(Int), Any(Int)),
    ("==", Level::Equality, Bool, Any(Nat), Any(Nat)),
    ("!=", Level::Equality, Bool, Any(Int), Any(Int)),
    ("==", Level::Equality, Bool, Any(Bool), Any(Bool)),
    ("!=", Level::Equality, Bool, Any(Bool), Any(Bool)),
    ("&&", Level::And, Bool, Any(Bool), Any(Bool)),
    ("||", Level::Or, Bool, Any(Bool), Any(Bool)),
];

pub(super) struct Expression {
    pub text: String,
    level: Level,
}

impl Expression {
    fn atom(text: String) -> Expression {
        Expression { text, level: Level::Atom }
    }

    /// Its text where it must hold together more tightly than `level`.
    pub fn above(self, level: Level) -> String {
        if self.level > level { self.text } else { format!("({})", self.text) }
    }

    fn at(self, level: Level) -> String {
        if self.level == level { self.text } else { self.above(level) }
    }
}

impl Generator {
    /// An expression that stands alone. It may step one variable, which it does not name again.
    pub(super) fn value(&mut self, ty: Type) -> String {
        self.scoped(|this| {
            if this.choices.one_in(3)
                && let Some(stepped) = this.take(|known| known.kind == Kind::Variable && known.ty == Int)
            {
                this.step = Some(this.stepped(&stepped.name));
            }
            let size = 1 + this.choices.below(8);
            let text = this.expression(ty, size).text;
            this.step = None;
            text
        })
    }

    pub(super) fn stepped(&mut self, name: &str) -> String {
        self.choices.pick(&["_++", "++_", "_--", "--_"]).replace('_', name)
    }

    /// An `int` from 0 to 3.
    pub(super) fn bound(&mut self) -> String {
        if self.choices.below(3) == 0 {
            return self.choices.below(4).to_string();
        }
        format!("int({} % 4n)", self.expression(Nat, 2).at(Level::Product))
    }

    pub(super) fn small(&mut self, ty: Type) -> String {
        format!("{}{}", 1 + self.choices.below(3), if ty == Nat { "n" } else { "" })
    }

    pub(super) fn expression(&mut self, ty: Type, size: usize) -> Expression {
        self.nested(|this| match if size < 2 { 0 } else { this.choices.weighted(&[1, 12, 2, 2, 2]) } {
            0 => this.leaf(ty),
            1 => this.binary(ty, size - 1),
            2 => {
                let condition = this.expression(Bool, size / 2 + 1).above(Level::Conditional);
                let [then, otherwise] = [(); 2].map(|()| this.expression(ty, size / 2).text);
                Expression { text: format!("{condition} ? {then} : {otherwise}"), level: Level::Conditional }
            }
            3 => this.unary(ty, size - 1),
            _ => this.call(ty, size - 1),
        })
    }

    fn leaf(&mut self, ty: Type) -> Expression {
        if ty == Int
            && let Some(step) = self.step.take()
        {
            return Expression { text: step, level: Level::Prefix };
        }
        if self.choices.below(4) > 0
            && let Some(known) = self.scoped(|this| this.take(|known| known.ty == ty && known.kind != Kind::Function))
        {
            return Expression::atom(known.name);
        }
        match ty {
            Int => Expression::atom(self.choices.below(8).to_string()),
            Nat if self.choices.below(2) == 0 => Expression::atom(format!("{}n", self.choices.below(8))),
            Nat => Expression::atom(format!("abs({})", self.leaf(Int).text)),
            Bool if self.choices.below(4) == 0 => Expression::atom(self.choices.one_in(2).to_string()),
            Bool => Expression { text: format!("{} > 1", self.leaf(Int).text), level: Level::Order },
        }
    }

    fn binary(&mut self, ty: Type, size: usize) -> Expression {
        let fitting: Vec<_> = OPERATORS.into_iter().filter(|operator| operator.2 == ty).collect();
        let (operator, level, _, left, right) = self.choices.pick(&fitting);
        let left = self.operand(left, size).at(level);
        let right = match level {
            // LIGO evaluates the right side whatever the left is, so it has no effect.
            Level::And | Level::Or => {
                self.step = None;
                self.operand(right, size).above(level)
            }
            // LIGO has one level for `==` and `<`, and so needs brackets in `p == (a < b)`.
            Level::Equality => self.operand(right, size).above(Level::Order),
            _ => self.operand(right, size).above(level),
        };
        Expression { text: format!("{left} {operator} {right}"), level }
    }

    fn operand(&mut self, operand: Operand, size: usize) -> Expression {
        match operand {
            Any(ty) => self.expression(ty, size.div_ceil(2)),
            Small(Nat) if self.choices.one_in(4) => Expression { text: "1n + 1n".into(), level: Level::Sum },
            Small(ty) => Expression::atom(self.small(ty)),
        }
    }

    fn unary(&mut self, ty: Type, size: usize) -> Expression {
        let text = match ty {
            Int if self.choices.one_in(3) => {
                return Expression::atom(format!("int({})", self.expression(Nat, size).text));
            }
            Nat => return Expression::atom(format!("abs({})", self.expression(Int, size).text)),
            // The space keeps two signs from being a decrement.
            Int => format!("- {}", self.expression(Int, size).at(Level::Prefix)),
            Bool => format!("!{}", self.expression(Bool, size).at(Level::Prefix)),
        };
        Expression { text, level: Level::Prefix }
    }

    fn call(&mut self, ty: Type, size: usize) -> Expression {
        match self.scoped(|this| this.take(|known| known.ty == ty && known.kind == Kind::Function)) {
            Some(function) => {
                Expression::atom(format!("{}({}, {})", function.name, self.bound(), self.expression(Int, size).text))
            }
            None => self.binary(ty, size),
        }
    }
}
