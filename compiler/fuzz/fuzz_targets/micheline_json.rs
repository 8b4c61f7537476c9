#![no_main]

use ligoc_fuzz::{FILE, check_round_trips, check_spans};

libfuzzer_sys::fuzz_target!(|text: &str| match micheline::from_json(text, FILE) {
    Ok(node) => check_round_trips(&node),
    Err(error) => check_spans(text, &[*error]),
});
