use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'_').remove(b'.').remove(b'~');

/// A `file:` URI if the path is absolute, and else a relative reference.
pub(crate) fn uri_of(path: &Path) -> String {
    let text = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let text = utf8_percent_encode(text.trim_start_matches("./"), ESCAPED).to_string();
    if path.is_absolute() { format!("file:///{}", text.trim_start_matches('/')) } else { text }
}
