//! From a Michelson value back to source.

use driver::{Errors, Lowered, Notation, Session, Target, show_value};
use micheline::Node;
use michelson::{Type, Value, check_data, expand_macros};
use source::{Code, Diagnostic, Dialect, FileId, Span};

/// The first byte of what `PACK` makes.
const PACKED: u8 = 5;

#[derive(Clone, Copy, Debug)]
pub enum Part<'a> {
    Storage,
    /// The whole parameter, or the argument of the entrypoint that is named.
    Parameter(Option<&'a str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Text,
    Json,
    /// In hexadecimal, as `PACK` makes it.
    Packed,
    /// In hexadecimal, as `--michelson-format hex` writes it.
    Binary,
}

type Fallible<T> = Result<T, Box<Diagnostic>>;

/// An expression for the value whose text is the file `input`. Without a form, the first that fits is taken.
pub fn decode(
    session: &Session,
    target: &Target,
    part: Part<'_>,
    input: FileId,
    form: Option<Form>,
    dialect: Dialect,
) -> Result<String, Errors> {
    let Lowered { program, contract, .. } = session.lower(target)?;
    let mut ty = if matches!(part, Part::Storage) { contract.storage } else { contract.parameter };
    let whole = program.types.annotated(ty).unwrap_or(Type::NEVER);
    let text = session.files().get(input).map_or("", |file| &file.text);
    let read = |form: Form| read(text, input, form, part, &whole);
    let forms = form.map_or_else(|| likely_forms(text), |form| vec![form]);
    let value =
        forms[1..].iter().fold(read(forms[0]), |first, &form| first.or_else(|fault| read(form).map_err(|_| fault)));
    let value = value.map_err(|fault| vec![*fault])?;
    // The parameter of a contract with one entrypoint is written as that entrypoint's argument.
    if let (Part::Parameter(_), Some([only])) = (part, program.types.row(ty).map(|row| &row.fields[..])) {
        ty = only.ty;
    }
    Ok(show_value(&program.types, ty, &value, Notation::Source(dialect)))
}

/// The likeliest first, since it is the one whose error is shown.
fn likely_forms(text: &str) -> Vec<Form> {
    let text = text.trim();
    let is_object = text.strip_prefix('{').is_some_and(|rest| {
        rest.trim_start()
            .strip_prefix('"')
            .and_then(|key| key.split_once('"'))
            .is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
    });
    match hex::decode(text.trim_start_matches("0x")).as_deref() {
        _ if is_object || text.starts_with('[') => vec![Form::Json, Form::Text],
        Ok([PACKED, _, ..]) if text.starts_with("0x") => vec![Form::Text, Form::Packed],
        Ok([PACKED, _, ..]) => vec![Form::Packed, Form::Binary],
        Ok([_, _, ..]) if text.starts_with('0') && !text.starts_with("0x") => vec![Form::Binary],
        _ => vec![Form::Text],
    }
}

fn read(text: &str, file: FileId, form: Form, part: Part<'_>, whole: &Type) -> Fallible<Value> {
    let all = Span::new(file, 0..text.len());
    let invalid = |message: String| Box::new(Diagnostic::error(Code::InvalidValue, all, message));
    let mut entrypoint = if let Part::Parameter(name) = part { name.map(str::to_owned) } else { None };
    let node = match form {
        Form::Text => micheline::parse(text, file, 0)?,
        Form::Json => match (serde_json::from_str::<serde_json::Value>(text).unwrap_or_default(), part) {
            (script, Part::Storage) if !script["storage"].is_null() => from_part(&script["storage"], all)?,
            (call, Part::Parameter(_)) if call["entrypoint"].is_string() => {
                entrypoint = call["entrypoint"].as_str().map(str::to_owned);
                from_part(&call["value"], all)?
            }
            _ => micheline::from_json(text, file)?,
        },
        Form::Packed | Form::Binary => {
            let bytes = hex::decode(text.trim().trim_start_matches("0x"));
            let bytes = bytes.map_err(|_| invalid("expected an even number of hexadecimal digits".into()))?;
            let body = if form == Form::Packed { bytes.strip_prefix(&[PACKED]) } else { Some(&bytes[..]) };
            let body = body.ok_or_else(|| invalid("packed bytes start with 05".into()))?;
            micheline::decode(body).map_err(|cause| invalid(format!("this is not binary Micheline: {cause}")))?
        }
    };
    let placed = |fault: michelson::Error| Box::new(Diagnostic::from(fault.within(all)));
    let node = expand_macros(node).map_err(placed)?;
    let Some(name) = entrypoint else { return check_data(&node, whole).map_err(placed) };
    let branch = whole.entrypoint(Some(name.as_str().into())).ok_or_else(|| {
        Diagnostic::error(Code::UnknownEntrypoint, Span::NONE, format!("the contract has no entrypoint `{name}`"))
    })?;
    check_data(&node, branch.ty).map(|argument| branch.wrap(argument)).map_err(placed)
}

fn from_part(json: &serde_json::Value, place: Span) -> Fallible<Node> {
    micheline::from_json(&json.to_string(), FileId::NONE)
        .map_err(|fault| Box::new(Diagnostic { span: place, ..*fault }))
}
