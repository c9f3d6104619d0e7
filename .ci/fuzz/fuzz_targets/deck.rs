//! Any text is a deck or a rendered error.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    _ = psmdrc::Deck::parse(text);
});
