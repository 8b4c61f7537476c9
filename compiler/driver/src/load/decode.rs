/// Windows-1252 from 0x80 to 0x9F; the rest of it is Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text of a file as an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark, or else
/// Windows-1252. CRLF is kept, since the lexers take it; a lone CR becomes a line feed.
pub fn decode(bytes: Vec<u8>) -> String {
    let mut text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, _, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, _, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| windows_1252(error.as_bytes())),
    };
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.match_indices('\r').any(|(at, _)| !text[at..].starts_with("\r\n")) {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xfffd, unit));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// A file that two editors have worked on may be UTF-8 in part, so only the bytes that are not UTF-8 are converted.
fn windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        let convert = |&byte: &u8| WINDOWS_1252.chars().nth(usize::from(byte) - 0x80).unwrap_or(char::from(byte));
        text.extend(chunk.invalid().iter().map(convert));
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "(* déjà “vu” *)\r\nlet x = 1";
        let marked = format!("\u{feff}{text}");
        for source in [text, &marked] {
            assert_eq!(decode(source.into()), text);
            assert_eq!(decode(source.encode_utf16().flat_map(u16::to_le_bytes).collect()), text);
            assert_eq!(decode(source.encode_utf16().flat_map(u16::to_be_bytes).collect()), text);
        }
        assert_eq!(decode(b"(* d\xe9j\xe0 \x93vu\x94 *)\r\nlet x = 1".to_vec()), text);
    }

    #[test]
    fn a_lone_carriage_return_ends_a_line() {
        assert_eq!(decode(b"// a\rlet x = 1".to_vec()), "// a\nlet x = 1");
    }
}
