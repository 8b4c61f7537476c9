#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match micheline::decode(bytes) {
    Ok(node) => ligoc_fuzz::check_round_trips(&node),
    Err(error) => assert!(!error.to_string().is_empty()),
});
