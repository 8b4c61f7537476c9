#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| ligoc_fuzz::check_front_end(reasonligo::FRONT_END, text));
