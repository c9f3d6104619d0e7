//! Names, labels and notes come from outside, and must stay text.

use super::printable;

/// For the content or a quoted attribute of an XML or HTML element.
pub(super) fn xml(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\u{FFFE}' | '\u{FFFF}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// For JSON inside a script element, which `</script` would end and `<!--` would confuse.
pub(super) fn json_in_html(json: &str) -> String {
    json.replace('<', "\\u003c")
}
