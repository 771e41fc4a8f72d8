//! Compiles any text as EdgeHTX, whole pages and their layouts too, evaluates it, and draws its errors.
#![no_main]

libfuzzer_sys::fuzz_target!(|source: &str| polyexpr_fuzz::language("htx", source));
