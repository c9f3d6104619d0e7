//! JSON and YAML: the same records, streamed.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::Formatter;

use super::data::Speller;
use super::printable::{escaped, is_unprintable};
use super::{data, library};
use crate::findings::{Findings, Library};

pub(crate) fn write_json(
    findings: &Findings,
    library: Option<&Library>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut json = serde_json::Serializer::with_formatter(&mut *out, LinePerRecord::default());
    report(findings, library, Some(violations_in_json)).serialize(&mut json)?;
    writeln!(out)
}

/// As items of a cell's list.
fn violations_in_json(violations: &mut dyn Iterator<Item = data::Violation>) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(1 << 15);
    for violation in violations {
        bytes.extend((!bytes.is_empty()).then_some(b','));
        let formatter = LinePerRecord { depth: 2, in_list: true };
        let mut json = serde_json::Serializer::with_formatter(&mut bytes, formatter);
        violation.serialize(&mut json).expect("memory takes any text");
    }
    bytes
}

pub(crate) fn write_yaml(
    findings: &Findings,
    library: Option<&Library>,
    out: &mut dyn Write,
) -> io::Result<()> {
    yaml(&report(findings, library, None), out)
}

/// YAML that means the same to readers of 1.1 and of 1.2: `NO` and `1e400` stay text.
pub(crate) fn yaml(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let options = serde_saphyr::ser_options! { prefer_block_scalars: false };
    serde_saphyr::to_io_writer_with_options(&mut Escaping { out, quoted: false }, value, options)
        .map_err(|error| match error {
            serde_saphyr::ser::Error::IO { error } => error,
            other => io::Error::other(other),
        })
}

fn report<'a>(
    findings: &'a Findings,
    library: Option<&'a Library>,
    speller: Option<Speller>,
) -> impl Serialize + 'a {
    data::report(findings, library.map(|library| library::data(findings, library)), speller)
}

/// As both formats spell a character between double quotes.
fn escape(character: char) -> String {
    format!("\\u{:04x}", u32::from(character))
}

/// The YAML library escapes control characters, but not those that reorder a line. It hands over a
/// quote on its own, and an unquoted scalar whole.
struct Escaping<'a> {
    out: &'a mut dyn Write,
    quoted: bool,
}

impl Write for Escaping<'_> {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        self.quoted ^= piece == b"\"";
        let text =
            if piece.is_ascii() { "" } else { str::from_utf8(piece).map_err(io::Error::other)? };
        if text.contains(is_unprintable) {
            let text = if self.quoted { text.into() } else { serde_json::to_string(text)? };
            self.out.write_all(escaped(&text, escape).as_bytes())?;
        } else {
            self.out.write_all(piece)?;
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Compact JSON in which each object of a list starts a line, so that grep and diff work on it.
#[derive(Default)]
pub(super) struct LinePerRecord {
    depth: usize,
    in_list: bool,
}

impl Formatter for LinePerRecord {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        out.write_all(escaped(text, escape).as_bytes())
    }

    /// A report has no bytes but those of [`violations_in_json`].
    fn write_byte_array<W: ?Sized + Write>(&mut self, out: &mut W, json: &[u8]) -> io::Result<()> {
        out.write_all(json)
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.in_list = true;
        out.write_all(if first { b"" } else { b"," })
    }

    fn end_array_value<W: ?Sized + Write>(&mut self, _: &mut W) -> io::Result<()> {
        self.in_list = false;
        Ok(())
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        if std::mem::take(&mut self.in_list) {
            write!(out, "\n{:indent$}", "", indent = 2 * self.depth)?;
        }
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }
}
