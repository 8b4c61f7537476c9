#![no_main]

use ligoc_fuzz::{FILE, check_formatter, check_spans};
use source::Edition;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (chunks, mut diagnostics) = ([jsligo::Chunk::whole(FILE, text.into())], Vec::new());
    let edition = if text.len().is_multiple_of(2) { Edition::V1 } else { Edition::V0 };
    jsligo::parse_file(&chunks, edition, &mut diagnostics);
    let parses = diagnostics.is_empty();
    jsligo::parse_expression(&chunks, edition, &mut diagnostics);
    jsligo::parse_type(&chunks, edition, &mut diagnostics);
    check_spans(text, &diagnostics);
    // Files reach the formatter decoded, which leaves no carriage return on its own.
    if (parses || text.contains('#')) && !text.replace("\r\n", "").contains('\r') {
        check_formatter(text, jsligo::format);
    }
});
