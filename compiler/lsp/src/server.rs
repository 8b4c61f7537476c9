//! The server's life, and which feature answers which message.

use crate::buffers::Buffers;
use crate::features::{self, Lenses};
use crate::protocol::{self, Code, Fault, Reply, guarded, string};
use crate::transport::{self, Output};
use crate::workspace::{Subject, Workspace};
use driver::load::FileSystem;
use serde_json::{Value, json};
use std::io::{BufReader, Read, Write};
use std::path::PathBuf;
use std::sync::{Arc, mpsc};

/// Serves until the client says `exit` or hangs up. Gives whether it asked for a shutdown first.
pub fn serve(
    disk: Arc<dyn FileSystem>,
    input: impl Read + Send + 'static,
    output: impl Write + Send + 'static,
) -> bool {
    let (sender, messages) = mpsc::channel();
    std::thread::spawn(move || {
        let mut input = BufReader::new(input);
        std::iter::from_fn(|| transport::read(&mut input)).try_for_each(|message| sender.send(message))
    });
    let output = Output::new(output);
    let workspace =
        Workspace { project: Default::default(), buffers: Buffers::new(disk), documents: Default::default() };
    let lenses = Lenses::start(output.clone());
    let mut server = Server { workspace, output, lenses, stage: Stage::Starting, can_watch: false, last_edited: None };
    loop {
        let message = match messages.try_recv() {
            Ok(message) => message,
            Err(_) if server.publish_next() => continue,
            Err(_) => match messages.recv() {
                Ok(message) => message,
                Err(_) => break,
            },
        };
        match message {
            Ok(message) if message["method"] == "exit" => break,
            Ok(message) => server.handle(&message),
            Err(fault) => server.output.reply(&Value::Null, Err(fault)),
        }
    }
    server.stage == Stage::ShutDown
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Starting,
    Serving,
    ShutDown,
}

struct Server {
    workspace: Workspace,
    output: Output,
    lenses: Lenses,
    stage: Stage,
    /// The client can be asked to report changes on the disk.
    can_watch: bool,
    last_edited: Option<PathBuf>,
}

impl Server {
    fn handle(&mut self, message: &Value) {
        let (id, params) = (message.get("id"), &message["params"]);
        match (message["method"].as_str(), id) {
            (Some(method), Some(id)) => {
                if let Some(reply) = guarded(|| self.request(method, id, params)).transpose() {
                    self.output.reply(id, reply);
                }
            }
            (Some(method), None) if self.stage == Stage::Serving => {
                if let Err(fault) = guarded(|| self.notification(method, params)) {
                    self.log(&format!("{method}: {}", fault.message));
                }
            }
            (Some(_), None) => {}
            (None, Some(_)) if message.get("result").or(message.get("error")).is_some() => {}
            (None, id) => {
                let fault = Fault::new(Code::InvalidRequest, "the message has no method");
                self.output.reply(id.unwrap_or(&Value::Null), Err(fault));
            }
        }
    }

    /// `None` if the reply will come from another thread.
    fn request(&mut self, method: &str, id: &Value, params: &Value) -> Result<Option<Value>, Fault> {
        let feature: fn(&Workspace, &Subject, &Value) -> Reply = match (self.stage, method) {
            (Stage::Starting, "initialize") => return Ok(Some(self.initialise(params))),
            (Stage::Starting, _) => return Err(Fault::new(Code::NotInitialised, "`initialize` must come first")),
            (Stage::ShutDown, _) => return Err(Fault::new(Code::InvalidRequest, "the server has shut down")),
            (_, "initialize") => return Err(Fault::new(Code::InvalidRequest, "the server is already initialised")),
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                return Ok(Some(Value::Null));
            }
            (_, "textDocument/codeLens") => {
                let key = self.workspace.key(params)?;
                self.lenses.ask(id.clone(), self.workspace.subject(&key));
                return Ok(None);
            }
            (_, "textDocument/completion") => features::complete,
            (_, "textDocument/definition") => features::definition,
            (_, "textDocument/documentHighlight") => features::highlights,
            (_, "textDocument/documentSymbol") => features::outline,
            (_, "textDocument/formatting") => features::format,
            (_, "textDocument/hover") => features::hover,
            (_, "textDocument/prepareRename") => features::prepare_rename,
            (_, "textDocument/references") => features::references,
            (_, "textDocument/rename") => features::rename,
            _ => return Err(Fault::new(Code::MethodNotFound, format!("there is no method `{method}`"))),
        };
        let subject = self.workspace.subject(&self.workspace.key(params)?);
        feature(&self.workspace, &subject, params).map(Some)
    }

    fn notification(&mut self, method: &str, params: &Value) -> Result<(), Fault> {
        match method {
            "initialized" if self.can_watch => self.output.send(json!({
                "id": "watch",
                "method": "client/registerCapability",
                "params": { "registrations": [{
                    "id": "sources",
                    "method": "workspace/didChangeWatchedFiles",
                    "registerOptions": { "watchers": [
                        { "globPattern": "**/*.{mligo,jsligo,tz}" },
                        { "globPattern": "**/{ligo,installation}.json" },
                    ] },
                }] },
            })),
            "textDocument/didOpen" => self.workspace.open(params)?,
            "textDocument/didChange" => {
                self.workspace.change(params)?;
                self.last_edited = self.workspace.key(params).ok();
            }
            "textDocument/didClose" => {
                self.workspace.close(params)?;
                let cleared = json!({ "uri": string(params, "/textDocument/uri")?, "diagnostics": [] });
                self.output.notify("textDocument/publishDiagnostics", cleared);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.refresh(),
            _ => {}
        }
        Ok(())
    }

    fn initialise(&mut self, params: &Value) -> Value {
        self.stage = Stage::Serving;
        self.can_watch = params["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        let listed = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let uris = listed.chain([&params["rootUri"]]).filter_map(Value::as_str);
        let Workspace { project, buffers, .. } = &mut self.workspace;
        project.folders = uris.map(|uri| buffers.key(&protocol::path_of(uri))).collect();
        project.folders.sort();
        project.folders.dedup();
        project.settings = params["initializationOptions"].clone();
        json!({
            "serverInfo": { "name": "ligoc", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": 2, "save": true },
                "codeLensProvider": { "resolveProvider": false },
                "completionProvider": { "triggerCharacters": ["."] },
                "definitionProvider": true,
                "documentFormattingProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
                "referencesProvider": true,
                "renameProvider": { "prepareProvider": true },
            },
        })
    }

    /// Sends one document's diagnostics, those of the one being edited first. `false` if none were due.
    fn publish_next(&mut self) -> bool {
        let due = self.workspace.documents.iter_mut().filter(|(_, document)| document.is_stale);
        let next = due.max_by_key(|(key, _)| self.last_edited.as_ref() == Some(key));
        let Some((key, document)) = next.filter(|_| self.stage == Stage::Serving) else { return false };
        document.is_stale = false;
        let (key, mut params) = (key.clone(), json!({ "uri": document.uri }));
        if document.version.is_i64() {
            params["version"] = document.version.clone();
        }
        let found = guarded(|| {
            let subject = self.workspace.subject(&key);
            Ok(features::diagnostics(&self.workspace, &subject))
        });
        let start = json!({ "line": 0, "character": 0 });
        params["diagnostics"] = found.unwrap_or_else(
            |fault| json!([{ "range": { "start": start, "end": start }, "severity": 1, "message": fault.message }]),
        );
        self.output.notify("textDocument/publishDiagnostics", params);
        true
    }

    fn log(&self, message: &str) {
        self.output.notify("window/logMessage", json!({ "type": 1, "message": message }));
    }
}
