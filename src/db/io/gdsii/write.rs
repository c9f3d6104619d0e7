//! Writes a layout as GDSII, with its cells and their elements in the order that they were read.

use std::io::{self, Write};

use gds21::GdsFloat64;

use super::arrays;
use super::fields::Fields;
use super::records::{kind, push_record};
use crate::db::attributes::Attributes;
use crate::db::cell::{Cell, Figure, Instance, Label};
use crate::db::format::Format;
use crate::db::layout::Layout;
use crate::db::outline::{Form, Outline};
use crate::gds_layer::GdsLayer;
use crate::geometry::Point;
use crate::threads;

/// The most that fit a record of 32,767 bytes: some readers take its length for a signed number.
const RECORD_POINTS: usize = 4095;
/// The most that fit any record.
const STRING_BYTES: usize = 65_530;
/// Its real numbers have a smaller exponent than an `f64`.
const MAGNIFICATIONS: std::ops::Range<f64> = 1e-77..7e75;
const BATCH_ELEMENTS: usize = 1024;
const BATCHES_AT_ONCE: usize = 32;

enum Element<'a> {
    Figure(GdsLayer, &'a Figure),
    Label(&'a Label),
    Instance(&'a Instance),
    Opaque(&'a [u8]),
}

pub(in crate::db::io) fn write(layout: &Layout, out: &mut dyn Write) -> io::Result<()> {
    // What is new has a fixed date, so that equal inputs give equal bytes.
    let dates = [[2000_u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes); 2];
    let dates = dates.as_flattened().as_flattened();
    let units = layout.unit.stated.map(|size| GdsFloat64::encode(size).to_be_bytes());
    let heading = [
        (kind::HEADER, &600_u16.to_be_bytes()[..]),
        (kind::BGNLIB, dates),
        (kind::LIBNAME, b"psmdrc"),
        (kind::UNITS, units.as_flattened()),
    ];
    out.write_all(&as_read_or(layout.attributes.opaque(), &heading))?;
    arrays::refuse_too_many(layout)?;
    let rings: Vec<_> = threads::map(&layout.outlines, new_rings);
    let mut between = layout.opaque.iter().filter(|_| layout.format == Format::Gdsii).peekable();
    for (order, cell) in (0..).zip(&layout.cells) {
        while let Some(opaque) = between.next_if(|opaque| opaque.order <= order) {
            out.write_all(&opaque.bytes)?;
        }
        check_string(kind::STRNAME, cell.name_bytes())?;
        let heading = [(kind::BGNSTR, dates), (kind::STRNAME, cell.name_bytes())];
        out.write_all(&as_read_or(cell.attributes.opaque(), &heading))?;
        let instances = arrays::fitted(layout, cell);
        for batches in elements(cell, &instances).chunks(BATCH_ELEMENTS * BATCHES_AT_ONCE) {
            let batches: Vec<_> = batches.chunks(BATCH_ELEMENTS).collect();
            for bytes in threads::map(&batches, |it| encode(layout, &rings, it)) {
                out.write_all(&bytes?)?;
            }
        }
        out.write_all(&as_read_or(&[], &[(kind::ENDSTR, &[])]))?;
    }
    between.try_for_each(|opaque| out.write_all(&opaque.bytes))?;
    out.write_all(&as_read_or(&[], &[(kind::ENDLIB, &[])]))
}

/// OASIS has longer strings, and names that GDSII would end at a zero byte.
fn check_string(record: u16, bytes: &[u8]) -> io::Result<()> {
    let why = match bytes.len() {
        ..=STRING_BYTES if record == kind::PROPVALUE || !bytes.contains(&0) => return Ok(()),
        ..=STRING_BYTES => "has a zero byte",
        _ => "is too long",
    };
    let start = bytes[..bytes.len().min(24)].escape_ascii();
    Err(io::Error::other(format!(
        "the string that begins \"{start}\" {why} for GDSII: write OASIS"
    )))
}

fn as_read_or(read: &[u8], records: &[(u16, &[u8])]) -> Vec<u8> {
    let mut bytes = read.to_vec();
    if read.is_empty() {
        records.iter().for_each(|&(kind, body)| push_record(&mut bytes, kind, body));
    }
    bytes
}

/// For a polygon that has no points of its own, or too many for a record.
fn new_rings(Outline { drawn, shapes, .. }: &Outline) -> Option<Vec<Vec<Point>>> {
    let fits = drawn.form != Form::Polygon || (1..RECORD_POINTS).contains(&drawn.points.len());
    (!fits).then(|| shapes.iter().flat_map(|shape| shape.rings(RECORD_POINTS - 1)).collect())
}

fn elements<'a>(cell: &'a Cell, instances: &'a [Instance]) -> Vec<(u32, Element<'a>)> {
    let figures = cell.all_figures().map(|(layer, it)| (it.order, Element::Figure(layer, it)));
    let mut elements: Vec<_> = figures.collect();
    let labels = cell.labels.iter().chain(&cell.blank_labels);
    elements.extend(labels.map(|it| (it.order, Element::Label(it))));
    elements.extend(instances.iter().map(|it| (it.order, Element::Instance(it))));
    elements.extend(cell.opaque.iter().map(|it| (it.order, Element::Opaque(&it.bytes))));
    elements.sort_by_key(|element| element.0);
    elements
}

fn encode(
    layout: &Layout,
    rings: &[Option<Vec<Vec<Point>>>],
    elements: &[(u32, Element)],
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for (_, element) in elements {
        match *element {
            Element::Figure(layer, &Figure { outline, at, .. }) => {
                let drawn = &layout.outlines[outline as usize].drawn;
                let own = std::slice::from_ref(&drawn.points);
                for ring in rings[outline as usize].as_deref().unwrap_or(own) {
                    let closing = ring.first().filter(|_| !matches!(drawn.form, Form::Path(_)));
                    let points = ring.iter().chain(closing).map(|&point| point + at);
                    push(
                        &mut bytes,
                        Fields::of_shape(layer, drawn.form),
                        &drawn.attributes,
                        points,
                    )?;
                }
            }
            Element::Label(label) => {
                push(
                    &mut bytes,
                    Fields::of_label(label),
                    &label.attributes,
                    [label.at].into_iter(),
                )?;
            }
            Element::Instance(instance) => {
                if !MAGNIFICATIONS.contains(&instance.transform.magnification) {
                    return Err(io::Error::other("a magnification is beyond what GDSII can hold"));
                }
                let fields =
                    Fields::of_instance(layout.cells[instance.cell].name_bytes(), instance);
                let at = instance.transform.apply(Point::ORIGIN);
                let past =
                    instance.array.iter().flat_map(|array| array.spans).map(|span| at + span);
                push(&mut bytes, fields, &instance.attributes, [at].into_iter().chain(past))?;
            }
            Element::Opaque(records) => bytes.extend_from_slice(records),
        }
    }
    Ok(bytes)
}

fn push(
    bytes: &mut Vec<u8>,
    fields: Fields,
    attributes: &Attributes,
    points: impl Iterator<Item = Point>,
) -> io::Result<()> {
    let beyond = |_| io::Error::other("a shape lies beyond the coordinates that GDSII can hold");
    let mut xy = Vec::with_capacity(8 * points.size_hint().0);
    for coordinate in points.flat_map(|point| [point.x, point.y]) {
        xy.extend(i32::try_from(coordinate).map_err(beyond)?.to_be_bytes());
    }
    for &(record, ref body) in &fields.joined(attributes).0 {
        match record {
            kind::XY => xy.chunks(8 * RECORD_POINTS).for_each(|xy| push_record(bytes, record, xy)),
            kind::STRING | kind::SNAME | kind::PROPVALUE => {
                check_string(record, body)?;
                push_record(bytes, record, body);
            }
            _ => push_record(bytes, record, body),
        }
    }
    Ok(())
}
