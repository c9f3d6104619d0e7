//! Writes a layout as OASIS: the cells' names as a strict table, the cells in compressed blocks,
//! and a CRC32.

use std::io::{self, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, CrcWriter};

use super::cell_writer::records;
use super::encode::Encoder;
use super::geometry::Spelling;
use super::record::{MAGIC, TABLES, VERSION, id};
use crate::db::attributes::{Attributes, Opaque, Property};
use crate::db::cell::CellId;
use crate::db::format::Format;
use crate::db::io::gdsii;
use crate::db::layout::Layout;
use crate::threads;

const CELLS_AT_ONCE: usize = 64;
/// Fewer bytes than this never gain by compression.
const SMALLEST_BLOCK: usize = 32;
/// The standard fixes it, so that a reader can find the record from the end of the file.
const END_BYTES: usize = 256;

pub(in crate::db::io) fn write(layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
    let spellings = threads::map(&layout.outlines, Spelling::of);
    refuse_rounding_twice(layout, &spellings)?;
    let mut out = CrcWriter::new(out);

    let mut start = Encoder(MAGIC.to_vec());
    let per_micrometre = layout.unit.nanometres().recip() * 1000;
    start.byte(id::START).string(VERSION);
    start.real(*per_micrometre.numer() as f64 / *per_micrometre.denom() as f64);
    // The offsets of the tables are in END.
    start.byte(1).properties(&properties(layout, &layout.attributes, &layout.opaque));
    out.write_all(&start.0)?;

    let mut names = Encoder::default();
    layout.cells.iter().for_each(|cell| _ = names.byte(id::CELLNAME).string(cell.name_bytes()));
    out.write_all(&block(&names.0)?)?;
    for opaque in layout.opaque.iter().filter(|_| layout.format == Format::Oasis) {
        out.write_all(&opaque.bytes)?;
    }

    for cells in Vec::from_iter(layout.cell_ids()).chunks(CELLS_AT_ONCE) {
        for bytes in threads::map(cells, |&id| cell(layout, &spellings, id)) {
            out.write_all(&bytes?)?;
        }
    }

    let mut end = Encoder::default();
    end.byte(id::END).byte(1).unsigned(start.0.len() as u64).0.extend([0; 2 * (TABLES - 1)]);
    // Besides the padding: two bytes of its length, one of the scheme, and four of the signature.
    let padding = vec![0; END_BYTES - end.0.len() - 7];
    out.write_all(&end.string(&padding).byte(1).0)?;
    let signature = out.crc().sum();
    out.write_all(&signature.to_le_bytes())
}

/// Those of a cell or of the library.
fn properties(layout: &Layout, attributes: &Attributes, opaque: &[Opaque]) -> Vec<Property> {
    match layout.format {
        Format::Gdsii => gdsii::loose_properties(opaque),
        Format::Oasis => attributes.properties().to_vec(),
    }
}

fn cell(layout: &Layout, spellings: &[Spelling], number: CellId) -> io::Result<Vec<u8>> {
    let (cell, mut out) = (&layout.cells[number], Encoder::default());
    out.byte(id::CELL_BY_NUMBER).unsigned(number as u64);
    out.properties(&properties(layout, &cell.attributes, &cell.opaque));
    for bytes in threads::map(&records(layout, spellings, cell)?, |records| block(records)) {
        out.0.extend(bytes?);
    }
    Ok(out.0)
}

/// The records in a CBLOCK, unless they are shorter without.
fn block(records: &[u8]) -> io::Result<Vec<u8>> {
    if records.len() < SMALLEST_BLOCK {
        return Ok(records.to_vec());
    }
    let mut deflater = DeflateEncoder::new(Vec::new(), Compression::default());
    deflater.write_all(records)?;
    let mut block = Encoder::default();
    block.byte(id::CBLOCK).byte(0).unsigned(records.len() as u64).string(&deflater.finish()?);
    Ok(if block.0.len() < records.len() { block.0 } else { records.to_vec() })
}

/// A path is widened where it is placed, so its outline in the cell would not be what was checked.
fn refuse_rounding_twice(layout: &Layout, spellings: &[Spelling]) -> io::Result<()> {
    let mut is_inexact = vec![false; layout.cells.len()];
    for &id in layout.bottom_up.iter().rev() {
        let cell = &layout.cells[id];
        for instance in &cell.instances {
            is_inexact[instance.cell] |= is_inexact[id] || instance.transform.exact().is_none();
        }
        if is_inexact[id]
            && let Some((layer, _)) =
                cell.all_figures().find(|it| spellings[it.1.outline as usize].is_rounded)
        {
            return Err(io::Error::other(format!(
                "cell {:?} is placed magnified or at an odd angle, and has a path on {layer} with round ends or an odd or absolute width, which OASIS cannot hold: write GDSII",
                cell.name
            )));
        }
    }
    Ok(())
}
