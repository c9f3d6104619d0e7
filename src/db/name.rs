//! Names and labels are bytes in a file, and are shown as UTF-8.

use encoding_rs::UTF_8;

/// The text, and the bytes too if the text does not give them back.
pub(super) fn decode(bytes: &[u8]) -> (String, Option<Box<[u8]>>) {
    let (text, is_lossy) = UTF_8.decode_without_bom_handling(bytes);
    (text.into_owned(), is_lossy.then(|| bytes.into()))
}

/// Different names that would show alike are spelled out, lest two cells or nets pass for one.
pub(super) fn tell_apart<'a>(names: impl Iterator<Item = (&'a mut String, &'a Option<Box<[u8]>>)>) {
    let mut lossy: Vec<_> =
        names.filter_map(|(text, bytes)| Some((text, bytes.as_ref()?))).collect();
    lossy.sort_unstable();
    for alike in lossy.chunk_by_mut(|a, b| a.0 == b.0) {
        if alike[0].1 != alike[alike.len() - 1].1 {
            alike.iter_mut().for_each(|(text, bytes)| **text = bytes.escape_ascii().to_string());
        }
    }
}
