//! Copies a GDSII file with some cells' elements changed. Every other byte comes through as it was.

use std::io::{self, Read, Write};

use super::chunk::{Chunk, Content, points_in};
use super::records::{RECORD_POINTS, kind, push_record, records_in};
use super::stream::{Element, ElementKind, Item, Stream};
use super::write::{RING_POINTS, encode_rings, gds_point};
use super::{LayoutError, Limits};
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Shape};

/// PROPATTR and PROPVALUE.
const PROPERTY: [u16; 2] = [0x2B02, 0x2C06];

/// One element with all its records, properties included.
#[derive(Clone, Debug)]
pub(crate) struct OwnedElement {
    element: Element,
    bytes: Vec<u8>,
}

impl OwnedElement {
    /// The BOUNDARY elements that draw the shape.
    pub fn drawing(layer: GdsLayer, shape: &Shape) -> io::Result<Vec<Self>> {
        let boundary = |ring: &Vec<Point>| {
            let bytes = encode_rings(layer, [(ring.as_slice(), Point::ORIGIN)].into_iter())?;
            Ok(Self {
                element: Element {
                    kind: ElementKind::Boundary,
                    layer: Some(layer),
                    points: ring.len() + 1,
                },
                bytes,
            })
        };
        shape.rings(RING_POINTS).iter().map(boundary).collect()
    }

    pub fn kind(&self) -> ElementKind {
        self.element.kind
    }

    /// References have none.
    pub fn layer(&self) -> Option<GdsLayer> {
        self.element.layer
    }

    /// As in the file: a boundary's last point repeats its first.
    pub fn points(&self) -> Vec<Point> {
        points_in(&self.bytes)
    }

    /// What a boundary, box or path covers; nothing for other elements.
    pub fn shapes(&self) -> Result<Vec<Shape>, LayoutError> {
        let mut chunk = Chunk::new(self.bytes.len());
        chunk.push(self.element, &self.bytes);
        Ok(match chunk.decode()?.pop() {
            Some(Content::Ring(_, ring)) => Shape::from_ring(&ring),
            _ => Vec::new(),
        })
    }

    /// The records of its properties.
    pub fn properties(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (record, body) in records_in(&self.bytes).filter(|record| PROPERTY.contains(&record.0))
        {
            push_record(&mut bytes, record, body);
        }
        bytes
    }

    pub fn add_properties(&mut self, properties: &[u8]) {
        let end = self.bytes.len() - 4;
        self.bytes.splice(end..end, properties.iter().copied());
    }

    pub fn set_points(&mut self, points: &[Point]) -> io::Result<()> {
        let mut coordinates = Vec::with_capacity(8 * points.len());
        for &point in points {
            let point = gds_point(point)?;
            coordinates.extend([point.x, point.y].map(i32::to_be_bytes).as_flattened());
        }
        let mut bytes = Vec::new();
        for (record, body) in records_in(&self.bytes) {
            if record == kind::XY {
                std::mem::take(&mut coordinates)
                    .chunks(8 * RECORD_POINTS)
                    .for_each(|body| push_record(&mut bytes, record, body));
            } else {
                push_record(&mut bytes, record, body);
            }
        }
        (self.bytes, self.element.points) = (bytes, points.len());
        Ok(())
    }
}

/// Copies uncompressed GDSII, letting `edit` change the elements of each cell whose name is `chosen`.
pub(crate) fn rewrite(
    source: impl Read,
    mut out: impl Write,
    limits: Limits,
    chosen: impl Fn(&str) -> bool,
    mut edit: impl FnMut(&str, &mut Vec<OwnedElement>),
) -> Result<(), LayoutError> {
    let mut stream = Stream::new(source, limits.bytes)?;
    out.write_all(stream.bytes())?;
    let mut editing: Option<(String, Vec<OwnedElement>)> = None;
    loop {
        match (stream.next()?, &mut editing) {
            (Item::CellBegins(_), _) => {
                editing = chosen(stream.cell()).then(|| (stream.cell().into(), Vec::new()))
            }
            (Item::Element(element), Some((_, elements))) => {
                elements.push(OwnedElement { element, bytes: stream.bytes().to_vec() });
                continue;
            }
            (Item::CellEnds, Some((name, elements))) => {
                edit(name, elements);
                elements.iter().try_for_each(|element| out.write_all(&element.bytes))?;
            }
            (Item::LibraryEnds, _) => {
                let mut end = Vec::new();
                push_record(&mut end, kind::ENDLIB, &[]);
                return Ok(out.write_all(&end)?);
            }
            _ => {}
        }
        out.write_all(stream.bytes())?;
    }
}
