//! Text files as editors save them: any usual encoding, any line ending.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::error::Fault;

/// The file's text, which is charged to `budget` bytes.
pub(super) fn read(path: &Path, budget: &mut usize) -> Result<String, Fault> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(*budget as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Fault::Unreadable {
            path: path.display().to_string(),
            cause: error.to_string(),
        })?;
    let text = decode(&bytes);
    if text.contains('\0') {
        return Err(Fault::NotText { path: path.display().to_string() });
    }
    *budget = budget.checked_sub(bytes.len()).ok_or(Fault::DeckTooLarge)?;
    Ok(text)
}

/// Without a byte-order mark, and with `\n` for every line ending.
pub(super) fn normalised(text: &str) -> String {
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n")
}

/// From UTF-8, UTF-16, UTF-32 or Windows-1252.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    // A deck begins with an ASCII character, so its zero byte shows UTF-16 without a mark.
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] => utf32(u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [b'\t'..=b'~', 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, b'\t'..=b'~', ..] => utf16(u16::from_be_bytes),
        _ => {
            let mut text = String::new();
            for chunk in bytes.utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().copied().map(windows_1252));
            }
            text
        }
    }
}

/// Latin-1, plus the punctuation that Windows adds to it.
fn windows_1252(byte: u8) -> char {
    match byte {
        0x82 => '‚',
        0x84 => '„',
        0x85 => '…',
        0x91 => '‘',
        0x92 => '’',
        0x93 => '“',
        0x94 => '”',
        0x96 => '–',
        0x97 => '—',
        0x80..=0x9F => char::REPLACEMENT_CHARACTER,
        _ => char::from(byte),
    }
}
