//! Any bytes are a layout or an error.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = psmdrc::Layout::parse_within(bytes, 10_000_000, 100_000);
});
