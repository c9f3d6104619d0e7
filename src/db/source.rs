//! A layout file's bytes, whether or not they are gzipped.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::{LayoutError, Limits};

/// Compression is told from the content, not from the name.
pub(crate) fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    let (mut file, mut magic) = (File::open(path)?, Vec::new());
    file.by_ref().take(2).read_to_end(&mut magic)?;
    let gzipped = magic == [0x1f, 0x8b];
    let whole = io::Cursor::new(magic).chain(file);
    Ok(if gzipped { Box::new(MultiGzDecoder::new(whole)) } else { Box::new(whole) })
}

/// For commands that write the layout back, changed.
pub(crate) fn read_whole(path: &Path, limits: Limits) -> Result<Vec<u8>, LayoutError> {
    let mut bytes = Vec::new();
    // Read as records, so that a huge file that is not GDSII is refused at once.
    super::rewrite(open(path)?, &mut bytes, limits, |_| false, |_, _| ())?;
    Ok(bytes)
}
