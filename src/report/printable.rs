//! Names, labels, titles and notes come from outside. Every format passes them through here, so that
//! they stay text.

use std::borrow::Cow;

/// Whether a character could steer a terminal, reorder or break a line, or be barred from XML.
pub(super) fn is_unprintable(character: char) -> bool {
    let bidirectional = matches!(character, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    bidirectional
        || character.is_control()
        || matches!(character, '\u{2028}' | '\u{2029}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The text on one line, with each such character spelled out, as in `\u{1b}`.
pub(crate) fn printable(text: &str) -> String {
    escaped(text, |character| character.escape_default().to_string()).into_owned()
}

pub(super) fn escaped(text: &str, escape: fn(char) -> String) -> Cow<'_, str> {
    // A chip's report has gigabytes of text, nearly all of it plain.
    if text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~')) {
        return text.into();
    }
    let (mut safe, mut done) = (String::with_capacity(text.len()), 0);
    for (at, character) in text.char_indices().filter(|&(_, character)| is_unprintable(character)) {
        safe.extend([&text[done..at], &escape(character)]);
        done = at + character.len_utf8();
    }
    (safe + &text[done..]).into()
}
