//! What a file offers to those that import it, written as a signature.

use crate::{Session, Unit};
use source::Dialect;
use std::sync::Arc;
use typer::tree::VarId;
use typer::{Item, Member, Module, TypeDefinition};

impl Session {
    /// The types, values and modules that a file exports, in its own dialect.
    pub fn signature(&self, unit: &Unit) -> String {
        // PascaLIGO and ReasonLIGO had no signatures, so theirs are written in CameLIGO.
        let dialect = if unit.dialect.is_retired() { Dialect::CameLigo } else { unit.dialect };
        let mut writer = Writer { session: self, dialect, text: String::new(), written: vec![] };
        writer.members(&unit.module, "", 1);
        match unit.dialect {
            Dialect::JsLigo => format!("{{\n{}}}\n", writer.text),
            _ => format!("sig\n{}end\n", writer.text),
        }
    }
}

struct Writer<'a> {
    session: &'a Session,
    dialect: Dialect,
    text: String,
    /// The modules written so far, with their paths. One that comes again is written as an alias.
    written: Vec<(Arc<Module>, String)>,
}

impl Writer<'_> {
    fn members(&mut self, module: &Module, prefix: &str, depth: usize) {
        for item in module.exports() {
            match &item.member {
                Member::Value(variable) => self.line(depth, &self.value(item, *variable)),
                Member::Type(definition) => {
                    self.line(depth, &type_definition(self.session, item, definition, self.dialect))
                }
                Member::Module(inner) => source::recurse(|| self.module(item, inner, prefix, depth)),
                Member::Signature(_) => {
                    self.line(depth, &format!("{} {}", self.pick("module type", "interface"), item.name))
                }
            }
        }
    }

    fn module(&mut self, item: &Item, module: &Arc<Module>, prefix: &str, depth: usize) {
        let name = item.name;
        if let Some((_, path)) = self.written.iter().find(|(known, _)| Arc::ptr_eq(known, module)) {
            let alias = format!("{} {name} = {path}{}", self.pick("module", "import"), self.pick("", ";"));
            return self.line(depth, &alias);
        }
        self.written.push((module.clone(), format!("{prefix}{name}")));
        self.line(depth, &format!("{} {name} {}", self.pick("module", "namespace"), self.pick(": sig", "{")));
        self.members(module, &format!("{prefix}{name}."), depth + 1);
        self.line(depth, self.pick("end", "}"));
    }

    fn value(&self, item: &Item, id: VarId) -> String {
        let (program, name) = (self.session.program(), item.name);
        let ty = program.show_variable(id, self.dialect);
        let role = ["entry", "view"].into_iter().find(|role| program[id].has(role));
        match (self.dialect == Dialect::JsLigo, role) {
            (false, None) => format!("val {name} : {ty}"),
            (false, Some(role)) => format!("[@{role}] val {name} : {ty}"),
            (true, None) => format!("const {name}: {ty};"),
            (true, Some(role)) => format!("@{role} const {name}: {ty};"),
        }
    }

    fn pick(&self, cameligo: &'static str, jsligo: &'static str) -> &'static str {
        if self.dialect == Dialect::JsLigo { jsligo } else { cameligo }
    }

    fn line(&mut self, depth: usize, text: &str) {
        self.text += &format!("{}{text}\n", "  ".repeat(depth));
    }
}

pub(crate) fn type_definition(session: &Session, item: &Item, definition: &TypeDefinition, dialect: Dialect) -> String {
    let (types, name) = (&session.program().types, item.name);
    let body = types.show_in_full(definition.body, dialect, true);
    let parameters: Vec<String> = definition.parameters.iter().map(|&ty| types.show(ty, dialect)).collect();
    match (dialect == Dialect::JsLigo, &parameters[..]) {
        (false, []) => format!("type {name} = {body}"),
        (false, [only]) => format!("type {only} {name} = {body}"),
        (false, _) => format!("type ({}) {name} = {body}", parameters.join(", ")),
        (true, []) => format!("type {name} = {body};"),
        (true, _) => format!("type {name}<{}> = {body};", parameters.join(", ")),
    }
}
