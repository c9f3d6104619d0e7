//! A run of elements, respelled as a small library that gds21 can read, and what it makes of them.
//!
//! gds21 has no streaming reader, panics on empty strings, keeps only the last of several XY
//! records, and refuses optional records and text that is not UTF-8. None of that reaches it.

use gds21::{GdsElement, GdsLibrary, GdsPath, GdsPoint, GdsStrans};

use super::LayoutError;
use super::cell::{Array, Instance, Label};
use super::records::{self, RECORD_POINTS, kind, push_record, records_in};
use super::stream::{Element, ElementKind};
use super::write::push_heading;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Cap, Point, Rect, Transform, wire_ring};

/// An element, decoded.
pub(super) enum Content {
    Ring(GdsLayer, Vec<Point>),
    Label(Label),
    /// The name of the cell placed; the instance does not refer to it yet.
    Instance(String, Instance),
}

pub(super) struct Chunk {
    bytes: Vec<u8>,
    count: usize,
    /// The points of elements that have too many for one record, by position in the chunk.
    long_points: Vec<(usize, Vec<Point>)>,
}

impl Chunk {
    pub fn new(capacity: usize) -> Self {
        let mut bytes = Vec::with_capacity(capacity);
        push_heading(&mut bytes, &[0; 16]);
        push_record(&mut bytes, kind::BGNSTR, &[0; 24]);
        push_record(&mut bytes, kind::STRNAME, b"chunk");
        Self { bytes, count: 0, long_points: Vec::new() }
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// `bytes` are the element's records, which the record pass has checked. Nodes are not taken.
    pub fn push(&mut self, element: Element, bytes: &[u8]) {
        let (opening, name, copied): (_, _, &[u16]) = match element.kind {
            ElementKind::Boundary | ElementKind::Box => (kind::BOUNDARY, None, &[]),
            ElementKind::Path => {
                (kind::PATH, None, &[kind::PATHTYPE, kind::WIDTH, kind::BGNEXTN, kind::ENDEXTN])
            }
            ElementKind::Text => (kind::TEXT, Some(kind::STRING), &[]),
            ElementKind::Reference => (kind::SREF, Some(kind::SNAME), &[kind::MAG, kind::ANGLE]),
            ElementKind::Array => {
                (kind::AREF, Some(kind::SNAME), &[kind::MAG, kind::ANGLE, kind::COLROW])
            }
            ElementKind::Node => return,
        };
        let (out, find) = (&mut self.bytes, |wanted: u16| {
            records_in(bytes).find(|record| record.0 == wanted).map(|record| record.1)
        });
        push_record(out, opening, &[]);
        if let Some(name) = name {
            push_text(out, name, find(name).unwrap_or_default());
        }
        match element.layer {
            Some(GdsLayer { layer, datatype }) => {
                push_record(out, kind::LAYER, &layer.to_be_bytes());
                push_record(
                    out,
                    if opening == kind::TEXT { kind::TEXTTYPE } else { kind::DATATYPE },
                    &datatype.to_be_bytes(),
                );
            }
            None => push_record(out, kind::STRANS, find(kind::STRANS).unwrap_or(&[0; 2])),
        }
        copied
            .iter()
            .for_each(|&kind| find(kind).into_iter().for_each(|body| push_record(out, kind, body)));
        out.extend((4 + 8 * element.points.min(RECORD_POINTS) as u16).to_be_bytes());
        out.extend(kind::XY.to_be_bytes());
        let end = out.len() + 8 * element.points.min(RECORD_POINTS);
        records_in(bytes)
            .filter(|record| record.0 == kind::XY)
            .for_each(|record| out.extend_from_slice(record.1));
        out.truncate(end);
        if element.points > RECORD_POINTS {
            self.long_points.push((self.count, points_in(bytes)));
        }
        push_record(out, kind::ENDEL, &[]);
        self.count += 1;
    }

    /// One content for each element taken, in order.
    pub fn decode(mut self) -> Result<Vec<Content>, LayoutError> {
        push_record(&mut self.bytes, kind::ENDSTR, &[]);
        push_record(&mut self.bytes, kind::ENDLIB, &[]);
        let library = GdsLibrary::from_bytes(&self.bytes)
            .map_err(|error| std::io::Error::other(error.to_string()))?;
        let mut long_points = self.long_points.into_iter().peekable();
        let elements = library.structs.into_iter().flat_map(|cell| cell.elems).enumerate();
        let mut contents = Vec::with_capacity(self.count);
        contents.extend(elements.filter_map(|(index, element)| {
            content(element, long_points.next_if(|long| long.0 == index).map(|long| long.1))
        }));
        Ok(contents)
    }
}

/// Pushes the text as UTF-8, with a blank in place of nothing.
fn push_text(out: &mut Vec<u8>, kind: u16, body: &[u8]) {
    const MOST_BYTES: usize = 65_530;
    match records::unpadded(body) {
        [] => push_record(out, kind, b" "),
        bytes if bytes.is_ascii() => push_record(out, kind, bytes),
        bytes => {
            let text = records::text(bytes);
            push_record(out, kind, &text.as_bytes()[..text.floor_char_boundary(MOST_BYTES)]);
        }
    }
}

/// The points of all of an element's XY records.
pub(super) fn points_in(bytes: &[u8]) -> Vec<Point> {
    let numbers = records_in(bytes)
        .filter(|record| record.0 == kind::XY)
        .flat_map(|record| record.1.as_chunks::<4>().0.chunks_exact(2));
    numbers
        .map(|xy| Point::new(i32::from_be_bytes(xy[0]).into(), i32::from_be_bytes(xy[1]).into()))
        .collect()
}

/// Of a shape, without decoding it.
pub(super) fn bounds_of(element: Element, bytes: &[u8]) -> Option<Rect> {
    let long = |wanted| {
        let body = records_in(bytes).find(|record| record.0 == wanted)?.1;
        Some(i32::from_be_bytes(body.try_into().ok()?))
    };
    let ring = match element.kind {
        ElementKind::Boundary | ElementKind::Box => points_in(bytes),
        ElementKind::Path => {
            let ends = records_in(bytes).find(|record| record.0 == kind::PATHTYPE);
            let path = GdsPath {
                path_type: ends.map(|record| record.1[1].into()),
                begin_extn: long(kind::BGNEXTN),
                end_extn: long(kind::ENDEXTN),
                ..GdsPath::default()
            };
            let width = f64::from(long(kind::WIDTH)?).abs();
            wire_ring(&points_in(bytes), width, caps(&path, width))
        }
        _ => return None,
    };
    Rect::around(ring).filter(|bounds| bounds.area() > 0)
}

fn point(gds: &GdsPoint) -> Point {
    Point::new(gds.x.into(), gds.y.into())
}

fn layer(layer: i16, datatype: i16) -> GdsLayer {
    GdsLayer { layer: layer.cast_unsigned(), datatype: datatype.cast_unsigned() }
}

fn content(element: GdsElement, long_points: Option<Vec<Point>>) -> Option<Content> {
    let points = |xy: &[GdsPoint]| long_points.unwrap_or_else(|| xy.iter().map(point).collect());
    Some(match element {
        GdsElement::GdsBoundary(boundary) => {
            let mut ring = points(&boundary.xy);
            if ring.len() > 1 && ring.first() == ring.last() {
                ring.pop();
            }
            Content::Ring(layer(boundary.layer, boundary.datatype), ring)
        }
        GdsElement::GdsPath(path) => {
            let width = f64::from(path.width.unwrap_or(0)).abs();
            Content::Ring(
                layer(path.layer, path.datatype),
                wire_ring(&points(&path.xy), width, caps(&path, width)),
            )
        }
        GdsElement::GdsTextElem(text) => Content::Label(Label {
            layer: layer(text.layer, text.texttype),
            at: point(&text.xy),
            text: text.string,
        }),
        GdsElement::GdsStructRef(single) => {
            Content::Instance(single.name, instance(single.strans, point(&single.xy), None))
        }
        GdsElement::GdsArrayRef(array) => {
            let [origin, past_columns, past_rows] = array.xy.each_ref().map(point);
            let counts = [array.cols, array.rows].map(i16::cast_unsigned);
            let lattice = Array::new(counts, [past_columns - origin, past_rows - origin]);
            Content::Instance(array.name, instance(array.strans, origin, Some(Box::new(lattice))))
        }
        GdsElement::GdsBox(_) | GdsElement::GdsNode(_) => return None,
    })
}

fn caps(path: &GdsPath, width: f64) -> [Cap; 2] {
    match path.path_type {
        Some(1) => [Cap::Round; 2],
        Some(2) => [Cap::Square(width / 2.0); 2],
        Some(4) => {
            [path.begin_extn, path.end_extn].map(|past| Cap::Square(past.unwrap_or(0).into()))
        }
        _ => [Cap::Square(0.0); 2],
    }
}

fn instance(strans: Option<GdsStrans>, at: Point, array: Option<Box<Array>>) -> Instance {
    let strans = strans.unwrap_or_default();
    // Tools write 90 degrees and unit magnification with errors in the last digits.
    let tidied = |value: f64| {
        if (value - value.round()).abs() < 1e-12 * value.abs() { value.round() } else { value }
    };
    let transform = Transform {
        mirrored: strans.reflected,
        magnification: tidied(strans.mag.unwrap_or(1.0)),
        degrees: tidied(strans.angle.unwrap_or(0.0) % 360.0),
        shift: [at.x as f64, at.y as f64],
    };
    Instance { cell: 0, transform, array, absolute: [strans.abs_mag, strans.abs_angle] }
}
