//! When a branch of an `if` or a case of a `switch` holds a `return`, LIGO puts the rest of the function inside the
//! branches, where it sees their variables. JavaScript and ligoc end those with the branch. This finds the names that
//! the two read differently.

use super::Checker;
use crate::desugar::Flow;
use crate::tree::VarId;
use ast::{Ident, Statement, StatementKind, SwitchCase};
use rustc_hash::FxHashSet;
use source::{Code, Diagnostic, Name, Span};

#[derive(Clone, Default)]
pub(super) struct Leaks {
    /// Variables that have ended, and that LIGO still sees.
    variables: Vec<VarId>,
    /// The names that have hidden another variable. No other name needs a search at each use.
    hiding: FxHashSet<Name>,
    pub returns: usize,
}

/// The state at the start of a function, a branch or a `switch`.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    variables: usize,
    returns: usize,
}

impl Leaks {
    pub fn mark(&self) -> Mark {
        Mark { variables: self.variables.len(), returns: self.returns }
    }

    pub fn end_function(&mut self, start: Mark) {
        self.variables.truncate(start.variables);
        self.returns = start.returns;
    }

    pub fn has_returned_since(&self, mark: Mark) -> bool {
        self.returns > mark.returns
    }
}

impl Checker {
    /// Checks a branch, and gives the variables that LIGO would see at its end.
    pub(super) fn open_branch(&mut self, statements: &[Statement], ends_body: bool, span: Span) -> (Flow, Vec<VarId>) {
        let start = self.file.leaks.mark();
        let (flow, declared) = self.scoped_with_variables(|checker| checker.sequence(statements, ends_body, span));
        let mut variables = self.file.leaks.variables.split_off(start.variables);
        variables.extend(declared);
        (flow, variables)
    }

    /// Checks a case. What LIGO lets out through its `break` is added to `after_switch`.
    pub(super) fn case_body(&mut self, case: &SwitchCase, is_only: bool, after_switch: &mut Vec<VarId>) -> Flow {
        let start = self.file.leaks.mark();
        let (flow, variables) = self.open_branch(&case.body, false, case.span);
        if self.file.leaks.has_returned_since(start) || (is_only && case.value.is_none()) {
            if !flow.diverges {
                self.leak(variables);
            } else if ends_in_break(case) {
                after_switch.extend(variables);
            }
        }
        flow
    }

    /// The same where LIGO reads the `switch` as a pattern match. There a `return` in any case lets all the others out.
    pub(super) fn match_case_body(&mut self, case: &SwitchCase, after_switch: &mut Vec<VarId>) -> Flow {
        let (flow, variables) = self.open_branch(&case.body, false, case.span);
        if !flow.diverges || ends_in_break(case) {
            after_switch.extend(variables);
        }
        flow
    }

    pub(super) fn leak(&mut self, variables: Vec<VarId>) {
        for &variable in &variables {
            let name = self.program[variable].name;
            if self.find(crate::Namespace::Value, name).is_some() {
                self.file.leaks.hiding.insert(name);
            }
        }
        self.file.leaks.variables.extend(variables);
    }

    fn leaked(&self, name: Name) -> Option<VarId> {
        self.file.leaks.variables.iter().rev().copied().find(|&variable| self.program[variable].name == name)
    }

    /// `found` is what `name` stands for in ligoc.
    pub(super) fn warn_of_leak(&mut self, name: Ident, found: VarId) {
        if !self.file.leaks.hiding.contains(&name.name) {
            return;
        }
        let Some(leaked) = self.leaked(name.name).filter(|leaked| leaked.index() > found.index()) else { return };
        let message = format!("LIGO may take this for the `{}` of an earlier branch, and ligoc does not", name.name);
        let warning = Diagnostic::warning(Code::LeakedVariable, name.span, message)
            .related(self.program[leaked].span, "LIGO keeps this one after its branch has ended")
            .hint("rename the inner variable, or assign the outer one if the rest should see the new value");
        self.report(warning);
    }

    /// Adds to the error for an unknown name that only LIGO sees.
    pub(super) fn explain_leak(&self, error: Diagnostic, name: Name) -> Diagnostic {
        let Some(leaked) = self.leaked(name) else { return error };
        error
            .related(self.program[leaked].span, "this one ends with its branch")
            .hint("declare it before the branch with `let`, or move the rest of the function into the branch")
    }
}

fn ends_in_break(case: &SwitchCase) -> bool {
    case.body.last().is_some_and(|last| matches!(last.kind, StatementKind::Break))
}
