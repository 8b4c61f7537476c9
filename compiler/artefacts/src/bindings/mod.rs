//! TypeScript for Taquito.

mod taquito_type;

use crate::Interface;
use crate::doc::effects::effects;
use ir::{Base, Ty};
use serde_json::Value;
use std::collections::BTreeMap;
use taquito_type::{Direction, TaquitoType, property};

/// One module, which imports nothing but Taquito.
pub fn bindings(interface: &Interface<'_>) -> String {
    let shape = |ty: Ty| TaquitoType::of(interface.types(), ty);
    let storage = shape(interface.contract().storage);
    let [mut entrypoints, mut entrypoint_types, mut methods] = [const { String::new() }; 3];
    for entrypoint in &interface.entrypoints {
        let (argument, key, name) =
            (shape(entrypoint.ty), property(&entrypoint.name), Value::from(entrypoint.name.as_str()));
        entrypoints += &format!("  {key}: {};\n", argument.typescript(Direction::Sent, "  "));
        entrypoint_types += &format!("  {key}: {},\n", literal(&argument));
        methods += &comment(interface.comment_of(entrypoint.function));
        methods += &match argument {
            TaquitoType::Base(Base::Unit) => format!("    {key}: () => this.call({name}, UnitValue),\n"),
            _ => format!("    {key}: (argument: Entrypoints[{name}]) => this.call({name}, argument),\n"),
        };
    }
    let [mut views, mut view_types, mut readers] = [const { String::new() }; 3];
    for (view, written) in interface.contract().views.iter().zip(&interface.target.contract.views) {
        let (argument, result) = (shape(view.input), shape(view.output));
        let (key, name) = (property(&view.name), Value::from(view.name.as_str()));
        let (sent, read) = (argument.typescript(Direction::Sent, "    "), result.typescript(Direction::Read, "    "));
        views += &format!("  {key}: {{\n    argument: {sent};\n    result: {read};\n  }};\n");
        view_types += &format!("  {key}: [{}, {}],\n", literal(&argument), literal(&result));
        let (parameter, value) = match argument {
            TaquitoType::Base(Base::Unit) => (String::new(), "UnitValue"),
            _ => (format!("argument: Views[{name}][\"argument\"], "), "argument"),
        };
        readers += &comment(interface.comment_of(Some(written.function)));
        readers += &format!(
            "    {key}: ({parameter}caller?: string) =>\n      this.view<Views[{name}][\"result\"]>({name}, {value}, caller),\n"
        );
    }
    let (events, event_types) = events(interface);
    let handle = include_str!("handle.ts");
    let (start, rest) = handle.split_once("METHODS").unwrap_or_default();
    let (middle, end) = rest.split_once("VIEWS").unwrap_or_default();
    let parts = [
        "// Written by `ligoc bindings`. Change the contract and run that again, rather than editing this.\n"
            .to_owned(),
        include_str!("prelude.ts").to_owned(),
        format!(
            "/** The storage as it is read from the chain. */\nexport type Storage = {};\n",
            storage.typescript(Direction::Read, "")
        ),
        format!(
            "/** The storage as it is given at origination. */\nexport type InitialStorage = {};\n",
            storage.typescript(Direction::Sent, "")
        ),
        format!("/** The argument of each entrypoint. */\nexport interface Entrypoints {{\n{entrypoints}}}\n"),
        format!("export interface Views {{\n{views}}}\n"),
        format!("/** The payload of each event, by its tag. */\nexport interface Events {{\n{events}}}\n"),
        format!("const storageType: Micheline = {};\n", literal(&storage)),
        format!("const entrypointTypes: Record<keyof Entrypoints, Micheline> = {{\n{entrypoint_types}}};\n"),
        format!("const viewTypes: Record<string, [Micheline, Micheline]> = {{\n{view_types}}};\n"),
        format!("const eventTypes: [string, Micheline][] = [\n{event_types}];\n"),
        include_str!("codec.ts").to_owned(),
        format!("{start}{methods}{middle}{readers}{end}"),
    ];
    parts.join("\n").replace(" \n", "\n").replace("= {\n  };", "= {};").replace("{\n}", "{}")
}

/// A type's Micheline. TypeScript gives up on checking that of a wide record, so it is told not to.
fn literal(ty: &TaquitoType) -> String {
    format!("{} as any", ty.micheline())
}

/// What the module needs besides, for a contract that fails with numbers in place of strings.
pub fn error_bindings(table: &[(u64, String)]) -> String {
    let entries: String =
        table.iter().map(|(number, text)| format!("  \"{number}\": {},\n", Value::from(text.as_str()))).collect();
    include_str!("errors.ts").replace("  ENTRIES\n", &entries)
}

fn comment(text: Option<String>) -> String {
    let Some(text) = text.map(|text| text.replace("*/", "*\\/")) else { return String::new() };
    match text.contains('\n') {
        true => {
            format!("    /**\n{}     */\n", text.lines().map(|line| format!("     * {line}\n")).collect::<String>())
        }
        false => format!("    /** {text} */\n"),
    }
}

/// The members of the interface `Events`, and the entries of the list `eventTypes`. One tag may have several types.
fn events(interface: &Interface<'_>) -> (String, String) {
    let emitted = effects(&interface.compiled.lowered.program, interface.contract().code, std::iter::empty()).events;
    let mut payloads: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    let mut entries = String::new();
    for (tag, ty) in emitted {
        let (tag, shape) = (tag.map_or("default", source::Name::as_str), TaquitoType::of(interface.types(), ty));
        let payload = shape.typescript(Direction::Read, "  ");
        // A variant is written as a union that starts with a bar of its own.
        payloads.entry(tag).or_default().push(payload.trim_start().trim_start_matches("| ").to_owned());
        entries += &format!("  [{}, {}],\n", Value::from(tag), literal(&shape));
    }
    let members = payloads.iter().map(|(tag, types)| format!("  {}: {};\n", property(tag), types.join(" | ")));
    (members.collect(), entries)
}
