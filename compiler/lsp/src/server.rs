//! The server's life, and which feature answers which message.

use crate::buffers::Buffers;
use crate::capabilities;
use crate::client::Client;
use crate::features::{self, Lenses};
use crate::protocol::{self, Fault, Reply, guarded, reply, string};
use crate::transport::{self, Output};
use crate::workspace::{Subject, Workspace};
use driver::load::FileSystem;
use lsp_types::{DiagnosticSeverity, ErrorCodes, LogMessageParams, MessageType, PublishDiagnosticsParams};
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
    let workspace = Workspace {
        project: Default::default(),
        buffers: Buffers::new(disk),
        documents: Default::default(),
        views: Default::default(),
    };
    let lenses = Lenses::start(output.clone());
    let mut server = Server {
        workspace,
        output,
        lenses,
        client: Client::default(),
        stage: Stage::Starting,
        can_watch: false,
        last_edited: None,
    };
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
    client: Client,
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
                let fault = Fault::new(ErrorCodes::InvalidRequest, "the message has no method");
                self.output.reply(id.unwrap_or(&Value::Null), Err(fault));
            }
        }
    }

    /// `None` if the reply will come from another thread.
    fn request(&mut self, method: &str, id: &Value, params: &Value) -> Result<Option<Value>, Fault> {
        let feature: fn(&Workspace, &Subject, &Value) -> Reply = match (self.stage, method) {
            (Stage::Starting, "initialize") => return self.initialise(params).map(Some),
            (Stage::Starting, _) => {
                return Err(Fault::new(ErrorCodes::ServerNotInitialized, "`initialize` must come first"));
            }
            (Stage::ShutDown, _) => return Err(Fault::new(ErrorCodes::InvalidRequest, "the server has shut down")),
            (_, "initialize") => {
                return Err(Fault::new(ErrorCodes::InvalidRequest, "the server is already initialised"));
            }
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                return Ok(Some(Value::Null));
            }
            (_, "textDocument/codeLens") => {
                self.lenses.ask(id.clone(), self.workspace.subject_of(params)?);
                return Ok(None);
            }
            (_, "textDocument/codeAction") => features::quick_fixes,
            (_, "textDocument/completion") => features::complete,
            (_, "textDocument/definition") => features::definition,
            (_, "textDocument/documentHighlight") => features::highlights,
            (_, "textDocument/documentSymbol") => features::outline,
            (_, "textDocument/formatting") => features::format,
            (_, "textDocument/hover") => features::hover,
            (_, "textDocument/prepareRename") => features::prepare_rename,
            (_, "textDocument/references") => features::references,
            (_, "textDocument/rename") => features::rename,
            (_, "textDocument/signatureHelp") => features::signature_help,
            _ => return Err(Fault::new(ErrorCodes::MethodNotFound, format!("there is no method `{method}`"))),
        };
        let subject = self.workspace.subject_of(params)?;
        let reply = feature(&self.workspace, &subject, params)?;
        Ok(Some(self.client.fit_reply(method, params, reply)))
    }

    fn notification(&mut self, method: &str, params: &Value) -> Result<(), Fault> {
        match method {
            "initialized" if self.can_watch => self.output.send(json!({
                "id": "watch",
                "method": "client/registerCapability",
                "params": capabilities::file_watchers(),
            })),
            "textDocument/didOpen" => self.workspace.open(params)?,
            "textDocument/didChange" => {
                self.last_edited = Some(self.workspace.change(params)?);
            }
            "textDocument/didClose" => {
                self.workspace.close(params)?;
                let uri = string(params, "/textDocument/uri")?.into();
                let cleared = PublishDiagnosticsParams { uri, version: None, diagnostics: vec![] };
                self.output.notify("textDocument/publishDiagnostics", cleared);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.refresh(),
            _ => {}
        }
        Ok(())
    }

    fn initialise(&mut self, params: &Value) -> Reply {
        self.stage = Stage::Serving;
        self.can_watch = params["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true;
        self.client = Client(params["capabilities"]["textDocument"].clone());
        let listed = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let uris = listed.chain([&params["rootUri"]]).filter_map(Value::as_str);
        let Workspace { project, buffers, .. } = &mut self.workspace;
        project.folders = uris.map(|uri| buffers.key(&protocol::path_of(uri))).collect();
        project.folders.sort();
        project.folders.dedup();
        project.settings = params["initializationOptions"].clone();
        reply(capabilities::of_server(&self.client))
    }

    /// Sends one document's diagnostics, those of the one being edited first. `false` if none were due.
    fn publish_next(&mut self) -> bool {
        if self.stage != Stage::Serving {
            return false;
        }
        let due = self.workspace.documents.iter_mut().filter(|(_, document)| document.is_stale);
        let next = due.max_by_key(|(key, _)| self.last_edited.as_ref() == Some(key));
        let Some((key, document)) = next else { return false };
        document.is_stale = false;
        let (key, uri, version) = (key.clone(), document.uri.as_str().into(), document.version);
        let found = guarded(|| {
            let subject = self.workspace.subject(&key);
            Ok(features::diagnostics(&self.workspace, &subject))
        });
        let mut diagnostics = found.unwrap_or_else(|fault| {
            let severity = Some(DiagnosticSeverity::Error);
            vec![lsp_types::Diagnostic { severity, message: fault.message.into(), ..Default::default() }]
        });
        self.client.fit_diagnostics(&mut diagnostics);
        self.output.notify("textDocument/publishDiagnostics", PublishDiagnosticsParams { uri, version, diagnostics });
        true
    }

    fn log(&self, message: &str) {
        self.output.notify("window/logMessage", LogMessageParams { kind: MessageType::Error, message: message.into() });
    }
}
