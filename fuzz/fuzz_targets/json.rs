//! Checks `JsonText` against serde_json on any bytes.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    polyexpr_fuzz::json_text::agrees_with_serde_json(bytes);
});
