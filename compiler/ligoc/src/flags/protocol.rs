//! `--protocol`. Code is always for the newest protocol, so an older one is only checked against the script.

use micheline::Node;
use source::{Code, Diagnostic, Span};

/// The protocols in order, each with the instructions that it added or, as for `TICKET`, changed.
const PROTOCOLS: &[(&str, &[&str])] = &[
    ("edo", &[]),
    ("florence", &[]),
    ("granada", &[]),
    ("hangzhou", &["view", "VIEW", "constant"]),
    ("ithaca", &["SUB_MUTEZ"]),
    ("jakarta", &["MIN_BLOCK_TIME"]),
    ("kathmandu", &["EMIT"]),
    ("lima", &["TICKET", "LAMBDA_REC", "Lambda_rec"]),
    ("mumbai", &["BYTES", "NAT"]),
    ("nairobi", &[]),
    ("oxford", &["OPEN_CHEST"]),
    ("paris", &[]),
    ("quebec", &[]),
    ("rio", &[]),
    ("seoul", &["IS_IMPLICIT_ACCOUNT"]),
    ("tallinn", &["INDEX_ADDRESS", "GET_ADDRESS_INDEX"]),
    ("ushuaia", &[]),
];

/// Warns of a name that is no protocol's, or of the first instruction of `code` that the protocol lacks.
pub fn check(protocol: &str, code: &Node) -> Option<Diagnostic> {
    let name = protocol.to_lowercase();
    if ["", "current", "alpha"].contains(&name.as_str()) {
        return None;
    }
    let warning = |span: Span, message: String| {
        Diagnostic::warning(Code::FlagDiffers, span, message).hint("ligoc writes code for the newest protocol only")
    };
    // A revision has a suffix, as in `oxford2` and `parisb`.
    let Some(index) = PROTOCOLS.iter().position(|(known, _)| name.starts_with(known)) else {
        return Some(warning(Span::NONE, format!("`{protocol}` is not a protocol that ligoc knows")));
    };
    let later: Vec<&str> = PROTOCOLS[index + 1..].iter().flat_map(|(_, added)| added.iter().copied()).collect();
    code.descendants().find_map(|node| {
        let instruction = node.as_prim()?.0.name();
        let message = format!("this compiles to `{instruction}`, which protocol {protocol} lacks or reads otherwise");
        later.contains(&instruction).then(|| warning(node.span, message))
    })
}
