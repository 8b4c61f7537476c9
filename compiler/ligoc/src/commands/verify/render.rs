//! Verdicts as text and as JSON.

use driver::{Lowered, Notation, Session, show_value};
use micheline::Prim;
use michelson::{Mode, Value};
use serde_json::{Value as Json, json};
use source::{Dialect, Span};
use verify::{Behaviour, Counterexample, Difference, Finding, Kind, Report, Verdict};

/// A side that is a source, in whose terms inputs are shown.
pub struct Source {
    pub lowered: Lowered,
    pub dialect: Dialect,
    /// 0 for the first script, and 1 for the second.
    pub side: usize,
    /// The file, and the flags that select the contract in it.
    pub arguments: Vec<String>,
}

pub struct Shown<'a> {
    pub session: &'a Session,
    pub labels: [String; 2],
    pub source: Option<Source>,
}

/// A counter-example, in words.
struct Example {
    place: Option<String>,
    argument: String,
    storage: String,
    chain: Vec<String>,
    behaviours: [String; 2],
    detail: Option<String>,
    command: Option<String>,
}

impl Shown<'_> {
    pub fn text(&self, report: &Report) -> String {
        let mut text = String::new();
        for finding in &report.findings {
            text += &format!("{:<8} {}\n", finding.verdict.name(), subject(finding));
            text.extend(self.lines(finding).iter().map(|line| format!("  {line}\n")));
        }
        let proved = report.findings.iter().filter(|finding| matches!(finding.verdict, Verdict::Proved)).count();
        text + &format!("{proved} of {} proved\n", report.findings.len())
    }

    /// All that there is to say of a finding beyond its verdict.
    pub fn lines(&self, finding: &Finding) -> Vec<String> {
        let at = |place: Option<String>| place.map(|place| format!("at {place}"));
        match &finding.verdict {
            Verdict::Proved => vec![],
            Verdict::Bounded { span, .. } | Verdict::Unknown { span, .. } => {
                reason(&finding.verdict).into_iter().chain(at(self.place(&[*span]))).collect()
            }
            Verdict::Differs(Difference::Interface(how)) => vec![how.clone()],
            Verdict::Differs(Difference::Input(example)) => {
                let example = self.example(finding, example);
                let input = if finding.kind == Kind::View { "argument" } else { "parameter" };
                let mut lines = Vec::from_iter(at(example.place));
                lines.extend([format!("{input}: {}", example.argument), format!("storage: {}", example.storage)]);
                lines.extend(example.chain.iter().map(|fact| format!("where {fact}")));
                lines.extend(self.labels.iter().zip(example.behaviours).map(|(label, does)| format!("{label} {does}")));
                lines.extend(example.detail);
                lines.extend(example.command.map(|command| format!("run: {command}")));
                lines
            }
        }
    }

    pub fn json(&self, report: &Report) -> Json {
        let result = |finding: &Finding| {
            let kind = match finding.kind {
                Kind::Entrypoint => "entrypoint",
                Kind::View => "view",
                Kind::Interface => "interface",
            };
            let mut result = json!({ "name": finding.name, "kind": kind, "verdict": finding.verdict.name() });
            if let Some(reason) = reason(&finding.verdict) {
                result["reason"] = reason.into();
            }
            match &finding.verdict {
                Verdict::Bounded { turns, span } => {
                    (result["turns"], result["place"]) = (json!(turns), json!(self.place(&[*span])))
                }
                Verdict::Unknown { span, .. } => result["place"] = json!(self.place(&[*span])),
                Verdict::Differs(Difference::Input(found)) => {
                    let example = self.example(finding, found);
                    let [first, second] = example.behaviours;
                    result["place"] = json!(example.place);
                    result["input"] = json!({
                        "argument": example.argument,
                        "storage": example.storage,
                        "chain": example.chain,
                        "michelson": { "parameter": data(&found.parameters[1]), "storage": data(&found.storage) },
                    });
                    (result["first"], result["second"]) = (first.into(), second.into());
                    (result["detail"], result["command"]) = (json!(example.detail), json!(example.command));
                }
                _ => {}
            }
            result
        };
        json!({ "results": report.findings.iter().map(result).collect::<Json>() })
    }

    /// The first of the spans that is in the user's own files.
    pub fn own_span(&self, spans: &[Span]) -> Option<Span> {
        spans.iter().copied().find(|&span| !span.is_none() && !self.session.is_in_library(span))
    }

    fn place(&self, spans: &[Span]) -> Option<String> {
        // A script in JSON or hex has no lines.
        self.session.files().place(self.own_span(spans).filter(|span| span.end > span.start)?)
    }

    fn example(&self, finding: &Finding, example: &Counterexample) -> Example {
        let (mut argument, mut storage, mut command) = (data(&example.argument), data(&example.storage), None);
        let mut result_type = None;
        let spelled = |source: &Source, ty, value: &Value| {
            show_value(&source.lowered.program.types, ty, value, Notation::Source(source.dialect))
        };
        if let Some(source) = &self.source {
            let (contract, types) = (&source.lowered.contract, &source.lowered.program.types);
            storage = spelled(source, contract.storage, &example.storage);
            let is_it = |name: &str| finding.kind == Kind::View && name == finding.name;
            if let Some(view) = contract.views.iter().find(|view| is_it(&view.name)) {
                (argument, result_type) = (spelled(source, view.input, &example.argument), Some(view.output));
            } else {
                // The parameter of a contract with one entrypoint is written as that entrypoint's argument.
                let ty = match types.row(contract.parameter).map(|row| &row.fields[..]) {
                    Some([only]) => only.ty,
                    _ => contract.parameter,
                };
                (argument, result_type) =
                    (spelled(source, ty, &example.parameters[source.side]), Some(contract.storage));
                command = Some(dry_run(source, &argument, &storage, example));
            }
        }
        let show = |value: &Value| match self.source.as_ref().zip(result_type) {
            Some((source, ty)) => spelled(source, ty, value),
            None => data(value),
        };
        let behaviours = example.behaviours.each_ref().map(|behaviour| match behaviour {
            Behaviour::Returns(value) => match if finding.kind == Kind::View { None } else { value.as_pair() } {
                Some((Value::List(operations), storage)) if operations.is_empty() => {
                    format!("stores {}", show(storage))
                }
                Some((operations, storage)) => format!("stores {} and emits {}", show(storage), data(operations)),
                None => format!("gives {}", show(value)),
            },
            Behaviour::Fails(_, span) | Behaviour::Traps(_, span) => {
                let at = self.place(&[*span]).map(|place| format!(" at {place}")).unwrap_or_default();
                format!("{}{at}", on_one_line(&behaviour.to_string()))
            }
        });
        let packed = example.packs_function.then(|| "a function is packed, and its bytes change with its code".into());
        Example {
            place: self.place(&example.places),
            argument,
            storage,
            chain: example.setting.facts().iter().map(|fact| on_one_line(fact)).collect(),
            behaviours,
            detail: example.detail.as_deref().map(on_one_line).or(packed),
            command,
        }
    }
}

/// The results when a script does not pass the type checker.
pub fn ill_typed(fault: &source::Diagnostic) -> Json {
    let reason = format!("a script is ill typed: {}", fault.message);
    json!({ "results": [{ "name": "script", "kind": "interface", "verdict": "unknown", "reason": reason }] })
}

pub fn subject(finding: &Finding) -> String {
    if finding.kind == Kind::View { format!("view {}", finding.name) } else { finding.name.clone() }
}

pub fn reason(verdict: &Verdict) -> Option<String> {
    match verdict {
        Verdict::Bounded { turns, .. } => Some(format!("proved for loops and recursion of up to {turns} turns")),
        Verdict::Unknown { reason, .. } | Verdict::Differs(Difference::Interface(reason)) => Some(reason.clone()),
        _ => None,
    }
}

fn data(value: &Value) -> String {
    on_one_line(&value.to_node(Mode::Readable).to_string())
}

/// A Michelson string holds no line break, so this changes none.
fn on_one_line(text: &str) -> String {
    text.lines().map(str::trim_start).collect::<Vec<_>>().join(" ")
}

fn dry_run(source: &Source, parameter: &str, storage: &str, example: &Counterexample) -> String {
    let context = &example.setting.context;
    let mut words =
        vec!["ligoc".to_owned(), "dry-run".into(), source.arguments[0].clone(), parameter.into(), storage.into()];
    words.extend_from_slice(&source.arguments[1..]);
    let is_read = |prim: Prim| example.setting.read.contains(&prim);
    let flags = [
        (is_read(Prim::Amount), "--amount", format!("{}mutez", context.amount)),
        (is_read(Prim::Balance), "--balance", format!("{}mutez", context.balance)),
        (is_read(Prim::Sender), "--sender", context.sender.to_string()),
        (is_read(Prim::Source), "--source", context.source.to_string()),
        (is_read(Prim::Now), "--now", data(&Value::Timestamp(context.now.clone())).replace('"', "")),
    ];
    words.extend(flags.into_iter().filter(|(is_read, ..)| *is_read).map(|(_, flag, value)| format!("{flag}={value}")));
    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(" ")
}

/// For a POSIX shell.
fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./=:,".contains(letter);
    if word.chars().all(is_plain) { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
