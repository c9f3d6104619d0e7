//! Any text is a placed design or an error.

#![no_main]

use std::sync::LazyLock;

use psmdrc::{Deck, Layout};

static INPUTS: LazyLock<(Deck, Layout)> = LazyLock::new(|| {
    let deck = Deck::parse(include_str!("../../../examples/route.rule")).unwrap();
    (deck, Layout::parse(include_bytes!("../../../examples/nand.gds")).unwrap())
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    _ = INPUTS.1.placed(&INPUTS.0, text);
});
