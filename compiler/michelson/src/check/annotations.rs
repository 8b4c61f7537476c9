//! Which annotations each primitive takes. Only entrypoints and event tags mean anything.

use super::Checked;
use crate::{ErrorKind, limits::MAX_ANNOTATION, limits::MAX_ENTRYPOINT};
use micheline::{Node, Prim};
use source::Name;

/// The most `@variable`, `:type` and `%field` annotations that a node may have.
pub type Allowed = [u8; 3];

pub const NONE: Allowed = [0, 0, 0];

pub fn for_instruction(prim: Prim, has_arguments: bool) -> Allowed {
    use Prim::*;
    match prim {
        Drop | Dig | Dug | Swap | Dip | If | IfNone | IfLeft | IfCons | Loop | Iter | Failwith | Never => NONE,
        Unpair if has_arguments => NONE,
        Pair if has_arguments => [1, 0, 0],
        Unpair => [2, 0, 2],
        Pair | Left | Right => [1, 1, 2],
        Car | Cdr | Contract | SelfContract | Emit => [1, 0, 1],
        Unit | Some | None | Nil | Map | EmptySet | EmptyMap | EmptyBigMap | Unpack | Size | Mem => [1, 1, 0],
        CreateContract => [2, 0, 0],
        SaplingVerifyUpdate | MinBlockTime | OpenChest => [u8::MAX; 3],
        _ => [1, 0, 0],
    }
}

pub fn check(node: &Node, allowed: Allowed) -> Checked<()> {
    let (mut counts, mut previous) = ([0usize; 3], None);
    for annot in node.annots() {
        let prim = node.as_prim().map_or(Prim::Unit, |(prim, _)| prim);
        let special = match annot.as_str() {
            "@%" | "@%%" => matches!(prim, Prim::Car | Prim::Cdr | Prim::Unpair),
            "%@" => matches!(prim, Prim::Pair | Prim::Left | Prim::Right),
            _ => false,
        };
        let group = annot.chars().next().and_then(|sign| "@:%".find(sign));
        let (Some(group), true) = (group, special || is_well_formed(annot)) else {
            let message = format!("`{annot}` is not an annotation: use up to 254 letters, digits and `_`");
            return Err(ErrorKind::BadLiteral.at(node.span, message));
        };
        let scattered = counts[group] > 0 && previous != Some(group);
        counts[group] += 1;
        previous = Some(group);
        if scattered || counts[group] > allowed[group] as usize {
            return Err(
                ErrorKind::Malformed.at(node.span, format!("`{prim}` cannot take the annotation `{annot}` here"))
            );
        }
    }
    Ok(())
}

fn is_well_formed(annot: &str) -> bool {
    let name = &annot.as_bytes()[1..];
    annot.len() <= MAX_ANNOTATION
        && name.iter().all(|&byte| is_name_byte(byte))
        && !matches!(name, [b'.' | b'%' | b'@', ..])
}

pub fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.%@".contains(&byte)
}

/// The `%name` of an instruction, without its sign; `None` for the default entrypoint.
pub fn entrypoint(node: &Node, explicit_default: bool) -> Checked<Option<Name>> {
    let fault = |message: String| Err(ErrorKind::BadEntrypoint.at(node.span, message));
    match node.annots().iter().find_map(|annot| annot.strip_prefix('%')) {
        None | Some("") => Ok(None),
        Some("default") if explicit_default => Ok(None),
        Some("default") => fault("`%default` cannot be written here; leave it out".into()),
        Some(name) if name.len() > MAX_ENTRYPOINT => {
            fault(format!("`%{name}` is longer than {MAX_ENTRYPOINT} characters"))
        }
        Some(name) => Ok(Some(Name::new(name))),
    }
}
