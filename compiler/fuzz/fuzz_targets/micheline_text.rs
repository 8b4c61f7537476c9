#![no_main]

use ligoc_fuzz::{FILE, check_round_trips, check_spans};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for parsed in [micheline::parse(text, FILE, 0), micheline::parse_toplevel(text, FILE, 0)] {
        match parsed {
            Ok(node) => {
                check_round_trips(&node);
                assert_eq!(micheline::parse(&node.pretty(), FILE, 0).ok(), Some(node));
            }
            Err(error) => check_spans(text, &[*error]),
        }
    }
});
