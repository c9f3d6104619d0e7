//! Layout files, with a folder for each format. A reader hands its elements to `build`, and a writer
//! walks the cells. A new format is its folder, a signature in `read`, and a choice in `write`.

pub(crate) mod def;
mod gdsii;
pub(crate) mod lef;
mod oasis;
mod source;

use std::io::{self, Read, Write};

pub(crate) use source::open;

use super::error::LayoutError;
use super::format::Format;
use super::layout::Layout;
use super::limits::{Limits, Wanted};

impl Layout {
    /// Reads an uncompressed file, such as [`open`] gives.
    pub fn read(
        mut source: impl Read + Send,
        wanted: &Wanted,
        limits: Limits,
    ) -> Result<Self, LayoutError> {
        let mut head = Vec::new();
        let read = source.by_ref().take(24).read_to_end(&mut head);
        read.map_err(|error| LayoutError::at_byte(head.len() as u64, error))?;
        match &head[..] {
            [] => Err(LayoutError::Empty),
            [0, 6, 0, 2, ..] => gdsii::read(&mut head.chain(source), wanted, limits),
            head if head.starts_with(b"%SEMI-OASIS") => {
                oasis::read(&mut head.chain(source), wanted, limits)
            }
            head if head.starts_with(b"version https://git-lfs") => Err(LayoutError::LfsPointer),
            head => Err(LayoutError::NotALayout(String::from_utf8_lossy(head).into_owned())),
        }
    }

    pub fn write(&self, format: Format, out: &mut dyn Write) -> io::Result<()> {
        assert!(self.is_whole, "a layout that was read in part is not written back");
        if format != self.format {
            self.refuse_unreadable()?;
        }
        match format {
            Format::Gdsii => gdsii::write(self, out),
            Format::Oasis => oasis::write(self, out),
        }
    }

    /// An element that was not understood can be copied, but not translated.
    fn refuse_unreadable(&self) -> io::Result<()> {
        let own = match self.format {
            Format::Gdsii => "GDSII",
            Format::Oasis => "OASIS",
        };
        for cell in &self.cells {
            let why = match cell.oddities.values().next() {
                Some(why) => why.to_string(),
                None if self.format == Format::Oasis && !cell.opaque.is_empty() => {
                    format!("cell {:?} has an XELEMENT record", cell.name)
                }
                None => continue,
            };
            return Err(io::Error::other(format!("only {own} can keep all of the input: {why}")));
        }
        Ok(())
    }
}
