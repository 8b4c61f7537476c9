//! `ligoc doc --library`: the reference of the standard library, as Markdown.

use crate::flags::Common;
use driver::{Errors, LibraryEntry, Session};
use source::{Code, Diagnostic, Span};
use std::process::ExitCode;

const INTRODUCTION: &str = "# The library

Every program can use these names, in any dialect, with no import. Each is shown as CameLIGO declares it and then as JsLIGO
does. `ligoc doc --library NAME` prints one name or one module of this page, which is made from the library's doc comments.

## Names outside any module
";

#[derive(clap::Args)]
pub struct Library {
    /// A value, a type or a module, such as `Map.find_opt` [default: the whole library]
    name: Option<String>,
    #[command(flatten)]
    common: Common,
}

impl Library {
    pub fn run(self) -> ExitCode {
        self.common.run(None, |session| {
            let text = reference(session, self.name.as_deref())?;
            Ok(self.common.reporting.result(text, |text| serde_json::json!({ "markdown": text })).into())
        })
    }
}

fn reference(session: &mut Session, name: Option<&str>) -> Result<String, Errors> {
    let entries = session.library_reference();
    let Some(name) = name else { return Ok(INTRODUCTION.to_owned() + &entries.iter().map(entry).collect::<String>()) };
    let paths = |entry: &LibraryEntry| -> Vec<String> { entry.aliases.iter().chain([&entry.path]).cloned().collect() };
    let plain = name.replace(".Next", "");
    let is_wanted =
        |entry: &&LibraryEntry| entry.path.starts_with(&format!("{plain}.")) || paths(entry).contains(&plain);
    let text: String = entries.iter().filter(is_wanted).map(entry).collect();
    if text.is_empty() {
        let known: Vec<String> = entries.iter().flat_map(paths).collect();
        let fault =
            Diagnostic::error(Code::UnknownValue, Span::NONE, format!("the library has nothing named `{name}`"));
        return Err(vec![fault.suggest(name, known.iter().map(String::as_str))]);
    }
    Ok(text.trim_start().to_owned())
}

fn entry(entry: &LibraryEntry) -> String {
    let mut text = format!("\n{} {}\n", if entry.is_module { "##" } else { "###" }, entry.path);
    if let Some([cameligo, jsligo]) = &entry.declarations {
        text += &format!("\n```text\n{cameligo}\n{jsligo}\n```\n");
    }
    let aliases: Vec<String> = entry.aliases.iter().map(|alias| format!("`{alias}`")).collect();
    let also = if aliases.is_empty() { String::new() } else { format!(" It is also named {}.", aliases.join(" and ")) };
    text + &format!("\n{}{also}\n", entry.doc.as_deref().unwrap_or_default())
}
