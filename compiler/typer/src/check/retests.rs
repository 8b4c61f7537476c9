//! LIGO computes the subject of a `switch` anew for each case, and goes on to test the later cases after a `break`.
//! JavaScript and ligoc do neither. This finds where that can make a difference.

use crate::tree::{ExitId, Expr, ExprKind, Program, VarId};
use rustc_hash::FxHashSet;
use source::{Code, Diagnostic};

const KEEP_SUBJECT: &str = "put the subject in a constant before the `switch`";

/// What is known of a `switch`, up to the case at hand.
#[derive(Default)]
pub(super) struct Retests {
    subject_reads: FxHashSet<VarId>,
    /// A case has assigned a variable that the subject reads.
    subject_changes: bool,
    has_break: bool,
    literals: FxHashSet<ast::Literal>,
    has_computed_case: bool,
    has_warned: bool,
}

impl Retests {
    pub fn of(subject: &Expr, cases: &[ast::SwitchCase]) -> (Retests, Option<Diagnostic>) {
        if let [ast::SwitchCase { value: None, .. }] = cases
            && !is_plain_read(subject)
        {
            let message = "LIGO never computes this, since the `switch` has only a `default`, and ligoc does";
            let warning = Diagnostic::warning(Code::RetestedCase, subject.span, message).hint(KEEP_SUBJECT);
            return (Retests::default(), Some(warning));
        }
        let (mut retests, mut assigns) = (Retests::default(), false);
        for_each_part(subject, |part| match part.kind {
            ExprKind::Variable(variable, _) => _ = retests.subject_reads.insert(variable),
            ExprKind::Assign(..) => assigns = true,
            _ => {}
        });
        retests.has_warned = assigns && !matches!(cases, [only] if only.value.is_some());
        let warning = retests.has_warned.then(|| {
            let message = "this assigns a variable, which LIGO does for each case that it tests, and ligoc once";
            Diagnostic::warning(Code::RetestedCase, subject.span, message).hint(KEEP_SUBJECT)
        });
        (retests, warning)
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
            KEEP_SUBJECT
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

fn is_plain_read(subject: &Expr) -> bool {
    let mut is_plain = true;
    for_each_part(subject, |part| {
        is_plain &= matches!(part.kind, ExprKind::Variable(..) | ExprKind::Literal(_) | ExprKind::Select(..));
    });
    is_plain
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
