//! Warnings for contract metadata that wallets and indexers will not find, by TZIP-16. Nothing is downloaded.

use crate::{Evaluated, Session, Target};
use ir::TypeKind;
use michelson::{BigMap, Value};
use source::{Code, Diagnostic, Span};
use typer::types::{Builtin, Label};

impl Session {
    /// Warns of a storage field `metadata` with the wrong type.
    pub fn check_metadata_type(&mut self, target: &Target) {
        let types = &self.program().types;
        let field = |ty, name: &str| Some(types.record(ty)?.find(Label::Name(name.into()))?.1);
        let storage = target.contract.storage;
        let own = field(storage, "dynamic_entrypoints").and(field(storage, "storage")).unwrap_or(storage);
        let is_standard = |ty| matches!(types.builtin(ty), Some((Builtin::BigMap, [key, value])) if types.is(key, Builtin::String) && types.is(value, Builtin::Bytes));
        if let Some(ty) = field(own, "metadata").filter(|&ty| !is_standard(ty)) {
            let message = format!(
                "the storage's `metadata` is `{}`, but TZIP-16 wants a big map from `string` to `bytes`",
                types.show(ty, target.unit.dialect)
            );
            self.warn_of_metadata(target, message);
        }
    }

    /// Warns of an initial storage whose metadata does not lead to a JSON document.
    pub fn check_metadata_value(&mut self, target: &Target, storage: &Evaluated) {
        if let Some(Err(fault)) =
            find_metadata(&storage.types, storage.ty, &storage.value).map(|metadata| check(&metadata))
        {
            self.warn_of_metadata(target, format!("the storage's metadata does not follow TZIP-16: {fault}"));
        }
    }

    fn warn_of_metadata(&mut self, target: &Target, message: String) {
        let span = target.contract.entrypoints.first().map_or(Span::NONE, |entry| entry.span);
        self.warn(
            Diagnostic::warning(Code::ContractMetadata, span, message)
                .hint("`--no-metadata-check` turns this check off"),
        );
    }
}

fn find_metadata(types: &ir::Types, ty: ir::Ty, value: &Value) -> Option<std::sync::Arc<BigMap>> {
    let TypeKind::Record(row) = &types[ty] else { return None };
    let values = row.layout.leaves(row.fields.len(), value, |value| value.as_pair())?;
    row.fields.iter().zip(values).find_map(|(field, value)| match (value, &types[field.ty]) {
        (Value::BigMap(map), TypeKind::BigMap(ir::Ty::STRING, ir::Ty::BYTES))
            if field.annotation.is_some_and(|name| name == "metadata") =>
        {
            Some(map.clone())
        }
        _ => source::recurse(|| find_metadata(types, field.ty, value)),
    })
}

fn check(metadata: &BigMap) -> Result<(), String> {
    let entry = |key: &str| match metadata.get(&Value::string(key)) {
        Some(Value::Bytes(bytes)) => Ok(bytes.clone()),
        _ => Err(format!("it has no key {key:?}")),
    };
    let root = entry("")?;
    let mut uri = String::from_utf8(root.to_vec()).map_err(|_| "the value of the empty key is not text")?;
    let mut digest = None;
    if let Some(rest) = uri.strip_prefix("sha256://") {
        let (hash, inner) = rest
            .strip_prefix("0x")
            .and_then(|rest| rest.split_once('/'))
            .ok_or("a `sha256://` URI is `sha256://0xHASH/URI`")?;
        digest = Some(
            hex::decode(hash)
                .ok()
                .filter(|hash| hash.len() == 32)
                .ok_or("the `sha256://` URI does not start with a hash of 32 bytes")?,
        );
        uri = percent_decoded(inner)?;
    }
    match uri.split_once(':') {
        Some(("http" | "https" | "ipfs" | "tezos-storage", rest)) if rest.starts_with("//") => Ok(()),
        Some(("tezos-storage", key)) if key.contains('/') => {
            Err(format!("a `/` in the key of {uri:?} must be written `%2F`"))
        }
        Some(("tezos-storage", key)) => {
            let document = entry(&percent_decoded(key)?)?;
            let hashed =
                vm::ops::eval(micheline::Prim::Sha256, vec![Value::Bytes(document.clone())]).and_then(Result::ok);
            if digest.is_some_and(|digest| hashed != Some(Value::bytes(&digest))) {
                return Err(format!("the document at {uri:?} does not have the hash given for it"));
            }
            match serde_json::from_slice::<serde_json::Value>(&document) {
                Ok(json) if json.is_object() => Ok(()),
                Ok(_) => Err(format!("the document at {uri:?} is not a JSON object")),
                Err(cause) => Err(format!("the document at {uri:?} is not JSON: {cause}")),
            }
        }
        _ => Err(format!("{uri:?} is not an `http`, `https`, `ipfs`, `tezos-storage` or `sha256` URI")),
    }
}

fn percent_decoded(text: &str) -> Result<String, String> {
    // The decoder would leave a stray `%` as it is.
    let has_digits = |after: &str| after.get(..2).is_some_and(|digits| hex::decode(digits).is_ok());
    if !text.split('%').skip(1).all(has_digits) {
        return Err(format!("{text:?} has a `%` without two hexadecimal digits"));
    }
    Ok(percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned())
}
