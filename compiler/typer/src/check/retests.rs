//! After a `break`, LIGO goes on to test the later cases of a `switch`, and computes the subject anew for each.
//! JavaScript and ligoc leave the `switch`. This finds the cases for which that can make a difference.

use crate::tree::{ExitId, Expr, ExprKind, Program, VarId};
use rustc_hash::FxHashSet;
use source::{Code, Diagnostic};

/// What is known of a `switch`, up to the case at hand.
#[derive(Default)]
pub(super) struct Retests {
    subject_reads: FxHashSet<VarId>,
    /// The subject assigns a variable, or a case has assigned one that it reads.
    subject_changes: bool,
    has_break: bool,
    literals: FxHashSet<ast::Literal>,
    has_computed_case: bool,
    has_warned: bool,
}

impl Retests {
    pub fn of(subject: &Expr) -> Retests {
        let mut retests = Retests::default();
        for_each_part(subject, |part| match part.kind {
            ExprKind::Variable(variable, _) => _ = retests.subject_reads.insert(variable),
            ExprKind::Assign(..) => retests.subject_changes = true,
            _ => {}
        });
        retests
    }

    /// `test` compares the case's `value` with the variable `subject`.
    pub fn case(&mut self, program: &Program, value: &ast::Expr, test: &Expr, subject: VarId) -> Option<Diagnostic> {
        let is_repeated = literal_of(value).is_some_and(|literal| !self.literals.insert(literal.clone()));
        for_each_part(test, |part| {
            self.has_computed_case |= match part.kind {
                ExprKind::Variable(variable, _) => variable != subject && program[variable].definition.is_none(),
                ExprKind::Call(..) => true,
                _ => false,
            }
        });
        let may_match = self.subject_changes || is_repeated || self.has_computed_case;
        if !self.has_break || !may_match || std::mem::replace(&mut self.has_warned, true) {
            return None;
        }
        let message = "LIGO tests this case even after an earlier one has ended in `break`, and ligoc does not";
        let hint = if self.subject_changes {
            "put the subject in a constant before the `switch`"
        } else {
            "two cases may match here; use `if` and `else`, or end each case in `return`"
        };
        Some(Diagnostic::warning(Code::RetestedCase, value.span, message).hint(hint))
    }

    /// `breaks` is the label that leaves the `switch`.
    pub fn body(&mut self, body: &Expr, breaks: Option<ExitId>) {
        for_each_part(body, |part| match part.kind {
            ExprKind::Exit(label, _) => self.has_break |= Some(label) == breaks,
            ExprKind::Assign(variable, _) => self.subject_changes |= self.subject_reads.contains(&variable),
            _ => {}
        });
    }
}

fn literal_of(value: &ast::Expr) -> Option<&ast::Literal> {
    match &value.kind {
        ast::ExprKind::Literal(literal) => Some(literal),
        ast::ExprKind::Annotated(inner, _) => source::recurse(|| literal_of(inner)),
        _ => None,
    }
}

fn for_each_part(root: &Expr, mut visit: impl FnMut(&Expr)) {
    let mut pending = vec![root];
    while let Some(part) = pending.pop() {
        visit(part);
        part.for_each_child(|child| pending.push(child));
    }
}
