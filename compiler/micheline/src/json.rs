//! The JSON form, which nodes and wallets exchange.

use crate::parse::{is_annotation, parse_int};
use crate::print::MAX_INDENT;
use crate::{Kind, MAX_DEPTH, Node, Prim};
use serde_json::Value;
use source::{Code, Diagnostic, FileId, Name, Span, recurse};

/// On one line, with no spaces.
pub fn to_json(node: &Node) -> String {
    let mut out = String::new();
    write(node, None, &mut out);
    out
}

/// Indented, with each small node on a line of its own.
pub fn to_json_pretty(node: &Node) -> String {
    let mut out = String::new();
    write(node, Some(0), &mut out);
    out
}

fn write(node: &Node, indent: Option<usize>, out: &mut String) {
    match &node.kind {
        Kind::Int(value) => out.push_str(&format!(r#"{{"int":"{value}"}}"#)),
        Kind::String(text) => out.push_str(&format!(r#"{{"string":{}}}"#, Value::from(text.as_str()))),
        Kind::Bytes(bytes) => out.push_str(&format!(r#"{{"bytes":"{}"}}"#, hex::encode(bytes))),
        Kind::Seq(items) => write_list(items, indent, out),
        Kind::Prim(prim, args, annots) => {
            out.extend([r#"{"prim":""#, prim.name(), "\""]);
            if !args.is_empty() {
                out.push_str(r#","args":"#);
                write_list(args, indent, out);
            }
            if !annots.is_empty() {
                let annots: Value = annots.iter().map(|annot| annot.as_str()).collect();
                out.push_str(&format!(r#","annots":{annots}"#));
            }
            out.push('}');
        }
    }
}

fn write_list(items: &[Node], indent: Option<usize>, out: &mut String) {
    let fits_a_line = items.len() <= 3 && items.iter().all(|item| item.children().is_empty());
    let indent = if fits_a_line { None } else { indent };
    let new_line = |extra: usize, out: &mut String| {
        if let Some(indent) = indent.filter(|&indent| indent <= MAX_INDENT) {
            out.push('\n');
            out.extend(std::iter::repeat_n(' ', indent + extra));
        }
    };
    out.push('[');
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(',');
        }
        new_line(2, out);
        recurse(|| write(item, indent.map(|indent| indent + 2), out));
    }
    new_line(0, out);
    out.push(']');
}

/// Reads the whole of `file`, whose text is `text`. Every node gets the span of the file's start.
pub fn from_json(text: &str, file: FileId) -> Result<Node, Box<Diagnostic>> {
    let error = |at: usize, message: String| Diagnostic::error(Code::MichelsonJson, Span::new(file, at..at), message);
    let depth = nesting(text);
    if depth > 2 * MAX_DEPTH {
        return Err(error(0, format!("Michelson is nested more than {MAX_DEPTH} deep")).into());
    }
    // serde_json reads and drops values by plain recursion.
    source::with_stack((1 << 20) + depth * 4096, || {
        let mut reader = serde_json::Deserializer::from_str(text);
        reader.disable_recursion_limit();
        let values: Vec<Value> = reader.into_iter().collect::<Result<_, _>>().map_err(|fault| {
            let line: usize = text.split_inclusive('\n').take(fault.line().saturating_sub(1)).map(str::len).sum();
            let at = (0..line + fault.column()).rev().find(|&at| text.is_char_boundary(at)).unwrap_or(0);
            error(at, format!("malformed JSON: {fault}"))
        })?;
        match values.as_slice() {
            [value] => read(value, Span::new(file, 0..0)).map_err(|cause| error(0, cause).into()),
            _ => Err(error(0, format!("expected one JSON value, found {}", values.len())).into()),
        }
    })
}

fn nesting(text: &str) -> usize {
    let (mut depth, mut deepest, mut quoted, mut escaped) = (0usize, 0, false, false);
    for byte in text.bytes() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = quoted,
            b'"' => quoted = !quoted,
            b'[' | b'{' if !quoted => depth += 1,
            b']' | b'}' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn read(value: &Value, span: Span) -> Result<Node, String> {
    let list = |items: &[Value]| items.iter().map(|item| recurse(|| read(item, span))).collect::<Result<Vec<_>, _>>();
    let fault = || format!("this is not Micheline: {}", value.to_string().chars().take(80).collect::<String>());
    let fields = match value {
        Value::Array(items) => return Ok(Node::seq(list(items)?).at(span)),
        Value::Object(fields) => fields,
        _ => return Err(fault()),
    };
    let array = |key: &str| fields.get(key).map_or(Ok(&[][..]), |v| v.as_array().map(Vec::as_slice).ok_or_else(fault));
    let mut heads = fields.iter().filter(|(key, _)| *key != "args" && *key != "annots");
    let (Some((key, Value::String(text))), None) = (heads.next(), heads.next()) else { return Err(fault()) };
    let kind = match (key.as_str(), fields.len()) {
        ("int", 1) => Kind::Int(parse_int(text).ok_or_else(fault)?),
        ("string", 1) => Kind::String(text.clone()),
        ("bytes", 1) => Kind::Bytes(hex::decode(text).map_err(|_| fault())?),
        ("prim", _) if !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') => {
            let annot = |annot: &Value| annot.as_str().filter(|text| is_annotation(text)).map(Name::new);
            let annots = array("annots")?.iter().map(annot).collect::<Option<_>>().ok_or_else(fault)?;
            Kind::Prim(Prim::from_name(text), list(array("args")?)?.into(), annots)
        }
        _ => return Err(fault()),
    };
    Ok(Node { kind, span })
}
