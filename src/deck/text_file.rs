//! Text files as editors save them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::error::Fault;
use super::{limits, shipped};

/// The file's text, or else that of an editor's `buffer`. Its size is added to that of the deck so far.
pub(super) fn read(
    path: &Path,
    buffer: Option<&str>,
    bytes_read: &mut usize,
) -> Result<String, Fault> {
    let (size, text) = match buffer.or_else(|| shipped::text(path)) {
        Some(text) => (text.len(), text.to_owned()),
        None => bytes(path, File::open(path)).map(|it| (it.len(), decode(&it)))?,
    };
    admit(path, &text, *bytes_read + size)?;
    *bytes_read += size;
    Ok(text)
}

/// The text of one file of a deck, if it can be read.
pub(crate) fn read_alone(path: &Path) -> Option<String> {
    refuse_stream(path).and_then(|()| read(path, None, &mut 0)).ok()
}

/// For a server, which must neither wait on a pipe nor read its own input.
pub(super) fn refuse_stream(path: &Path) -> Result<(), Fault> {
    match path.metadata().is_ok_and(|it| !it.is_file()) {
        true => Err(Fault::Unreadable {
            path: path.display().to_string(),
            cause: "it is no regular file".into(),
        }),
        false => Ok(()),
    }
}

/// No more than it takes to pass the limit.
pub(super) fn bytes(path: &Path, source: io::Result<impl Read>) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    source.and_then(|it| it.take(limits::BYTES as u64 + 1).read_to_end(&mut bytes)).map_err(
        |error| Fault::Unreadable { path: path.display().to_string(), cause: error.to_string() },
    )?;
    Ok(bytes)
}

/// `size` is that of the whole deck so far.
pub(super) fn admit(path: &Path, text: &str, size: usize) -> Result<(), Fault> {
    if text.contains('\0') {
        return Err(Fault::NotText { path: path.display().to_string() });
    }
    if size > limits::BYTES { Err(Fault::DeckTooLarge) } else { Ok(()) }
}

/// Beside `\n` and `\r\n`.
pub(crate) const LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];

/// Without a byte-order mark, and with `\n` for every line ending.
pub(crate) fn normalised(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    text.replace(LINE_ENDS, "\n")
}

/// From UTF-8, from UTF-16 with a byte-order mark, or from the legacy encoding that a browser would
/// take it for on a Western site.
pub(crate) fn decode(bytes: &[u8]) -> String {
    guess(bytes).decode(bytes).0.into_owned()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(Some(b"fr"), Utf8Detection::Allow)
}

/// In the encoding of `model`, and with its byte-order mark.
pub(super) fn encode_like(model: &[u8], text: &str) -> Vec<u8> {
    let (encoding, mark) = Encoding::for_bom(model).unwrap_or_else(|| (guess(model), 0));
    let mut bytes = model[..mark].to_vec();
    // The library decodes UTF-16, but does not encode it.
    match encoding {
        it if it == UTF_16LE => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
        it if it == UTF_16BE => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        _ => bytes.extend_from_slice(&encoding.encode(text).0),
    }
    bytes
}
