//! Sources for Mavryk, a chain forked from Tezos whose LIGO differs only in a few words. They are built for Tezos.

use source::{Code, Diagnostic};
use syntax::Token;

/// The Base58 prefixes of `tz1`, `tz2` and `tz3`.
const TEZOS_PREFIXES: [[u8; 3]; 3] = [[6, 161, 159], [6, 161, 161], [6, 161, 164]];

/// For each token that Tezos spells otherwise, its index and that spelling. Tells the author of what is changed.
pub fn respellings<K>(tokens: &[Token<'_, K>], diagnostics: &mut Vec<Diagnostic>) -> Vec<(usize, String)> {
    let names_module = |pair: &[Token<'_, K>]| pair[0].text == "Mavryk" && pair[1].text == ".";
    let declares_it = |token: &Token<'_, K>| token.text.starts_with('#') && token.text.ends_with("\"Mavryk\"");
    let Some(first) = tokens.windows(2).position(names_module) else { return vec![] };
    if tokens.iter().any(declares_it)
        || tokens.windows(2).any(|pair| [pair[0].text, pair[1].text] == ["module", "Mavryk"])
    {
        return vec![];
    }
    let message = "this source was written for the Mavryk chain, and is built for Tezos";
    let warning = Diagnostic::warning(Code::OtherChain, tokens[first].span, message);
    diagnostics.push(warning.hint("`Mavryk` is read as `Tezos`, `mav` as `tez` and `mumav` as `mutez`"));
    let respelled = |(at, token): (usize, &Token<'_, K>)| {
        let is_number = token.text.starts_with(|first: char| first.is_ascii_digit());
        let is_field = tokens.get(at + 1).is_some_and(|next| matches!(next.text, ":" | "="));
        let text = match token.text {
            "Mavryk" => "Tezos".into(),
            "mav" if tokens[..at].last().is_some_and(|before| before.text == ":") || !is_field => "tez".into(),
            number if is_number => format!("{}tez", number.strip_suffix("mav")?),
            text => {
                let address = tezos_address(text.strip_prefix('"')?.strip_suffix('"')?)?;
                let message =
                    format!("this Mavryk address is read as `{address}`, which the same key controls on Tezos");
                diagnostics.push(Diagnostic::warning(Code::OtherChain, token.span, message));
                format!("\"{address}\"")
            }
        };
        Some((at, text))
    };
    tokens.iter().enumerate().filter_map(respelled).collect()
}

fn tezos_address(address: &str) -> Option<String> {
    let curve = ["mv1", "mv2", "mv3"].iter().position(|prefix| address.starts_with(prefix) && address.len() == 36)?;
    let bytes = bs58::decode(address).with_check(None).into_vec().ok()?;
    Some(bs58::encode([&TEZOS_PREFIXES[curve], bytes.get(3..)?].concat()).with_check().into_string())
}
