//! Any records are a layout or an error.

#![no_main]

/// Up to the first record of a cell named A, in nanometres.
const START: &[u8] = b"%SEMI-OASIS\r\n\x01\x031.0\x00\xe8\x07\x01\x0e\x01A";
/// With the offsets of the tables, no padding and no signature.
const END: &[u8] = &[2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = if bytes.starts_with(b"%") { bytes } else { &[START, bytes, END].concat() };
    // A few bytes can ask for all that the limits allow, which would pass for a leak or a hang.
    _ = psmdrc::Layout::parse_within(file, 10_000_000, 100_000);
});
