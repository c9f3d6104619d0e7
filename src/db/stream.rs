//! The record pass: finds the cells and elements of a file, and checks that each is well formed.

use std::io::Read;

use gds21::GdsFloat64;

use super::records::{self, Records, kind};
use super::{LayoutError, Unit};
use crate::gds_layer::GdsLayer;

/// Far more than any tool writes: 8 million points.
const MAX_ELEMENT_BYTES: usize = 1 << 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ElementKind {
    Boundary,
    Path,
    Box,
    Text,
    Node,
    Reference,
    Array,
}

/// What an element is, from a look at its records.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub kind: ElementKind,
    /// References have none.
    pub layer: Option<GdsLayer>,
    pub points: usize,
}

pub(super) enum Item {
    /// The name's bytes, as in the file.
    CellBegins(Vec<u8>),
    Element(Element),
    CellEnds,
    /// A record that changes no geometry.
    Annotation,
    LibraryEnds,
}

pub(super) struct Stream<R> {
    records: Records<R>,
    pub unit: Unit,
    cell: Option<String>,
}

impl<R: Read> Stream<R> {
    /// Reads the library's heading.
    pub fn new(source: R, max_bytes: u64) -> Result<Self, LayoutError> {
        let mut records = Records::new(source, max_bytes)?;
        let problem = loop {
            let too_long = records.kept().len() > MAX_ELEMENT_BYTES;
            match records.next()? {
                (kind::UNITS, body) => match Unit::from_record(body) {
                    Some(unit) => return Ok(Self { records, unit, cell: None }),
                    None => break "the database unit is not between a femtometre and a millimetre",
                },
                (kind::HEADER | kind::BGNLIB | kind::LIBNAME, _) if !too_long => {}
                (other, _) if kind::is_annotation(other) && !too_long => {}
                _ => break "the library has no UNITS record",
            }
        };
        Err(LayoutError::Malformed {
            offset: records.kept().len() as u64,
            cell: None,
            problem: problem.into(),
        })
    }

    /// The records of the latest item, or at first of the heading.
    pub fn bytes(&self) -> &[u8] {
        self.records.kept()
    }

    pub fn cell(&self) -> &str {
        self.cell.as_deref().unwrap_or_default()
    }

    pub fn next(&mut self) -> Result<Item, LayoutError> {
        self.records.release();
        let kind = match (self.records.next()?.0, self.cell.is_some()) {
            (kind::BOUNDARY, true) => ElementKind::Boundary,
            (kind::PATH, true) => ElementKind::Path,
            (kind::BOX, true) => ElementKind::Box,
            (kind::TEXT, true) => ElementKind::Text,
            (kind::NODE, true) => ElementKind::Node,
            (kind::SREF, true) => ElementKind::Reference,
            (kind::AREF, true) => ElementKind::Array,
            (kind::BGNSTR, false) => return self.begin_cell(),
            (kind::ENDSTR, true) => {
                self.cell = None;
                return Ok(Item::CellEnds);
            }
            (kind::ENDLIB, false) if self.records.finish()? => return Ok(Item::LibraryEnds),
            (kind::ENDLIB, false) => {
                return Err(
                    self.malformed("a second library follows the first: merge them into one")
                );
            }
            (other, _) if kind::is_annotation(other) => return Ok(Item::Annotation),
            (other, _) => {
                return Err(self.malformed(format!("record {other:#06x} does not belong here")));
            }
        };
        self.element(kind).map(Item::Element)
    }

    fn malformed(&self, problem: impl Into<String>) -> LayoutError {
        LayoutError::Malformed {
            offset: self.records.offset(),
            cell: self.cell.clone(),
            problem: problem.into(),
        }
    }

    fn begin_cell(&mut self) -> Result<Item, LayoutError> {
        let (kind, body) = self.records.next()?;
        let name = records::unpadded(body).to_vec();
        if kind != kind::STRNAME || name.is_empty() {
            return Err(self.malformed("a cell has no name"));
        }
        self.cell = Some(records::text(&name));
        Ok(Item::CellBegins(name))
    }

    fn element(&mut self, kind: ElementKind) -> Result<Element, LayoutError> {
        let (mut layer, mut datatype, mut points) = (None, None, 0);
        let (mut named, mut counted) = (false, false);
        let places = matches!(kind, ElementKind::Reference | ElementKind::Array);
        let real = |body: &[u8]| {
            GdsFloat64::decode(u64::from_be_bytes(body.try_into().unwrap_or_default()))
        };
        loop {
            let (record, body) = self.records.next()?;
            let valid = match (record, body) {
                (kind::ENDEL, []) => break,
                (kind::LAYER, &[a, b]) => layer.replace(u16::from_be_bytes([a, b])).is_none(),
                (kind::DATATYPE | kind::TEXTTYPE | kind::BOXTYPE | kind::NODETYPE, &[a, b]) => {
                    datatype.replace(u16::from_be_bytes([a, b])).is_none()
                }
                (kind::XY, _) => {
                    points += body.len() / 8;
                    body.len() % 8 == 0
                }
                (kind::SNAME, _) => {
                    !records::unpadded(body).is_empty() && !std::mem::replace(&mut named, true)
                }
                (kind::COLROW, &[a, b, c, d]) => {
                    [a, b] != [0, 0] && [c, d] != [0, 0] && !std::mem::replace(&mut counted, true)
                }
                (kind::MAG, _) => body.len() == 8 && (!places || real(body) > 0.0),
                (kind::ANGLE, _) => body.len() == 8,
                (kind::PATHTYPE, _) => {
                    matches!(body, [0, 0 | 1 | 2 | 4])
                        || (kind != ElementKind::Path && body.len() == 2)
                }
                (kind::WIDTH | kind::BGNEXTN | kind::ENDEXTN, _) => body.len() == 4,
                (kind::STRANS, _) => body.len() == 2,
                (other, _) => other == kind::STRING || kind::is_annotation(other),
            };
            if !valid {
                let what =
                    kind::name(record).map_or_else(|| format!("{record:#06x}"), str::to_owned);
                return Err(self.malformed(format!(
                    "an element's {what} record is misplaced, repeated, or has an impossible value"
                )));
            }
            if self.records.kept().len() > MAX_ELEMENT_BYTES {
                return Err(
                    self.malformed(format!("an element is longer than {MAX_ELEMENT_BYTES} bytes"))
                );
            }
        }
        let problem = match kind {
            _ if places && !named => "a reference names no cell",
            _ if !places && layer.is_none() => "an element has no layer",
            ElementKind::Array if !counted => "an array has no COLROW record",
            ElementKind::Array if points != 3 => "an array needs three points",
            ElementKind::Reference | ElementKind::Text if points != 1 => {
                "a reference or label needs one point"
            }
            _ if points == 0 => "an element has no points",
            _ => {
                let layer = layer
                    .filter(|_| !places)
                    .map(|layer| GdsLayer { layer, datatype: datatype.unwrap_or(0) });
                return Ok(Element { kind, layer, points });
            }
        };
        Err(self.malformed(problem))
    }
}
