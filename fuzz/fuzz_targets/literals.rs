//! Gives any text to the parsers behind CEL's functions: quantities, URLs, versions, addresses, formats and patterns.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| polyexpr_fuzz::literals::check(text));
