//! The part of `ligo.json` that says what to build.

use driver::Selection;
use driver::load::{FileSystem, decode, normalise};
use serde_json::Value;
use source::{Code, Diagnostic, Edition, Span};
use std::path::{Path, PathBuf};

const KEYS: [&str; 10] =
    ["source", "module", "output", "budget", "storage", "parameters", "defines", "edition", "entrypoints", "views"];

const CONTRACT_ONLY_KEYS: [&str; 6] = ["output", "budget", "storage", "parameters", "entrypoints", "views"];

pub struct Manifest {
    pub contracts: Vec<Contract>,
}

pub struct Contract {
    pub source: PathBuf,
    pub selection: Selection,
    pub output: PathBuf,
    /// The most bytes that its script may take.
    pub budget: Option<usize>,
    /// Each is an output and an expression.
    pub storage: Vec<(PathBuf, String)>,
    pub parameters: Vec<(PathBuf, String)>,
    /// Beyond those of the project.
    pub defines: Vec<String>,
    pub edition: Option<Edition>,
}

/// One file to write.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub contract: &'a Contract,
    pub output: &'a Path,
    pub part: Part<'a>,
}

/// A script, or an expression and what it is for.
#[derive(Clone, Copy)]
pub enum Part<'a> {
    Script,
    Storage(&'a str),
    Parameter(&'a str),
}

impl Manifest {
    pub fn read(file_system: &dyn FileSystem, root: &Path) -> Result<Manifest, Diagnostic> {
        let path = root.join("ligo.json");
        let fault =
            |fault: Diagnostic| Diagnostic { message: format!("{}: {}", path.display(), fault.message), ..fault };
        let bytes = file_system.read(&path).map_err(|cause| fault(invalid(cause.kind().to_string())))?;
        let json = serde_json::from_str(&decode(bytes)).map_err(|cause| fault(invalid(cause.to_string())))?;
        Manifest::from_json(&json, root).map_err(fault)
    }

    fn from_json(json: &Value, root: &Path) -> Result<Manifest, Diagnostic> {
        driver::check_manifest_keys(json)?;
        if let Some(key) = CONTRACT_ONLY_KEYS.into_iter().find(|key| json.get(key).is_some()) {
            return Err(
                invalid(format!("`{key}` has no effect at the top")).hint("move it into an entry of `contracts`")
            );
        }
        let listed = json["contracts"].as_array().filter(|list| !list.is_empty()).ok_or_else(|| {
            invalid("it lists no contracts")
                .hint(r#"add "contracts": [{ "source": "src/main.mligo", "output": "build/main.tz" }]"#)
        })?;
        let read = |(index, entry): (usize, &Value)| {
            let numbered = |fault: Diagnostic| Diagnostic {
                message: format!("contract {}: {}", index + 1, fault.message),
                ..fault
            };
            Contract::from_json(entry, root).map_err(numbered)
        };
        let contracts: Vec<Contract> = listed.iter().enumerate().map(read).collect::<Result<_, _>>()?;
        let mut outputs: Vec<&Path> = contracts.iter().flat_map(Contract::jobs).map(|job| job.output).collect();
        outputs.sort();
        if let Some(pair) = outputs.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(invalid(format!("`{}` is the output of two things", pair[0].display())));
        }
        Ok(Manifest { contracts })
    }
}

impl Contract {
    fn from_json(json: &Value, root: &Path) -> Result<Contract, Diagnostic> {
        let entry = json.as_object().ok_or_else(|| invalid("it must be an object"))?;
        if let Some(key) = entry.keys().find(|key| !KEYS.contains(&key.as_str())) {
            return Err(invalid(format!("`{key}` is not a setting")).suggest(key, KEYS));
        }
        let source = string(json, "source")?.ok_or_else(|| invalid("`source` is missing"))?;
        let module = string(json, "module")?;
        let stem = Path::new(&source).file_stem().unwrap_or_default().to_string_lossy();
        let output =
            string(json, "output")?.unwrap_or_else(|| format!("build/{}.tz", module.as_deref().unwrap_or(&stem)));
        let budget = optional(json, "budget", "a number of bytes", |value| value.as_u64()?.try_into().ok())?;
        let edition = optional(json, "edition", r#""0.x" or "1.x""#, |value| driver::edition_named(value.as_str()?))?;
        let values = |key: &str| -> Result<Vec<(PathBuf, String)>, Diagnostic> {
            let pairs = optional(json, key, "an object from output files to expressions", |value| {
                value
                    .as_object()?
                    .iter()
                    .map(|(path, text)| Some((path.clone(), text.as_str()?.to_owned())))
                    .collect::<Option<Vec<_>>>()
            })?;
            pairs.into_iter().flatten().map(|(path, text)| Ok((output_path(root, &path)?, text))).collect()
        };
        Ok(Contract {
            source: normalise(&root.join(&source)),
            selection: Selection { module, entrypoints: strings(json, "entrypoints")?, views: strings(json, "views")? },
            output: output_path(root, &output)?,
            budget,
            storage: values("storage")?,
            parameters: values("parameters")?,
            defines: strings(json, "defines")?,
            edition,
        })
    }

    pub fn jobs(&self) -> Vec<Job<'_>> {
        let mut jobs = vec![Job { contract: self, output: &self.output, part: Part::Script }];
        jobs.extend(self.storage.iter().map(|(output, text)| Job {
            contract: self,
            output,
            part: Part::Storage(text),
        }));
        jobs.extend(self.parameters.iter().map(|(output, text)| Job {
            contract: self,
            output,
            part: Part::Parameter(text),
        }));
        jobs
    }
}

/// The extension gives the format, and keeps a slip from replacing a source.
fn output_path(root: &Path, written: &str) -> Result<PathBuf, Diagnostic> {
    let path = normalise(&root.join(written));
    match path.extension().is_some_and(|extension| ["tz", "json", "hex"].iter().any(|known| extension == *known)) {
        true if path.file_name().is_some_and(|name| name != "ligo.json") => Ok(path),
        _ => Err(invalid(format!("`{written}` cannot be an output")).hint("outputs end in `.tz`, `.json` or `.hex`")),
    }
}

fn optional<T>(
    json: &Value,
    key: &str,
    wanted: &str,
    read: impl Fn(&Value) -> Option<T>,
) -> Result<Option<T>, Diagnostic> {
    json.get(key).map(|value| read(value).ok_or_else(|| invalid(format!("`{key}` must be {wanted}")))).transpose()
}

fn string(json: &Value, key: &str) -> Result<Option<String>, Diagnostic> {
    optional(json, key, "a string", |value| value.as_str().map(str::to_owned))
}

fn strings(json: &Value, key: &str) -> Result<Vec<String>, Diagnostic> {
    let read = |value: &Value| value.as_array()?.iter().map(|item| item.as_str().map(str::to_owned)).collect();
    optional(json, key, "a list of strings", read).map(Option::unwrap_or_default)
}

fn invalid(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Code::InvalidManifest, Span::NONE, message)
}
