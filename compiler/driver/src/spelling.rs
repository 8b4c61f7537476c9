//! Names as source must spell them.

use source::Dialect;

const CAMELIGO_KEYWORDS: &str = "begin do done downto else end false for fun if in include land let lor lsl lsr lxor match \
    mod module mut not of or rec sig struct then true type upto val while with";
const JSLIGO_KEYWORDS: &str = "break case const default else export false for if import let return switch true while";
const PASCALIGO_KEYWORDS: &str = "and begin big_map block case const contains else end false for function if in is list \
    map mod nil not of or patch record remove set skip then true type var while with";
const REASONLIGO_KEYWORDS: &str = "else false if land let lor lsl lsr lxor mod module or rec switch true type";

/// A field's or a type's name, with `@` in front if it is a keyword.
pub fn spelled(name: &str, dialect: Dialect) -> String {
    let keywords = match dialect {
        Dialect::CameLigo => CAMELIGO_KEYWORDS,
        Dialect::JsLigo => JSLIGO_KEYWORDS,
        Dialect::PascaLigo => PASCALIGO_KEYWORDS,
        Dialect::ReasonLigo => REASONLIGO_KEYWORDS,
    };
    let escape = if keywords.split_whitespace().any(|keyword| keyword == name) { "@" } else { "" };
    format!("{escape}{name}")
}
