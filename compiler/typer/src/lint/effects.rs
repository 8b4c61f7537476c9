//! What a piece of code may do, through all the top-level definitions that it names.

use crate::tree::{Expr, ExprKind, Program};
use ast::Operator;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Default)]
pub(super) struct Effects {
    pub reads_chain: bool,
    pub can_fail: bool,
    pub makes_operation: bool,
    pub uses_test: bool,
}

impl std::ops::BitOrAssign for Effects {
    fn bitor_assign(&mut self, other: Effects) {
        self.reads_chain |= other.reads_chain;
        self.can_fail |= other.can_fail;
        self.makes_operation |= other.makes_operation;
        self.uses_test |= other.uses_test;
    }
}

/// The effects of the definitions that have been asked about.
#[derive(Clone, Default)]
pub(super) struct Summaries {
    anywhere: FxHashMap<usize, Effects>,
    when_computed: FxHashMap<usize, Effects>,
}

impl Summaries {
    pub fn of_definition(&mut self, program: &Program, definition: usize) -> Effects {
        if let Some(&known) = self.anywhere.get(&definition) {
            return known;
        }
        let effects = self.of_all(program, &program.definitions[definition].value);
        self.anywhere.insert(definition, effects);
        effects
    }

    /// All that an expression may do, if every function in it is called.
    pub fn of_all(&mut self, program: &Program, expr: &Expr) -> Effects {
        let mut effects = own_effects(expr);
        if let Some(definition) = definition_named(program, expr) {
            effects |= source::recurse(|| self.of_definition(program, definition));
        }
        expr.for_each_child(|child| effects |= source::recurse(|| self.of_all(program, child)));
        effects
    }

    /// What computing an expression may do. A function that it only makes does nothing yet.
    pub fn of_computing(&mut self, program: &Program, expr: &Expr) -> Effects {
        let is_function = program.types.function(expr.ty).is_some();
        let is_failure = matches!(super::library_call(program, expr), Some(("failwith", _)));
        match &expr.kind {
            ExprKind::Function(..) | ExprKind::ContractOf(_) => return Effects::default(),
            ExprKind::Variable(..) | ExprKind::Michelson { is_function: true, .. } if is_function => {
                return Effects::default();
            }
            ExprKind::Call(..) if is_failure || !holds_function(program, expr) => return self.of_all(program, expr),
            _ => {}
        }
        let mut effects = own_effects(expr);
        if let Some(definition) = definition_named(program, expr) {
            // That value is computed by itself, and any failure is its own.
            effects.reads_chain = self.of_computed_definition(program, definition).reads_chain;
        }
        expr.for_each_child(|child| effects |= source::recurse(|| self.of_computing(program, child)));
        effects
    }

    fn of_computed_definition(&mut self, program: &Program, definition: usize) -> Effects {
        if let Some(&known) = self.when_computed.get(&definition) {
            return known;
        }
        let effects = source::recurse(|| self.of_computing(program, &program.definitions[definition].value));
        self.when_computed.insert(definition, effects);
        effects
    }
}

/// A call that gives a function, or a record of them, most likely only puts closures together.
fn holds_function(program: &Program, expr: &Expr) -> bool {
    let types = &program.types;
    types.parts(expr.ty, &mut Default::default()).into_iter().any(|part| types.function(part).is_some())
}

fn definition_named(program: &Program, expr: &Expr) -> Option<usize> {
    if let ExprKind::Variable(variable, _) = expr.kind { program[variable].definition } else { None }
}

/// Without those of the expressions inside it.
fn own_effects(expr: &Expr) -> Effects {
    let mut effects = Effects::default();
    match &expr.kind {
        ExprKind::External(name, _) => match name.as_str() {
            "FAILWITH" | "SLICE" => effects.can_fail = true,
            "TRANSFER_TOKENS" | "SET_DELEGATE" | "EMIT" | "CREATE_CONTRACT" => effects.makes_operation = true,
            "SENDER" | "SOURCE" | "AMOUNT" | "BALANCE" | "NOW" | "LEVEL" | "CHAIN_ID" | "SELF_ADDRESS" | "CONTRACT"
            | "ENTRYPOINT" | "VIEW" | "VOTING_POWER" | "TOTAL_VOTING_POWER" => effects.reads_chain = true,
            name => effects.uses_test = name.starts_with("TEST_"),
        },
        ExprKind::Binary(Operator::Divide | Operator::Modulo, _, divisor) => {
            effects.can_fail = !matches!(divisor.kind, ExprKind::Literal(_));
        }
        ExprKind::Michelson { .. } => effects.can_fail = true,
        ExprKind::Originator(_) | ExprKind::OriginatorOf(_) => effects.makes_operation = true,
        ExprKind::ContractOf(_) => effects.uses_test = true,
        _ => {}
    }
    effects
}
