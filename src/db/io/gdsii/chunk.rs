//! A run of elements, respelled as a small library that gds21 can read, and what it makes of them.
//!
//! gds21 has no streaming reader, panics on empty strings, keeps only the last of several XY
//! records, and refuses optional records and text that is not UTF-8. None of that reaches it.

use std::ops::Range;

use gds21::{GdsElement, GdsLibrary, GdsPath, GdsPoint, GdsStrans};

use super::fields::Fields;
use super::records::{find, kind, points_in, push_record, records_in, unpadded};
use super::stream::Summary;
use crate::db::build::Element;
use crate::db::cell::{Array, CellId, Instance, Label};
use crate::db::error::LayoutError;
use crate::db::name;
use crate::db::outline::{Drawn, Form};
use crate::db::path::{Ends, Stroke};
use crate::geometry::{Point, Rect, Shape, Transform};

/// Elements that the record pass has found sound.
pub(super) struct Chunk {
    pub bytes: Vec<u8>,
    pub entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub cell: CellId,
    pub order: u32,
    pub summary: Summary,
    pub bytes: Range<usize>,
    /// If not, only its bounds are.
    pub is_wanted: bool,
}

impl Chunk {
    /// One element for each of these entries, with its attributes if the layout is read whole.
    pub fn decode<'e>(
        &self,
        entries: impl Iterator<Item = &'e Entry> + Clone,
        is_whole: bool,
    ) -> Result<Vec<Element>, LayoutError> {
        let mut library = Vec::new();
        let heading =
            [(kind::HEADER, 2), (kind::BGNLIB, 24), (kind::LIBNAME, 2), (kind::UNITS, 16)];
        for (record, length) in heading.into_iter().chain([(kind::BGNSTR, 24), (kind::STRNAME, 2)])
        {
            push_record(&mut library, record, &[0; 24][..length]);
        }
        let entries = entries.map(|entry| (entry, &self.bytes[entry.bytes.clone()]));
        entries.clone().for_each(|(entry, bytes)| respell(&mut library, entry.summary, bytes));
        push_record(&mut library, kind::ENDSTR, &[]);
        push_record(&mut library, kind::ENDLIB, &[]);
        let library = GdsLibrary::from_bytes(&library)
            .map_err(|error| std::io::Error::other(error.to_string()))?;
        let decoded = entries.zip(library.structs.into_iter().flat_map(|cell| cell.elems));
        Ok(decoded.map(|((entry, bytes), it)| element(it, entry, bytes, is_whole)).collect())
    }
}

fn respell(out: &mut Vec<u8>, summary: Summary, bytes: &[u8]) {
    // Layers and strings are taken from the records themselves, so any will do.
    let (opening, blank, copied): (_, &[u16], &[u16]) = match summary.kind {
        kind::PATH => (
            kind::PATH,
            &[kind::LAYER, kind::DATATYPE],
            &[kind::PATHTYPE, kind::WIDTH, kind::BGNEXTN, kind::ENDEXTN],
        ),
        kind::TEXT => (kind::TEXT, &[kind::LAYER, kind::TEXTTYPE, kind::STRING], &[]),
        kind::SREF => (kind::SREF, &[kind::SNAME], &[kind::STRANS, kind::MAG, kind::ANGLE]),
        kind::AREF => {
            (kind::AREF, &[kind::SNAME], &[kind::STRANS, kind::MAG, kind::ANGLE, kind::COLROW])
        }
        _ => (kind::BOUNDARY, &[kind::LAYER, kind::DATATYPE], &[]),
    };
    push_record(out, opening, &[]);
    blank.iter().for_each(|&record| push_record(out, record, &[0; 2]));
    for &record in copied {
        let body = find(bytes, record).or((record == kind::STRANS).then_some(&[0; 2]));
        body.into_iter().for_each(|body| push_record(out, record, body));
    }
    let xy = records_in(bytes).find(|record| record.0 == kind::XY && !record.1.is_empty());
    push_record(out, kind::XY, xy.unwrap_or_default().1);
    push_record(out, kind::ENDEL, &[]);
}

fn point(gds: &GdsPoint) -> Point {
    Point::new(gds.x.into(), gds.y.into())
}

fn element(decoded: GdsElement, entry: &Entry, bytes: &[u8], is_whole: bool) -> Element {
    let Summary { kind, layer, points } = entry.summary;
    let string = |record| unpadded(find(bytes, record).unwrap_or_default());
    let rest = |fields: &dyn Fn() -> Fields| is_whole.then(|| fields().rest_of(bytes));
    let placed = |strans, at, array| {
        let (name, mut instance) = (string(kind::SNAME), instance(strans, at, array));
        instance.attributes = rest(&|| Fields::of_instance(name, &instance)).unwrap_or_default();
        Element::Instance(name.to_vec(), instance)
    };
    let (form, xy) = match decoded {
        GdsElement::GdsBoundary(ring) if kind == kind::BOX => (Form::Box, ring.xy),
        GdsElement::GdsBoundary(ring) => (Form::Polygon, ring.xy),
        GdsElement::GdsPath(path) => (Form::Path(stroke(&path)), path.xy),
        GdsElement::GdsTextElem(text) => {
            let (at, (text, raw_text)) = (point(&text.xy), name::decode(string(kind::STRING)));
            let label = Label { raw_text, ..Label::new(layer, at, text) };
            let attributes = rest(&|| Fields::of_label(&label)).unwrap_or_default();
            return Element::Label(Label { attributes, ..label });
        }
        GdsElement::GdsStructRef(single) => return placed(single.strans, point(&single.xy), None),
        GdsElement::GdsArrayRef(array) => {
            let [at, past_columns, past_rows] = array.xy.each_ref().map(point);
            let counts = [array.cols, array.rows].map(|count| count.cast_unsigned().into());
            let spans = [past_columns - at, past_rows - at];
            return placed(array.strans, at, Some(Box::new(Array { counts, spans })));
        }
        GdsElement::GdsBox(_) | GdsElement::GdsNode(_) => unreachable!("none is respelled so"),
    };
    let mut points: Vec<Point> = if xy.len() == points {
        xy.iter().map(point).collect()
    } else {
        points_in(bytes).collect()
    };
    if kind != kind::PATH && points.len() > 1 && points.first() == points.last() {
        points.pop();
    }
    let attributes = rest(&|| Fields::of_shape(layer, form)).unwrap_or_default();
    let drawn = Drawn { form, points, attributes };
    match entry.is_wanted {
        true => Element::Shape(layer, drawn),
        false => Element::Unloaded(drawn.shapes().iter().map(Shape::bounds).reduce(Rect::hull)),
    }
}

fn stroke(path: &GdsPath) -> Stroke {
    let ends = match path.path_type {
        Some(1) => Ends::Round,
        Some(2) => Ends::HalfWidth,
        Some(4) => Ends::Extended([path.begin_extn, path.end_extn].map(Option::unwrap_or_default)),
        _ => Ends::Flush,
    };
    let width = path.width.unwrap_or(0);
    Stroke { width: width.unsigned_abs(), is_absolute: width < 0, ends }
}

fn instance(strans: Option<GdsStrans>, at: Point, array: Option<Box<Array>>) -> Instance {
    let strans = strans.unwrap_or_default();
    let transform = Transform {
        mirrored: strans.reflected,
        magnification: strans.mag.unwrap_or(1.0),
        degrees: strans.angle.unwrap_or(0.0),
        shift: [at.x as f64, at.y as f64],
    };
    let absolute = [strans.abs_mag, strans.abs_angle];
    Instance { array, absolute, ..Instance::new(0, transform.tidied()) }
}
