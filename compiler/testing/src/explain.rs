//! Failures in words: where, with what value, and through which calls.

use crate::show::show;
use chain::{Frame, Reason, Rejection};
use ir::eval::{Evaluator, Stop, Stopped};
use micheline::identity::Account;
use source::{Code, Diagnostic, Files, Span};
use vm::Cause;

const SHOWN_CALLS: usize = 8;

pub(crate) fn stopped<H>(test: &Evaluator<'_, H>, files: &Files, stopped: &Stopped, steps: u64) -> Diagnostic {
    let span = stopped.span();
    let fault = match stopped.stop() {
        Stop::Failed(Cause::Failed(value), ty) => {
            let shown = ty.map_or_else(|| value.to_string(), |ty| show(&test.program.types, ty, value));
            let fault = Diagnostic::error(Code::TestFailed, span, format!("the test fails with {}", brief(shown)));
            with_comparison(test, files, stopped, fault)
        }
        Stop::Failed(cause, _) => Diagnostic::error(Code::TestFailed, span, format!("the test stops: {cause}")),
        Stop::OutOfSteps => {
            Diagnostic::error(Code::StepLimit, span, format!("the test is still running here after {steps} steps"))
                .hint("look for a loop or a recursion that never ends, or raise `--steps`")
        }
        Stop::TooDeep => Diagnostic::error(Code::StepLimit, span, "the test's calls are nested too deep here")
            .hint("look for a recursion that never ends"),
        Stop::Error(fault) => Diagnostic { span: fault.span.or(span), ..fault.clone() },
    };
    stopped.calls().iter().take(SHOWN_CALLS).fold(fault, |fault, &call| fault.related(call, "called from here"))
}

/// Adds the operands of the last comparison, as in "this compared 1 with 2", if it is likely to be what failed: when it
/// lies inside the failing call, or at most two lines before it.
fn with_comparison<H>(test: &Evaluator<'_, H>, files: &Files, stopped: &Stopped, fault: Diagnostic) -> Diagnostic {
    let Some((at, ty, left, right)) = &test.compared else { return fault };
    let is_near = |place: &Span| {
        let between = Span { start: at.end.min(place.start), end: place.start, ..*at };
        place.file == at.file && at.start < place.end && files.text(between).matches('\n').count() <= 2
    };
    if ![stopped.span()].iter().chain(stopped.calls().iter().take(2)).any(is_near) {
        return fault;
    }
    let [left, right] = [left, right].map(|value| brief(show(&test.program.types, *ty, value)));
    fault.related(*at, format!("this compared {left} with {right}"))
}

/// A rejected operation, blamed on `span`, with the line of the contract that failed. `label` names a contract.
pub fn explain_rejection(rejection: &Rejection, span: Span, label: &dyn Fn(&Account) -> Option<String>) -> Diagnostic {
    let name = |account: &Account| label(account).unwrap_or_else(|| account.to_string());
    let fault = match &rejection.reason {
        Reason::Script { contract, failure } => {
            let ending = match &failure.cause {
                Cause::Failed(value) => format!("fails with {}", brief(value.to_string())),
                cause => format!("stops: {cause}"),
            };
            let fault = Diagnostic::error(
                Code::OperationFailed,
                span.or(failure.span),
                format!("the contract {} {ending}", name(contract)),
            );
            let fault = if span.is_none() { fault } else { fault.related(failure.span, "the contract fails here") };
            failure
                .calls
                .iter()
                .take(SHOWN_CALLS)
                .fold(fault, |fault, &call| fault.related(call, "called from here, in the contract"))
        }
        reason => Diagnostic::error(Code::OperationFailed, span, format!("the chain refuses the operation: {reason}")),
    };
    let step = |frame: &Frame| format!(" -> {}%{} ({}mutez)", name(&frame.destination), frame.entrypoint, frame.amount);
    let Some(first) = rejection.calls.first() else { return fault };
    let omitted = rejection.calls.len().saturating_sub(SHOWN_CALLS);
    let gap = if omitted > 0 { format!(" -> {omitted} more") } else { String::new() };
    fault.hint(format!(
        "calls: {}{gap}{}",
        name(&first.sender),
        rejection.calls[omitted..].iter().map(step).collect::<String>()
    ))
}

fn brief(text: String) -> String {
    let line = text.split('\n').map(str::trim_start).collect::<Vec<_>>().join(" ");
    line.char_indices().nth(1000).map_or_else(|| line.clone(), |(end, _)| format!("{}…", &line[..end]))
}
