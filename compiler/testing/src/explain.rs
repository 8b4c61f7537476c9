//! Failures in words: where, with what value, and through which calls.

use crate::display::Display;
use chain::{Frame, Reason, Rejection};
use ir::eval::{Evaluator, Stop, Stopped};
use micheline::identity::Account;
use source::{Code, Diagnostic, Files, Span};
use vm::Cause;

const SHOWN_CALLS: usize = 8;

pub(crate) fn stopped<H>(
    test: &Evaluator<'_, H>,
    files: &Files,
    display: &Display,
    stopped: &Stopped,
    steps: u64,
) -> Diagnostic {
    let span = stopped.span();
    let fault = match stopped.stop() {
        Stop::Failed(Cause::Failed(value), ty) => {
            let shown = ty.map_or_else(|| value.to_string(), |ty| display.value(&test.program.types, ty, value));
            let fault = Diagnostic::error(Code::TestFailed, span, format!("the test fails with {}", brief(shown)));
            with_comparison(test, files, display, stopped, fault)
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

/// Adds the operands of the comparison that is likely to be what failed, as in "this compared 1 with 2". It must lie
/// inside the failing call, or at most two lines before it. Of those that do, the last false one is chosen, or else the last.
fn with_comparison<H>(
    test: &Evaluator<'_, H>,
    files: &Files,
    display: &Display,
    stopped: &Stopped,
    fault: Diagnostic,
) -> Diagnostic {
    let places: Vec<Span> = [stopped.span()].into_iter().chain(stopped.calls().iter().copied().take(2)).collect();
    let is_near = |at: Span, place: &Span| {
        let between = Span { start: at.end.min(place.start), end: place.start, ..at };
        place.file == at.file && at.start < place.end && files.text(between).matches('\n').count() <= 2
    };
    let mut near = test.compared.iter().rev().filter_map(|comparison| {
        let holds = outcome(files.text(comparison.span), comparison.left.cmp(&comparison.right))?;
        places.iter().any(|place| is_near(comparison.span, place)).then_some((comparison, holds))
    });
    let Some(last) = near.next() else { return fault };
    let is_in_call =
        |at: Span| places.iter().any(|place| place.file == at.file && place.start <= at.start && at.end <= place.end);
    let (blamed, _) = if last.1 {
        near.find(|(comparison, holds)| !holds && is_in_call(comparison.span)).unwrap_or(last)
    } else {
        last
    };
    let [left, right] =
        [&blamed.left, &blamed.right].map(|value| brief(display.value(&test.program.types, blamed.ty, value)));
    fault.related(blamed.span, format!("this compared {left} with {right}"))
}

/// What the comparison with this text gave. `None` if the text is none: the library's own have the place of its call.
fn outcome(text: &str, order: std::cmp::Ordering) -> Option<bool> {
    let (mut depth, mut is_in_string, mut outside) = (0, false, String::new());
    for (letter, previous) in text.chars().zip([' '].into_iter().chain(text.chars())) {
        is_in_string ^= letter == '"' && previous != '\\';
        depth +=
            i32::from(!is_in_string && "([{".contains(letter)) - i32::from(!is_in_string && ")]}".contains(letter));
        outside.push(if depth == 0 && !is_in_string { letter } else { ' ' });
    }
    let function = outside.split_whitespace().next().and_then(|path| path.rsplit('.').next()).unwrap_or_default();
    let has =
        |signs: &[&str], names: &[&str]| signs.iter().any(|sign| outside.contains(sign)) || names.contains(&function);
    Some(match () {
        () if has(&["<>", "!=", "=/="], &["neq", "not_equal"]) => order.is_ne(),
        () if has(&["<="], &["le", "less_or_equal"]) => order.is_le(),
        () if has(&[">="], &["ge", "greater_or_equal"]) => order.is_ge(),
        () if has(&["="], &["eq", "equal", "michelson_equal"]) => order.is_eq(),
        () if has(&["<"], &["lt", "less"]) => order.is_lt(),
        () if has(&[">"], &["gt", "greater"]) => order.is_gt(),
        () => return None,
    })
}

/// Why the last `CONTRACT` among these events found nothing, if it did not.
pub(crate) fn missing_entrypoint(
    chain: &chain::Chain,
    events: &[vm::Event],
    name: &dyn Fn(&Account) -> String,
) -> Option<String> {
    let vm::Event::Sought { address, entrypoint, ty } = events.iter().rev().nth(1)? else { return None };
    let entrypoint = entrypoint.or(address.entrypoint);
    let (owner, shown) = (name(&address.account), entrypoint.as_deref().unwrap_or("default"));
    let found = match (chain.script(&address.account), address.account) {
        (Some(script), _) => match script.contract.parameter.entrypoint(entrypoint) {
            Some(own) if own.ty == ty => return None,
            Some(own) => format!("its type is `{}`", own.ty.to_node()),
            None => "there is no such entrypoint".into(),
        },
        (None, Account::Implicit(_)) if entrypoint.is_none() && *ty == michelson::Type::UNIT => return None,
        (None, Account::Implicit(_)) => "that is an implicit account".into(),
        (None, _) => "there is no contract at that address".into(),
    };
    Some(format!("the contract asked for `%{shown}` of {owner} with the type `{}`, but {found}", ty.to_node()))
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
