//! The protocol's errors, and readers for the parts of a message. Only the parts that are used are read, so a client
//! may leave out the others.

use lsp_types::{ErrorCodes, LspErrorCodes, MarkupContent, MarkupKind};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

#[derive(Debug)]
pub struct Fault {
    pub code: i32,
    pub message: String,
}

pub type Reply = Result<Value, Fault>;

impl Fault {
    pub fn new(code: impl Into<i32>, message: impl Into<String>) -> Fault {
        Fault { code: code.into(), message: message.into() }
    }

    pub fn refusal(message: impl Into<String>) -> Fault {
        Fault::new(LspErrorCodes::RequestFailed, message)
    }
}

/// Turns a panic into an error, so that it costs one request and not the server.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Fault::new(ErrorCodes::InternalError, format!("internal compiler error: {}", cause.unwrap_or("a panic"))))
    })
}

pub fn reply(result: impl Serialize) -> Reply {
    serde_json::to_value(result).map_err(|cause| Fault::new(ErrorCodes::InternalError, cause.to_string()))
}

pub fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

/// The part of a message at a JSON pointer.
pub fn part<T: DeserializeOwned>(params: &Value, pointer: &str) -> Result<T, Fault> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|cause| Fault::new(ErrorCodes::InvalidParams, format!("at {pointer}: {cause}")))
}

/// The string at a JSON pointer.
pub fn string<'a>(params: &'a Value, pointer: &str) -> Result<&'a str, Fault> {
    let found = params.pointer(pointer).and_then(Value::as_str);
    found.ok_or_else(|| Fault::new(ErrorCodes::InvalidParams, format!("expected a string at {pointer}")))
}

pub fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A URI of another scheme, such as `untitled:1`, gets a made-up path that no file has.
pub fn path_of(uri: &str) -> PathBuf {
    let Some(rest) = uri.strip_prefix("file:") else {
        return Path::new("/").join(utf8_percent_encode(uri, NON_ALPHANUMERIC).to_string());
    };
    let rest = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let path = percent_decode_str(rest).decode_utf8_lossy();
    PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path })
}

pub fn uri_of(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), RESERVED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_survive_as_uris() {
        let path = Path::new("/my files/café#1.mligo");
        assert_eq!(uri_of(path), "file:///my%20files/caf%C3%A9%231.mligo");
        assert_eq!(path_of(&uri_of(path)), path);
        assert_eq!(path_of("file:/a.mligo"), Path::new("/a.mligo"));
    }

    #[test]
    fn a_panic_becomes_an_error() {
        let fault = guarded::<()>(|| panic!("at {}", 1)).unwrap_err();
        assert_eq!((fault.code, fault.message.as_str()), (-32603, "internal compiler error: at 1"));
    }
}
