//! Signature help: the parameters of the function whose arguments are being typed.

use super::hover::documentation;
use super::navigation::{origin, preferred};
use crate::analysis::Analysis;
use crate::protocol::Reply;
use crate::workspace::{Subject, Workspace};
use serde_json::{Value, json};
use source::Dialect;
use typer::index::Meaning;

/// The CameLIGO words that end an application.
const KEYWORDS: &str =
    "begin do done downto else end for fun if in land lor lsl lsr lxor match mod not or struct then upto while with";

/// A call that the cursor is in.
struct Call {
    /// Where the function's name starts.
    function: usize,
    argument: usize,
}

pub fn signature_help(workspace: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let (dialect, edition) = (subject.dialect, subject.analysis.session.edition());
    let before = &subject.analysis.text_of(subject.file)[..subject.offset(params)?];
    let spans = driver::load::token_spans_of(dialect, before, edition);
    let tokens: Vec<(usize, &str)> = spans.iter().map(|span| (span.start as usize, &before[span.range()])).collect();
    let is_after_space = before.ends_with(char::is_whitespace);
    let calls =
        if dialect == Dialect::CameLigo { applications(&tokens, is_after_space) } else { listed_calls(&tokens) };
    let help = |analysis: &Analysis| calls.iter().find_map(|call| described(analysis, subject, call));
    if calls.is_empty() || subject.analysis.errors().next().is_none() {
        return Ok(help(&subject.analysis).unwrap_or_default());
    }
    // A call that is being typed seldom parses, so all that follows the cursor is replaced by an ending.
    let mut buffers = workspace.buffers.clone();
    buffers
        .texts
        .insert(subject.key.clone(), format!("{before}{}", driver::load::ending(dialect, before, edition)).into());
    Ok(help(&workspace.analyse(buffers, std::slice::from_ref(&subject.root), None)).unwrap_or_default())
}

/// How a token changes the depth of brackets, read from right to left.
fn nesting(token: &str) -> i32 {
    i32::from(matches!(token, ")" | "]" | "}")) - i32::from(matches!(token, "(" | "[" | "{"))
}

/// The calls of the form `f(a, b` that are open at the end of the tokens, the innermost first.
fn listed_calls(tokens: &[(usize, &str)]) -> Vec<Call> {
    let (mut calls, mut depth, mut commas) = (Vec::new(), 0, 0);
    for (index, &(_, token)) in tokens.iter().enumerate().skip(1).rev() {
        depth += nesting(token);
        commas += usize::from(depth == 0 && token == ",");
        if depth < 0 {
            calls.extend((token == "(").then(|| Call { function: tokens[index - 1].0, argument: commas }));
            (depth, commas) = (0, 0);
        }
    }
    calls
}

/// The same for the form `f a b`.
fn applications(tokens: &[(usize, &str)], is_after_space: bool) -> Vec<Call> {
    let is_word = |token: &str| {
        token.starts_with(|first: char| first.is_alphanumeric() || "_\"@".contains(first))
            && !KEYWORDS.split(' ').any(|keyword| keyword == token)
    };
    // The words and bracketed groups that stand side by side, from the right. An unwritten argument counts as one.
    let (mut calls, mut depth) = (Vec::new(), 0);
    let mut run = Some(Vec::from_iter(is_after_space.then_some(usize::MAX)));
    for (index, &(start, token)) in tokens.iter().enumerate().rev() {
        let (was_outside, is_qualifier) = (depth == 0, tokens.get(index + 1).is_some_and(|next| next.1 == "."));
        depth += nesting(token);
        if !was_outside || token == "." || depth == 0 && is_qualifier {
            continue;
        }
        match token {
            "let" | "type" => run = None,
            _ if depth > 0 || is_word(token) => run.iter_mut().for_each(|run| run.push(start)),
            _ => {
                if let Some([arguments @ .., _, function]) = run.take().as_deref() {
                    calls.push(Call { function: *function, argument: arguments.len() });
                }
            }
        }
        if depth < 0 {
            (depth, run) = (0, Some(vec![start]));
        }
    }
    calls
}

fn described(analysis: &Analysis, subject: &Subject, call: &Call) -> Option<Value> {
    let found = preferred(analysis.at(analysis.file_of(&subject.key)?, call.function))?;
    let Meaning::Variable(variable) = found.meaning else { return None };
    let (program, is_cameligo) = (analysis.session.program(), subject.dialect == Dialect::CameLigo);
    let (names, mut result, mut parameters) = (program.parameter_names(variable), program[variable].ty, Vec::new());
    while let Some((from, to)) = program.types.function(result) {
        let name = names.get(parameters.len()).copied().flatten();
        let name = name.map_or_else(|| format!("_{}", parameters.len() + 1), |name| name.to_string());
        let ty = program.types.show(from, subject.dialect);
        parameters.push(if is_cameligo { format!("({name} : {ty})") } else { format!("{name}: {ty}") });
        result = to;
    }
    let (name, result) = (found.symbol.name, program.types.show(result, subject.dialect));
    let label = match is_cameligo {
        true => format!("{name} {} : {result}", parameters.join(" ")),
        false => format!("{name}({}): {result}", parameters.join(", ")),
    };
    let documentation = documentation(analysis, origin(analysis, found.symbol), found.meaning).unwrap_or_default();
    let labels = Vec::from_iter(parameters.iter().map(|label| json!({ "label": label })));
    let signature = json!({ "label": label, "documentation": documentation, "parameters": labels });
    (call.argument < parameters.len())
        .then(|| json!({ "signatures": [signature], "activeSignature": 0, "activeParameter": call.argument }))
}
