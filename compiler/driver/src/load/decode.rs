use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file as an editor saved it: UTF-8 or UTF-16, with or without a byte-order mark, or else
/// Windows-1252. CRLF is kept, since the lexers take it; a lone CR becomes a line feed.
pub fn decode(bytes: Vec<u8>) -> String {
    plain(match utf16_order(&bytes) {
        Some(order) => utf16(&bytes, order),
        None => String::from_utf8(bytes).unwrap_or_else(|error| windows_1252(error.as_bytes())),
    })
}

/// How a file was saved, for a tool that changes it and must leave its comments as they are.
pub struct Encoding {
    utf16: Option<Order>,
    has_mark: bool,
    /// It is in some code page. No mark says which, so its bytes past ASCII pass through as private-use characters.
    is_opaque: bool,
}

const PRIVATE_USE: u32 = 0xe000;

impl Encoding {
    /// The text, to be given to [`Encoding::encode`] once changed.
    pub fn read(bytes: &[u8]) -> (String, Encoding) {
        let order = utf16_order(bytes);
        let readable =
            order.map_or_else(|| str::from_utf8(bytes).ok().map(str::to_owned), |order| Some(utf16(bytes, order)));
        let is_opaque = readable.is_none();
        let text = readable.unwrap_or_else(|| {
            let (mark, rest) =
                bytes.strip_prefix("\u{feff}".as_bytes()).map_or((None, bytes), |rest| (Some('\u{feff}'), rest));
            let shifted = |&byte: &u8| char::from_u32(u32::from(byte) + if byte.is_ascii() { 0 } else { PRIVATE_USE });
            mark.into_iter().chain(rest.iter().filter_map(shifted)).collect()
        });
        let has_mark = text.starts_with('\u{feff}');
        (plain(text), Encoding { utf16: order, has_mark, is_opaque })
    }

    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let units = mark.encode_utf16().chain(text.encode_utf16());
        match self.utf16 {
            Some(Order::Little) => units.flat_map(u16::to_le_bytes).collect(),
            Some(Order::Big) => units.flat_map(u16::to_be_bytes).collect(),
            None if self.is_opaque => mark.bytes().chain(text.chars().map(|letter| letter as u8)).collect(),
            None => [mark, text].concat().into_bytes(),
        }
    }
}

#[derive(Clone, Copy)]
enum Order {
    Little,
    Big,
}

fn utf16_order(bytes: &[u8]) -> Option<Order> {
    match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, _, 0, ..] => Some(Order::Little),
        [0xfe, 0xff, ..] | [0, 1..=0x7f, 0, _, ..] => Some(Order::Big),
        _ => None,
    }
}

fn plain(mut text: String) -> String {
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.match_indices('\r').any(|(at, _)| !text[at..].starts_with("\r\n")) {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

fn utf16(bytes: &[u8], order: Order) -> String {
    let encoding = match order {
        Order::Little => UTF_16LE,
        Order::Big => UTF_16BE,
    };
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

/// A file that two editors have worked on may be UTF-8 in part, so only the bytes that are not UTF-8 are converted.
fn windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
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
    fn a_file_is_written_as_it_was_read() {
        let utf16: Vec<u8> = "\u{feff}// é".encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [&b"// \xcf\xf0\xa0\x85"[..], b"\xef\xbb\xbf// \xc3\xa9 \xe9", "\u{feff}// é".as_bytes(), &utf16]
        {
            let (text, encoding) = Encoding::read(bytes);
            assert!(text.starts_with("// "));
            assert_eq!(encoding.encode(text.trim_end()), bytes);
        }
    }

    #[test]
    fn a_lone_carriage_return_ends_a_line() {
        assert_eq!(decode(b"// a\rlet x = 1".to_vec()), "// a\nlet x = 1");
    }
}
