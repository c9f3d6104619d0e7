//! The records of a cell. Each leaves out what is as in those before it: the modal variables.

use std::rc::Rc;

use super::decode::TOO_FAR;
use super::input::{Fault, Input};
use super::names::Name;
use super::record::{bit, id, placement};
use super::repetition::Repetition;
use super::trapezoid::{self, Compact};
use crate::db::limits::PLANE;
use crate::db::outline::Form;
use crate::db::path::{Ends, Stroke};
use crate::geometry::{Point, Rect, Transform};

/// A layer and a datatype, which may be larger than any that a deck can name.
pub(super) type WideLayer = [u64; 2];

/// From the place of their record.
#[derive(Clone)]
pub(super) struct Points {
    pub list: Rc<[Point]>,
    pub bounds: Rect,
}

impl Points {
    fn new(list: &[Point]) -> Self {
        Self { list: list.into(), bounds: Rect::around(list.iter().copied()).unwrap_or_default() }
    }
}

pub(super) enum Content {
    Shape(WideLayer, Form, Points),
    Text(WideLayer, Name),
    /// Without its shift.
    Placement(Name, Transform),
    /// An XGEOMETRY, with its attribute and the data that only its writer understands.
    Private(WideLayer, u64, Vec<u8>),
}

pub(super) struct Record {
    pub content: Content,
    pub at: Point,
    pub repetition: Option<Rc<Repetition>>,
}

impl Record {
    /// The bounds of all its members, given those of one at the origin.
    pub fn cover(&self, bounds: Rect) -> Rect {
        let first = bounds.moved(self.at);
        self.repetition.as_ref().map_or(first, |repetition| repetition.cover(first))
    }
}

/// As at the start of a cell.
#[derive(Default)]
pub(super) struct Modal {
    pub is_relative: bool,
    repetition: Option<Rc<Repetition>>,
    cell: Option<Name>,
    cell_at: Point,
    text: Option<Name>,
    text_layer: [Option<u64>; 2],
    text_at: Point,
    layer: [Option<u64>; 2],
    shape_at: Point,
    size: [Option<i64>; 2],
    polygon: Option<Points>,
    path: Option<Points>,
    half_width: Option<i64>,
    extensions: [Option<i64>; 2],
    trapezoid_type: Option<u64>,
    radius: Option<i64>,
}

fn known<T: Clone>(variable: &Option<T>, what: &str) -> Result<T, Fault> {
    let unknown = || format!("a record leaves out its {what}, and none before it has one").into();
    variable.clone().ok_or_else(unknown)
}

/// The variable, after the record has had its say.
fn field<T: Clone>(
    variable: &mut Option<T>,
    what: &str,
    is_stated: bool,
    read: impl FnOnce() -> Result<T, Fault>,
) -> Result<T, Fault> {
    if is_stated {
        *variable = Some(read()?);
    }
    known(variable, what)
}

fn layer(last: &mut [Option<u64>; 2], info: u8, input: &mut Input) -> Result<WideLayer, Fault> {
    Ok([
        field(&mut last[0], "layer", info & bit::LAYER != 0, || input.unsigned())?,
        field(&mut last[1], "datatype", info & bit::DATATYPE != 0, || input.unsigned())?,
    ])
}

fn stroke(half_width: i64, ends: Ends) -> Result<Form, Fault> {
    let width = i32::try_from(2 * half_width).map_err(|_| TOO_FAR)?.cast_unsigned();
    Ok(Form::Path(Stroke { width, is_absolute: false, ends }))
}

impl Modal {
    /// A placement, a text or a shape, whose `kind` has been read.
    pub fn read(&mut self, kind: u8, input: &mut Input) -> Result<Record, Fault> {
        let info = input.byte()?;
        let (content, at, info) = match kind {
            id::PLACEMENT | id::PLACEMENT_SCALED => {
                (self.placement(kind, info, input)?, &mut self.cell_at, info >> 1)
            }
            id::TEXT => {
                let name = || Name::read(input, info & bit::TEXT_BY_NUMBER != 0);
                let text = field(&mut self.text, "text", info & bit::TEXT != 0, name)?;
                let layer = layer(&mut self.text_layer, info, input)?;
                (Content::Text(layer, text), &mut self.text_at, info)
            }
            id::XGEOMETRY => {
                let attribute = input.unsigned()?;
                let layer = layer(&mut self.layer, info, input)?;
                (Content::Private(layer, attribute, input.string()?), &mut self.shape_at, info)
            }
            _ => {
                let layer = layer(&mut self.layer, info, input)?;
                let (form, points) = self.shape(kind, info, input)?;
                (Content::Shape(layer, form, points), &mut self.shape_at, info)
            }
        };
        for (coordinate, bit) in [(&mut at.x, bit::X), (&mut at.y, bit::Y)] {
            if info & bit != 0 {
                let from = if self.is_relative { *coordinate } else { 0 };
                *coordinate = from + input.signed_length()?;
            }
        }
        let mut record = Record { content, at: *at, repetition: None };
        if info & bit::REPETITION != 0 {
            if let Some(repetition) = Repetition::read(input)? {
                self.repetition = Some(Rc::new(repetition));
            }
            record.repetition = Some(known(&self.repetition, "repetition")?);
        }
        let bounds = match &record.content {
            Content::Shape(.., points) => points.bounds,
            _ => Rect::default(),
        };
        if PLANE.covers(record.cover(bounds)) { Ok(record) } else { Err(TOO_FAR.into()) }
    }

    fn placement(&mut self, kind: u8, info: u8, input: &mut Input) -> Result<Content, Fault> {
        let name = || Name::read(input, info & placement::BY_NUMBER != 0);
        let cell = field(&mut self.cell, "cell", info & placement::CELL != 0, name)?;
        let mut real = |bit: u8, default| if info & bit == 0 { Ok(default) } else { input.real() };
        let (magnification, degrees) = match kind {
            id::PLACEMENT => (1.0, 90.0 * f64::from(info >> 1 & 3)),
            _ => (real(placement::MAGNIFICATION, 1.0)?, real(placement::ANGLE, 0.0)?),
        };
        if !(magnification > 0.0 && magnification.is_finite() && degrees.is_finite()) {
            return Err("a placement has an impossible magnification or angle".into());
        }
        let mirrored = info & placement::MIRRORED != 0;
        let transform = Transform { mirrored, magnification, degrees, shift: [0.0; 2] };
        Ok(Content::Placement(cell, transform.tidied()))
    }

    fn shape(&mut self, kind: u8, info: u8, input: &mut Input) -> Result<(Form, Points), Fault> {
        let corners = match kind {
            id::POLYGON => {
                let points = || Ok(Points::new(&input.point_list(true)?));
                let points = field(&mut self.polygon, "points", info & bit::POINTS != 0, points)?;
                return Ok((Form::Polygon, points));
            }
            id::PATH => return self.path(info, input),
            id::CIRCLE => {
                let is_stated = info & bit::RADIUS != 0;
                let radius = field(&mut self.radius, "radius", is_stated, || input.length())?;
                // A path of GDSII has two points at least.
                return Ok((stroke(radius, Ends::Round)?, Points::new(&[Point::ORIGIN; 2])));
            }
            id::RECTANGLE => {
                let is_square = info & bit::SQUARE != 0;
                if is_square && info & bit::HEIGHT != 0 {
                    return Err("a square states a height".into());
                }
                let size = self.size(info, input, |it| if is_square { [it[0]; 2] } else { it })?;
                let corners = Rect::spanning(Point::ORIGIN, size).corners();
                return Ok((Form::Polygon, Points::new(&corners)));
            }
            id::CTRAPEZOID => {
                let is_stated = info & bit::TRAPEZOID_TYPE != 0;
                let kind = field(&mut self.trapezoid_type, "type", is_stated, || input.unsigned())?;
                let compact = Compact::new(kind)?;
                compact.corners(self.size(info, input, |size| compact.size(size))?)?
            }
            id::TRAPEZOID..=id::TRAPEZOID_B => {
                let size = self.size(info, input, |size| size)?;
                let mut slant =
                    |without| if kind == without { Ok(0) } else { input.signed_length() };
                let slants = [slant(id::TRAPEZOID_B)?, slant(id::TRAPEZOID_A)?];
                trapezoid::corners(size, info & bit::VERTICAL != 0, slants)?
            }
            _ => unreachable!("no other record is a shape"),
        };
        Ok((Form::Polygon, Points::new(&corners)))
    }

    /// A width or height that is `implied` by the other holds for later records too.
    fn size(
        &mut self,
        info: u8,
        input: &mut Input,
        implied: impl Fn([Option<i64>; 2]) -> [Option<i64>; 2],
    ) -> Result<Point, Fault> {
        for (side, bit) in self.size.iter_mut().zip([bit::WIDTH, bit::HEIGHT]) {
            if info & bit != 0 {
                *side = Some(input.length()?);
            }
        }
        self.size = implied(self.size);
        Ok(Point::new(known(&self.size[0], "width")?, known(&self.size[1], "height")?))
    }

    fn path(&mut self, info: u8, input: &mut Input) -> Result<(Form, Points), Fault> {
        let half = field(&mut self.half_width, "width", info & bit::WIDTH != 0, || input.length())?;
        let schemes = if info & bit::EXTENSIONS == 0 { 0 } else { input.unsigned()? };
        let mut past = [0; 2];
        for (end, scheme) in [schemes >> 2 & 3, schemes & 3].into_iter().enumerate() {
            let read = || match scheme {
                1 => Ok(0),
                2 => Ok(half),
                _ => input.signed_length(),
            };
            let extension = field(&mut self.extensions[end], "extension", scheme != 0, read)?;
            past[end] = i32::try_from(extension).map_err(|_| TOO_FAR)?;
        }
        let ends = match past {
            [0, 0] => Ends::Flush,
            _ if past.map(i64::from) == [half; 2] => Ends::HalfWidth,
            _ => Ends::Extended(past),
        };
        let points = || Ok(Points::new(&input.point_list(false)?));
        let points = field(&mut self.path, "points", info & bit::POINTS != 0, points)?;
        Ok((stroke(half, ends)?, points))
    }
}
