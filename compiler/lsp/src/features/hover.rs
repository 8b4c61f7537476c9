use super::navigation::{origin, preferred};
use crate::analysis::Analysis;
use crate::protocol::{Reply, markdown, reply};
use crate::workspace::{Subject, Workspace};
use lsp_types::Hover;
use serde_json::Value;
use source::Dialect;
use typer::index::{Kind, Meaning, Symbol};
use typer::types::Builtin;

const MAX_DECLARATION_LINES: usize = 40;

pub fn hover(_: &Workspace, subject: &Subject, params: &Value) -> Reply {
    let (analysis, dialect) = (&*subject.analysis, subject.dialect);
    let Some(found) = preferred(analysis.at(subject.file, subject.offset(params)?)) else { return Ok(Value::Null) };
    let symbol = origin(analysis, found.symbol);
    let code = written_type(analysis, symbol).unwrap_or_else(|| signature(analysis, symbol, found.meaning, dialect));
    let language = dialect.name().to_lowercase();
    let fence = "`".repeat(code.split(|letter| letter != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    let mut text = format!("{fence}{language}\n{code}\n{fence}");
    text.extend(documentation(analysis, symbol, found.meaning).map(|doc| format!("\n\n{doc}")));
    reply(Hover { contents: markdown(text).into(), range: Some(analysis.range(found.span)) })
}

/// A user's type or signature as it was declared, with its attributes and comments.
fn written_type(analysis: &Analysis, symbol: Symbol) -> Option<String> {
    let is_type = matches!(symbol.kind, Kind::Type | Kind::Signature) && analysis.key_of(symbol.span.file).is_some();
    if !is_type {
        return None;
    }
    let span = analysis.index.declarations.get(&symbol.span)?.declaration;
    let indent = analysis.session.files().get(span.file)?.position(span.start).column as usize - 1;
    let mut lines = analysis.session.files().text(span).lines();
    let shown = lines.by_ref().take(MAX_DECLARATION_LINES);
    let shown = shown.map(|line| &line[line.bytes().take(indent).take_while(u8::is_ascii_whitespace).count()..]);
    Some(Vec::from_iter(shown).join("\n") + if lines.next().is_some() { "\n…" } else { "" })
}

/// One line that says what a name is.
pub fn signature(analysis: &Analysis, Symbol { name, kind, .. }: Symbol, meaning: Meaning, dialect: Dialect) -> String {
    let program = analysis.session.program();
    let ty = match meaning {
        Meaning::Variable(variable) => Some(program[variable].ty),
        Meaning::Type(ty) => Some(ty),
        Meaning::None => None,
    };
    let shown = ty.map(|ty| program.types.show(ty, dialect)).unwrap_or_default();
    let is_jsligo = dialect == Dialect::JsLigo;
    match kind {
        Kind::Value | Kind::Field if !is_jsligo => format!("{name} : {shown}"),
        Kind::Value | Kind::Field => format!("{name}: {shown}"),
        Kind::Constructor if ty.is_none_or(|ty| program.types.is(ty, Builtin::Unit)) => name.to_string(),
        Kind::Constructor if !is_jsligo => format!("{name} of {shown}"),
        Kind::Constructor => format!("[\"{name}\", {shown}]"),
        Kind::Type => match ty.map(|ty| program.types.show_expanded(ty, dialect)) {
            Some(body) if body != name.as_str() => format!("type {name} = {body}"),
            _ => format!("type {name}"),
        },
        Kind::Module => format!("{} {name}", if is_jsligo { "namespace" } else { "module" }),
        Kind::Signature => format!("{} {name}", if is_jsligo { "interface" } else { "module type" }),
    }
}

pub fn documentation(analysis: &Analysis, symbol: Symbol, meaning: Meaning) -> Option<String> {
    let files = analysis.session.files();
    if matches!(symbol.kind, Kind::Field | Kind::Constructor) && !analysis.index.declarations.contains_key(&symbol.span)
    {
        return driver::field_comment(files, symbol.span);
    }
    let declared = analysis.index.declarations.get(&symbol.span).and_then(|extent| extent.doc);
    let of_value =
        if let Meaning::Variable(variable) = meaning { analysis.session.program()[variable].doc } else { None };
    Some(driver::comment_text(files.text(declared.or(of_value)?))).filter(|text| !text.is_empty())
}
