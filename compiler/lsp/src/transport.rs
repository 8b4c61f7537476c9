//! JSON-RPC messages behind `Content-Length` headers.
//!
//! The crates for this stop at the first malformed message, and the server is to outlive one.

use crate::protocol::Fault;
use lsp_types::ErrorCodes;
use serde::Serialize;
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, Mutex, PoisonError};

const MAX_MESSAGE_BYTES: u64 = 64 << 20;
const MAX_HEADER_BYTES: u64 = 8 << 10;

/// `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Value, Fault>> {
    let mut length = None;
    let mut has_headers = false;
    loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_headers {
            break;
        }
        has_headers |= !line.trim().is_empty();
        // After a message with a wrong length, the rest of its body comes before the next header.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        }
    }
    let malformed = |message: String| Some(Err(Fault::new(ErrorCodes::ParseError, message)));
    let Some(length) = length else { return malformed("the message has no valid Content-Length".into()) };
    if length > MAX_MESSAGE_BYTES {
        io::copy(&mut input.take(length), &mut io::sink()).ok()?;
        return malformed(format!("the message is larger than {} MiB", MAX_MESSAGE_BYTES >> 20));
    }
    let mut body = vec![0; length as usize];
    input.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(&body))))
        .map_or_else(|cause| malformed(format!("the message is not JSON: {cause}")), |json| Some(Ok(json)))
}

/// An editor's buffer may hold half of a UTF-16 pair, which no Rust string can. U+FFFD takes as many columns.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (escape, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (&rest[..12], 12),
            (Some(0xd800..=0xdfff), _) => ("\\ufffd", 6),
            _ if rest.starts_with("\\\\") => (&rest[..2], 2),
            _ => (&rest[..1], 1),
        };
        mended += escape;
        rest = &rest[length..];
    }
    mended + rest
}

#[derive(Clone)]
pub struct Output(Arc<Mutex<dyn Write + Send>>);

impl Output {
    pub fn new(writer: impl Write + Send + 'static) -> Output {
        Output(Arc::new(Mutex::new(writer)))
    }

    pub fn reply(&self, id: &Value, result: Result<Value, Fault>) {
        self.send(match result {
            Ok(result) => json!({ "id": id, "result": result }),
            Err(fault) => json!({ "id": id, "error": { "code": fault.code, "message": fault.message } }),
        });
    }

    pub fn notify(&self, method: &str, params: impl Serialize) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// If the client has gone, the input ends too, and that stops the server.
    pub fn send(&self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        let mut writer = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let framed = format!("Content-Length: {}\r\n\r\n{body}", body.len());
        let _ = writer.write_all(framed.as_bytes()).and_then(|()| writer.flush());
    }
}
