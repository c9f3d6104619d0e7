//! Writes GDSII as a stream, with gds21 encoding the elements a batch at a time.

use std::io::{self, Write};

use gds21::{GdsBoundary, GdsElement, GdsLibrary, GdsPoint, GdsStruct};
use rayon::prelude::*;

use super::records::{RECORD_POINTS, kind, push_record, records_in};
use super::{Cell, Unit};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Layer, Point};

const BATCH_PARTS: usize = 1024;
const BATCHES_AT_ONCE: usize = 32;
/// The closing point takes one place in the record.
pub(super) const RING_POINTS: usize = RECORD_POINTS - 1;

/// A fixed date, modified and accessed, so that equal inputs give equal bytes.
fn dates() -> Vec<u8> {
    [2000_u16, 1, 1, 0, 0, 0].repeat(2).into_iter().flat_map(u16::to_be_bytes).collect()
}

pub(super) fn push_heading(bytes: &mut Vec<u8>, units: &[u8; 16]) {
    push_record(bytes, kind::HEADER, &600_u16.to_be_bytes());
    push_record(bytes, kind::BGNLIB, &dates());
    push_record(bytes, kind::LIBNAME, b"psmdrc");
    push_record(bytes, kind::UNITS, units);
}

pub(super) fn gds_point(point: Point) -> io::Result<GdsPoint> {
    let narrow = |n: i64| {
        i32::try_from(n).map_err(|_| {
            io::Error::other("a shape lies beyond the coordinates that GDSII can hold")
        })
    };
    Ok(GdsPoint::new(narrow(point.x)?, narrow(point.y)?))
}

/// The BOUNDARY elements of rings, each moved by its offset.
pub(super) fn encode_rings<'a>(
    layer: GdsLayer,
    rings: impl Iterator<Item = (&'a [Point], Point)>,
) -> io::Result<Vec<u8>> {
    let mut cell = GdsStruct::new("batch");
    for (ring, by) in rings {
        let xy = ring
            .iter()
            .chain(ring.first())
            .map(|&point| gds_point(point + by))
            .collect::<Result<_, _>>()?;
        let (layer, datatype) = (layer.layer.cast_signed(), layer.datatype.cast_signed());
        cell.elems.push(GdsElement::GdsBoundary(GdsBoundary {
            layer,
            datatype,
            xy,
            ..GdsBoundary::default()
        }));
    }
    let (mut library, mut bytes) = (GdsLibrary::new("batch"), Vec::new());
    library.structs.push(cell);
    library.write(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    let heading =
        records_in(&bytes).take_while(|record| !matches!(record.0, kind::BOUNDARY | kind::ENDSTR));
    let heading: usize = heading.map(|record| record.1.len() + 4).sum();
    bytes.truncate(bytes.len() - 8);
    bytes.drain(..heading);
    Ok(bytes)
}

/// A new library of flat cells.
pub(crate) struct GdsWriter<W> {
    out: W,
}

impl<W: Write> GdsWriter<W> {
    pub fn new(mut out: W, unit: Unit) -> io::Result<Self> {
        let mut heading = Vec::new();
        push_heading(&mut heading, &unit.record);
        out.write_all(&heading)?;
        Ok(Self { out })
    }

    /// Writes a cell named as `namesake` is.
    pub fn cell<'a>(
        &mut self,
        namesake: &Cell,
        layers: impl IntoIterator<Item = (GdsLayer, &'a Layer)>,
    ) -> io::Result<()> {
        self.record(kind::BGNSTR, &dates())?;
        self.record(kind::STRNAME, &namesake.raw_name)?;
        for (number, layer) in layers {
            let rings: Vec<Vec<Vec<Point>>> =
                layer.shapes().iter().map(|shape| shape.rings(RING_POINTS)).collect();
            for parts in layer.parts().chunks(BATCH_PARTS * BATCHES_AT_ONCE) {
                let encoded = parts.par_chunks(BATCH_PARTS).map(|batch| {
                    let placed = batch.iter().flat_map(|part| {
                        rings[part.shape as usize].iter().map(|ring| (ring.as_slice(), part.at))
                    });
                    encode_rings(number, placed)
                });
                for bytes in encoded.collect::<Vec<_>>() {
                    self.out.write_all(&bytes?)?;
                }
            }
        }
        self.record(kind::ENDSTR, &[])
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.record(kind::ENDLIB, &[])
    }

    fn record(&mut self, kind: u16, body: &[u8]) -> io::Result<()> {
        let mut bytes = Vec::new();
        push_record(&mut bytes, kind, body);
        self.out.write_all(&bytes)
    }
}
