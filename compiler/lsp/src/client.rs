//! What the client has said that it understands. Features give their fullest answers, and here those are cut down to it.

use crate::protocol::strings;
use serde_json::{Value, json};

/// The kinds of symbol and of completion that every client knows are numbered up to this.
const LAST_BASIC_KIND: u64 = 18;
const VARIABLE_SYMBOL: u64 = 13;
const VALUE_COMPLETION: u64 = 12;

/// Its `textDocument` capabilities.
#[derive(Default)]
pub struct Client(pub Value);

impl Client {
    pub fn can_prepare_rename(&self) -> bool {
        self.0["rename"]["prepareSupport"] == true
    }

    pub fn fit_reply(&self, method: &str, params: &Value, mut reply: Value) -> Value {
        match method {
            "textDocument/hover" => fit_markup(reply.get_mut("contents"), &self.0["hover"]["contentFormat"]),
            "textDocument/completion" => items(&mut reply).for_each(|item| self.fit_completion(item)),
            "textDocument/documentSymbol" => {
                self.fit_symbol_kinds(&mut reply);
                if self.0["documentSymbol"]["hierarchicalDocumentSymbolSupport"] != true {
                    return flattened(&reply, &params["textDocument"]["uri"], None).into();
                }
            }
            _ => {}
        }
        reply
    }

    pub fn fit_diagnostics(&self, diagnostics: &mut [lsp_types::Diagnostic]) {
        let understood = &self.0["publishDiagnostics"];
        for diagnostic in diagnostics {
            diagnostic.related_information.take_if(|_| understood["relatedInformation"] != true);
            diagnostic.tags.take_if(|_| understood["tagSupport"].is_null());
        }
    }

    fn fit_completion(&self, item: &mut Value) {
        let understood = &self.0["completion"];
        fit_markup(item.get_mut("documentation"), &understood["completionItem"]["documentationFormat"]);
        fit_kind(item, &understood["completionItemKind"], VALUE_COMPLETION);
        if let Some(fields) = item.as_object_mut()
            && understood["completionItem"]["tagSupport"].is_null()
        {
            fields.remove("tags");
        }
    }

    fn fit_symbol_kinds(&self, symbols: &mut Value) {
        for symbol in items(symbols) {
            fit_kind(symbol, &self.0["documentSymbol"]["symbolKind"], VARIABLE_SYMBOL);
            source::recurse(|| self.fit_symbol_kinds(&mut symbol["children"]));
        }
    }
}

fn items(list: &mut Value) -> impl Iterator<Item = &mut Value> {
    list.as_array_mut().into_iter().flatten()
}

/// A client that lists any kinds promises to cope with all.
fn fit_kind(item: &mut Value, understood: &Value, fallback: u64) {
    if understood["valueSet"].is_null() && item["kind"].as_u64() > Some(LAST_BASIC_KIND) {
        item["kind"] = fallback.into();
    }
}

fn fit_markup(markup: Option<&mut Value>, formats: &Value) {
    let Some(markup) = markup.filter(|markup| markup.is_object()) else { return };
    if strings(formats).any(|format| format == "markdown") {
        return;
    }
    let lines = markup["value"].as_str().unwrap_or_default().lines().filter(|line| !line.starts_with("```"));
    *markup = json!({ "kind": "plaintext", "value": Vec::from_iter(lines).join("\n") });
}

/// A tree of `DocumentSymbol`s as a list of `SymbolInformation`.
fn flattened(symbols: &Value, uri: &Value, container: Option<&Value>) -> Vec<Value> {
    let mut all = Vec::new();
    for symbol in symbols.as_array().into_iter().flatten() {
        let location = json!({ "uri": uri, "range": symbol["range"] });
        let mut flat = json!({ "name": symbol["name"], "kind": symbol["kind"], "location": location });
        if let Some(container) = container {
            flat["containerName"] = container.clone();
        }
        all.push(flat);
        all.extend(source::recurse(|| flattened(&symbol["children"], uri, Some(&symbol["name"]))));
    }
    all
}
