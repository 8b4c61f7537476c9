//! Each contract's size. Compiling takes longer than checking, so it has a thread of its own.

use crate::protocol::{Fault, guarded, reply};
use crate::transport::Output;
use crate::workspace::Subject;
use driver::Target;
use lsp_types::{CodeLens, Command, LspErrorCodes};
use serde_json::Value;
use source::Span;
use std::collections::VecDeque;
use std::sync::{Arc, mpsc};
use typer::Member;

pub struct Lenses(mpsc::Sender<(Value, Subject)>);

impl Lenses {
    pub fn start(output: Output) -> Lenses {
        let (sender, requests) = mpsc::channel::<(Value, Subject)>();
        std::thread::spawn(move || {
            let mut waiting = VecDeque::new();
            while let Some((id, subject)) = waiting.pop_front().or_else(|| requests.recv().ok()) {
                waiting.extend(requests.try_iter());
                let is_outdated = |(_, later): &(Value, Subject)| {
                    later.key == subject.key && !Arc::ptr_eq(&later.analysis, &subject.analysis)
                };
                let answer = match waiting.iter().any(is_outdated) {
                    true => Err(Fault::new(LspErrorCodes::ContentModified, "the document has changed")),
                    false => guarded(|| reply(lenses(&subject))),
                };
                output.reply(&id, answer);
            }
        });
        Lenses(sender)
    }

    pub fn ask(&self, id: Value, subject: Subject) {
        // The thread ends only when this sender is dropped.
        let _ = self.0.send((id, subject));
    }
}

fn lenses(subject: &Subject) -> Vec<CodeLens> {
    let analysis = &*subject.analysis;
    if analysis.errors().next().is_some() {
        return vec![];
    }
    let lens = |(place, target): (Span, Target)| {
        let title = match analysis.session.compile(&target) {
            Ok(compiled) => format!("{} bytes", compiled.script.size()),
            Err(errors) => format!("does not compile: {}", errors.first().map_or("", |error| &error.message)),
        };
        CodeLens { range: analysis.range(place), command: Some(Command { title, ..Command::default() }), data: None }
    };
    contracts(subject).into_iter().map(lens).collect()
}

/// The document's contracts, each with the place for its lens: its module's name, or the file's first entrypoint.
fn contracts(subject: &Subject) -> Vec<(Span, Target)> {
    let Some(unit) = &subject.analysis.unit else { return vec![] };
    let top = |target: Target| {
        let own = target.contract.entrypoints.iter().map(|entry| entry.span).find(|span| span.file == subject.file);
        Some((own.or((subject.root.0 == subject.key).then(|| Span::new(subject.file, 0..0)))?, target))
    };
    let target = |module: &Arc<typer::Module>| {
        Some(Target { unit: unit.clone(), module: module.clone(), contract: module.contract.clone()? })
    };
    let mut found = Vec::from_iter(target(&unit.module).or(subject.analysis.old_contract.clone()).and_then(top));
    let mut modules = vec![unit.module.clone()];
    let mut next = 0;
    while let Some(module) = modules.get(next).cloned() {
        for item in module.items().iter().filter(|item| item.span.file == subject.file) {
            let Member::Module(inner) = &item.member else { continue };
            let is_written_here = inner.items().iter().any(|item| item.span.file == subject.file);
            if is_written_here && !modules.iter().any(|known| Arc::ptr_eq(known, inner)) {
                modules.push(inner.clone());
                found.extend(target(inner).map(|target| (item.span, target)));
            }
        }
        next += 1;
    }
    found
}
