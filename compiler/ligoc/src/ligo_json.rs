//! Diagnostics in the JSON that LIGO prints, for tools that start ligoc in its place.

use serde_json::{Value, json};
use source::{Code, Diagnostic, Files, Span};

/// LIGO prints each warning as an object of its own, and then the errors as one array.
pub fn render(diagnostics: &[&Diagnostic], files: &Files) -> String {
    let (errors, warnings): (Vec<&Diagnostic>, Vec<&Diagnostic>) = diagnostics.iter().partition(|one| one.is_error());
    let mut values: Vec<Value> = warnings.iter().map(|warning| object(warning, files)).collect();
    if !errors.is_empty() {
        values.push(errors.iter().map(|error| object(error, files)).collect());
    }
    values.iter().map(|value| format!("{value:#}\n")).collect()
}

fn object(diagnostic: &Diagnostic, files: &Files) -> Value {
    let hints: String = diagnostic.hints.iter().map(|hint| format!("\nHint: {hint}")).collect();
    let mut content = json!({ "message": format!("{}{hints}", diagnostic.message) });
    if let Some(location) = location(diagnostic.span, files) {
        content["location"] = location;
    }
    let status = if diagnostic.is_error() { "error" } else { "warning" };
    let stage = if diagnostic.code == Code::SyntaxError { "parsing" } else { "typer" };
    json!({ "status": status, "stage": stage, "code": diagnostic.code.name(), "content": content })
}

/// A column counts from 0, and a point is an offset in the file.
fn location(span: Span, files: &Files) -> Option<Value> {
    let file = files.get(span.file)?;
    let point = |offset: u32| {
        let (position, path) = (file.position(offset), file.path.to_string_lossy());
        let before = file.text.get(..offset as usize).unwrap_or_default();
        json!({
            "byte": { "pos_fname": path, "pos_lnum": position.line, "pos_bol": 0, "pos_cnum": position.column - 1 },
            "point_num": offset,
            "point_bol": before.rfind('\n').map_or(0, |end| end + 1),
        })
    };
    Some(json!(["File", { "start": point(span.start), "stop": point(span.end) }]))
}
