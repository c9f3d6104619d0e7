//! The record pass: finds the cells and elements of a file, and checks that each is well formed.

use std::io::Read;

use gds21::GdsFloat64;

use super::records::{Records, kind, unpadded};
use crate::db::error::{LayoutError, Malformed};
use crate::db::name;
use crate::db::unit::Unit;
use crate::gds_layer::GdsLayer;

/// Far more than any tool writes: 8 million points.
const MAX_ELEMENT_BYTES: usize = 1 << 26;

/// What an element is, from a look at its records.
#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    /// That of its first record.
    pub kind: u16,
    /// Of no meaning for a reference.
    pub layer: GdsLayer,
    pub points: usize,
}

pub(super) enum Item {
    /// The name's bytes, as in the file.
    CellBegins(Vec<u8>),
    Element(Summary),
    /// A shape or label that cannot be read, though its layer can.
    Oddity(Summary, Malformed),
    CellEnds,
    /// A node, or a record that changes no geometry.
    Annotation,
    LibraryEnds,
}

pub(super) struct Stream<'a> {
    records: Records<'a>,
    pub unit: Unit,
    cell: Option<String>,
}

fn real(body: &[u8]) -> f64 {
    GdsFloat64::decode(u64::from_be_bytes(body.try_into().unwrap_or_default()))
}

impl<'a> Stream<'a> {
    /// Reads the library's heading.
    pub fn new(source: &'a mut (dyn Read + Send), max_bytes: u64) -> Result<Self, LayoutError> {
        let mut records = Records::new(source, max_bytes);
        let problem = loop {
            let too_long = records.kept().len() > MAX_ELEMENT_BYTES;
            match records.next()? {
                (kind::UNITS, body) if body.len() == 16 => {
                    match Unit::new([real(&body[..8]), real(&body[8..])]) {
                        Some(unit) => return Ok(Self { records, unit, cell: None }),
                        None => {
                            break "the database unit is not between a femtometre and a millimetre";
                        }
                    }
                }
                (kind::HEADER | kind::BGNLIB | kind::LIBNAME, _) if !too_long => {}
                (other, _) if kind::is_annotation(other) && !too_long => {}
                _ => break "the library has no UNITS record",
            }
        };
        let offset = records.kept().len() as u64;
        Err(Malformed { offset, cell: None, problem: problem.into() }.into())
    }

    /// The records of the latest item, or at first of the heading.
    pub fn bytes(&self) -> &[u8] {
        self.records.kept()
    }

    pub fn next(&mut self) -> Result<Item, LayoutError> {
        use kind::{AREF, BOUNDARY, BOX, NODE, PATH, SREF, TEXT};
        self.records.release();
        let problem = match (self.records.next()?.0, self.cell.is_some()) {
            (kind @ (BOUNDARY | PATH | BOX | TEXT | NODE | SREF | AREF), true) => {
                return self.element(kind);
            }
            (kind::BGNSTR, false) => match self.records.next()? {
                (kind::STRNAME, body) if !unpadded(body).is_empty() => {
                    self.cell = Some(name::decode(unpadded(body)).0);
                    return Ok(Item::CellBegins(unpadded(body).to_vec()));
                }
                _ => "a cell has no name".into(),
            },
            (kind::ENDSTR, true) => {
                self.cell = None;
                return Ok(Item::CellEnds);
            }
            (kind::ENDLIB, false) if self.records.finish()? => return Ok(Item::LibraryEnds),
            (kind::ENDLIB, false) => {
                "a second library follows the first: merge them into one".into()
            }
            (other, _) if kind::is_annotation(other) => return Ok(Item::Annotation),
            (other, _) => format!("record {other:#06x} does not belong here"),
        };
        Err(self.malformed(problem).into())
    }

    fn malformed(&self, problem: String) -> Malformed {
        Malformed { offset: self.records.offset(), cell: self.cell.clone(), problem }
    }

    fn element(&mut self, kind: u16) -> Result<Item, LayoutError> {
        let (mut layer, mut datatype, mut points) = (None, None, 0);
        let (mut named, mut counted, mut odd) = (false, false, None);
        let places = matches!(kind, kind::SREF | kind::AREF);
        let blame = |record: u16| {
            let what = kind::name(record).map_or_else(|| format!("{record:#06x}"), str::to_owned);
            format!("an element's {what} record is misplaced, repeated, or has an impossible value")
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
                    // Only a shape's points may span records.
                    let is_whole = points == 0 || !places;
                    points += body.len() / 8;
                    body.len() % 8 == 0 && is_whole
                }
                (kind::SNAME, _) => {
                    !unpadded(body).is_empty() && !std::mem::replace(&mut named, true)
                }
                (kind::COLROW, [_, _, _, _]) => !std::mem::replace(&mut counted, true),
                (kind::MAG, _) => body.len() == 8 && (!places || real(body) > 0.0),
                (kind::ANGLE, _) => body.len() == 8,
                (kind::PATHTYPE, _) => kind != kind::PATH || matches!(body, [0, 0 | 1 | 2 | 4]),
                (kind::WIDTH | kind::BGNEXTN | kind::ENDEXTN, _) => body.len() == 4,
                (kind::STRANS, _) => body.len() == 2,
                (other, _) => other == kind::STRING || kind::is_annotation(other),
            };
            if !valid {
                // After these, there is no telling where the element ends or what layer it is on.
                let says_layer = matches!(record >> 8, 0x0D | 0x0E | 0x16 | 0x2E);
                if places || says_layer || kind::is_structural(record) {
                    return Err(self.malformed(blame(record)).into());
                }
                odd = odd.or(Some(record));
            }
            if self.records.kept().len() > MAX_ELEMENT_BYTES {
                let problem = format!("an element is longer than {MAX_ELEMENT_BYTES} bytes");
                return Err(self.malformed(problem).into());
            }
        }
        let gds = GdsLayer { layer: layer.unwrap_or(0), datatype: datatype.unwrap_or(0) };
        let summary = Summary { kind, layer: gds, points };
        let problem = match (kind, odd) {
            (kind::NODE, _) => return Ok(Item::Annotation),
            (_, Some(record)) => blame(record),
            _ if places && !named => "a reference names no cell".into(),
            _ if !places && layer.is_none() => "an element has no layer".into(),
            (kind::AREF, _) if !counted => "an array has no COLROW record".into(),
            (kind::AREF, _) if points != 3 => "an array needs three points".into(),
            (kind::SREF | kind::TEXT, _) if points != 1 => {
                "a reference or label needs one point".into()
            }
            _ if points == 0 => "an element has no points".into(),
            _ => return Ok(Item::Element(summary)),
        };
        match self.malformed(problem) {
            why if places || layer.is_none() => Err(why.into()),
            why => Ok(Item::Oddity(summary, why)),
        }
    }
}
