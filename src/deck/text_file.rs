//! Text files as editors save them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::error::Fault;
use super::limits;

/// The file's text. Its size is added to that of the deck so far.
pub(super) fn read(path: &Path, bytes_read: &mut usize) -> Result<String, Fault> {
    let (mut bytes, room) = (Vec::new(), limits::BYTES - *bytes_read);
    File::open(path).and_then(|file| file.take(room as u64 + 1).read_to_end(&mut bytes)).map_err(
        |error| Fault::Unreadable { path: path.display().to_string(), cause: error.to_string() },
    )?;
    let text = decode(&bytes);
    if text.contains('\0') {
        return Err(Fault::NotText { path: path.display().to_string() });
    }
    if bytes.len() > room {
        return Err(Fault::DeckTooLarge);
    }
    *bytes_read += bytes.len();
    Ok(text)
}

/// Without a byte-order mark, and with `\n` for every line ending.
pub(super) fn normalised(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

/// From UTF-8, from UTF-16 with a byte-order mark, or from the legacy encoding that a browser would
/// take it for on a Western site.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(Some(b"fr"), Utf8Detection::Allow).decode(bytes).0.into_owned()
}
