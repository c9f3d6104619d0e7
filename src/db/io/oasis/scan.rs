//! The one pass over a file. Plain shapes and placements go straight to their cells. What needs a
//! name or is repeated waits, so that a file past a limit is refused before any of it is expanded.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::contents::{Contents, Entry, Subject};
use super::elements::{Content, Modal, Points, Record, WideLayer};
use super::input::{Fault, Input};
use super::names::Name;
use super::opaque::{private_element, private_shape, unused_name};
use super::properties::Stated;
use super::record::{TABLES, VERSION, id};
use super::repetition::Repetition;
use crate::db::build::Element;
use crate::db::cell::{Cell, CellId, Instance};
use crate::db::error::{LayoutError, Malformed};
use crate::db::limits::{Limits, Wanted};
use crate::db::outline::{Drawn, Form};
use crate::db::path::Ends;
use crate::db::unit::Unit;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Point, Rect, Shape};

/// What a point takes in GDSII.
const POINT_BYTES: u64 = 8;
/// And about what a cell does. A name counts as much, since either takes two bytes here.
const NAME_BYTES: u64 = 40;

pub(super) fn scan<'a>(
    input: Input<'a>,
    wanted: &'a Wanted,
    limits: Limits,
) -> Result<(Unit, Contents), LayoutError> {
    let mut scan = Scan {
        offset: input.offset(),
        input,
        wanted,
        is_whole: *wanted == Wanted::All,
        most_elements: limits.shapes,
        contents: Contents::new(limits.bytes),
        modal: Modal::default(),
        last_property: None,
        cell: None,
        open: None,
        placed: FxHashMap::default(),
        taken: 0,
    };
    match scan.file() {
        Ok(unit) => Ok((unit, scan.contents)),
        Err(Fault::Problem(problem)) if scan.input.is_in_block() => {
            let fault = format!("in the CBLOCK that begins there, {problem}").into();
            Err(scan.contents.locate(fault, scan.offset, scan.cell))
        }
        Err(fault) => Err(scan.contents.locate(fault, scan.offset, scan.cell)),
    }
}

struct Scan<'a> {
    input: Input<'a>,
    wanted: &'a Wanted,
    is_whole: bool,
    most_elements: u64,
    contents: Contents,
    modal: Modal,
    last_property: Option<Stated>,
    /// Of the record in hand.
    offset: u64,
    cell: Option<CellId>,
    /// The latest record that is kept, to which properties may yet be added.
    open: Option<Entry>,
    placed: FxHashMap<Name, CellId>,
    taken: u64,
}

impl Scan<'_> {
    fn file(&mut self) -> Result<Unit, Fault> {
        if self.input.unsigned()? != u64::from(id::START) {
            return Err("the file does not begin with a START record".into());
        }
        let version = self.input.string()?;
        if version != VERSION {
            let version = version[..version.len().min(24)].escape_ascii();
            return Err(format!("the file is of OASIS {version}, and only 1.0 is read").into());
        }
        let unit = Unit::per_micrometre(self.input.real()?)
            .ok_or("the database unit is not between a femtometre and a millimetre")?;
        let has_offsets_at_end = match self.input.unsigned()? {
            0 => self.pass_offsets().map(|()| false)?,
            1 => true,
            _ => return Err("the START record has an impossible offset flag".into()),
        };
        self.describe(Subject::File);
        while self.record()? {}
        if has_offsets_at_end {
            self.pass_offsets()?;
        }
        self.end().map(|()| unit)
    }

    /// The tables are met on the way, so where they lie does not matter, nor whether they are strict.
    fn pass_offsets(&mut self) -> Result<(), Fault> {
        (0..2 * TABLES).try_for_each(|_| self.input.unsigned().map(drop))
    }

    fn end(&mut self) -> Result<(), Fault> {
        let _padding = self.input.string()?;
        match self.input.unsigned()? {
            0 => {}
            scheme @ (1 | 2) => {
                let scheme = scheme as usize - 1;
                let sound = self.input.signatures()[scheme];
                if !sound.contains(&u32::from_le_bytes(self.input.array()?)) {
                    let name = ["CRC32", "checksum"][scheme];
                    return Err(format!("the file is damaged: it does not match its {name}").into());
                }
            }
            scheme => return Err(format!("there is no validation scheme {scheme}").into()),
        }
        match self.input.finish()? {
            true => Ok(()),
            false => Err("more follows the END record: merge several files into one".into()),
        }
    }

    /// False once it has read the number of the END record.
    fn record(&mut self) -> Result<bool, Fault> {
        self.input.begin_record()?;
        self.offset = self.input.offset();
        let number = self.input.unsigned()?;
        match u8::try_from(number).unwrap_or(u8::MAX) {
            id::PAD => {}
            id::END if !self.input.is_in_block() => {
                self.leave_cell();
                return Ok(false);
            }
            id::CBLOCK if !self.input.is_in_block() => match self.input.unsigned()? {
                0 => {
                    let (inflated, stored) = (self.input.unsigned()?, self.input.unsigned()?);
                    self.input.enter_block(self.offset, inflated, stored)?;
                }
                method => return Err(format!("there is no CBLOCK of type {method}").into()),
            },
            kind @ (id::CELLNAME..=id::PROPSTRING_NUMBERED
            | id::LAYERNAME
            | id::LAYERNAME_OF_TEXT
            | id::XNAME
            | id::XNAME_NUMBERED) => {
                self.leave_cell();
                self.contents.allowance.spend(NAME_BYTES)?;
                self.name(kind)?;
            }
            kind @ (id::CELL | id::CELL_BY_NUMBER) => {
                self.leave_cell();
                self.contents.allowance.spend(NAME_BYTES)?;
                let name = Name::read(&mut self.input, kind == id::CELL_BY_NUMBER)?;
                self.cell = Some(self.contents.cells.len());
                self.contents.cells.push(Cell::default());
                self.contents.names.push((name.clone(), self.offset));
                (self.modal, self.last_property) = Default::default();
                self.describe(Subject::Cell(name));
            }
            id::PROPERTY => {
                let property = Stated::read(&mut self.input, self.last_property.as_ref())?;
                self.last_property = Some(property);
                self.attach()?;
            }
            id::PROPERTY_AGAIN => self.attach()?,
            kind @ (id::XYABSOLUTE | id::XYRELATIVE) => {
                self.modal.is_relative = kind == id::XYRELATIVE;
            }
            id::XELEMENT if self.cell.is_some() => {
                self.close();
                let bytes = private_element(&mut self.input)?;
                if self.is_whole {
                    self.take(Subject::Opaque(bytes), None, 1)?;
                }
            }
            kind @ (id::PLACEMENT..=id::CIRCLE | id::XGEOMETRY) if let Some(cell) = self.cell => {
                self.close();
                let record = self.modal.read(kind, &mut self.input)?;
                self.element(cell, record)?;
            }
            kind if kind <= id::CBLOCK => {
                return Err(format!("record {number} does not belong here").into());
            }
            _ => return Err(format!("there is no record of type {number}").into()),
        }
        Ok(true)
    }

    fn name(&mut self, kind: u8) -> Result<(), Fault> {
        let (input, tables) = (&mut self.input, &mut self.contents.tables);
        let (table, is_needed) = match kind {
            id::CELLNAME | id::CELLNAME_NUMBERED => {
                let number = tables.cells.read(input, kind == id::CELLNAME_NUMBERED, true)?;
                self.describe(Subject::Cell(Name::Number(number)));
                return Ok(());
            }
            id::TEXTSTRING | id::TEXTSTRING_NUMBERED => (&mut tables.texts, true),
            id::PROPNAME | id::PROPNAME_NUMBERED => (&mut tables.property_names, self.is_whole),
            id::PROPSTRING | id::PROPSTRING_NUMBERED => {
                (&mut tables.property_strings, self.is_whole)
            }
            _ => {
                let bytes = unused_name(kind, input)?;
                self.describe(Subject::Opaque(bytes));
                return Ok(());
            }
        };
        table.read(input, kind.is_multiple_of(2), is_needed).map(drop)
    }

    /// Gives the latest property to the record before it. Those of mere strings are dropped.
    fn attach(&mut self) -> Result<(), Fault> {
        let property = self.last_property.as_ref();
        let property = property.ok_or("a property repeats an earlier one, and there is none")?;
        if let Some(open) = self.open.as_mut().filter(|_| self.is_whole) {
            open.properties.push(property.clone());
            self.contents.allowance.spend(size_of::<Stated>() as u64)?;
        }
        Ok(())
    }

    fn element(&mut self, cell: CellId, record: Record) -> Result<(), Fault> {
        let members = record.repetition.as_ref().map_or(1, |it| it.members());
        let (subject, count) = match &record.content {
            Content::Shape(layer, form, points) => match self.layer(*layer, false)? {
                Some(layer) => {
                    (Subject::Shape(layer, self.drawn(*form, points, record.at)?), members)
                }
                None => return self.cover(cell, &record, *form, points),
            },
            Content::Text(layer, text) => match self.layer(*layer, true)? {
                Some(layer) => (Subject::Label(layer, record.at, text.clone()), members),
                None => return Ok(()),
            },
            Content::Placement(name, transform) => {
                let is_array =
                    matches!(record.repetition.as_deref(), Some(Repetition::Lattice { .. }));
                let shift = [record.at.x as f64, record.at.y as f64];
                let mut instance = Instance::new(self.placed_cell(name, cell)?, *transform);
                instance.transform.shift = shift;
                (Subject::Instance(instance), if is_array { 1 } else { members })
            }
            Content::Private(layer, attribute, data) => {
                let Some(layer) = self.layer(*layer, false)? else { return Ok(()) };
                let problem = "an XGEOMETRY record holds a shape that only its writer can read";
                let why = Malformed { offset: self.offset, cell: None, problem: problem.into() };
                self.contents.cells[cell].oddities.entry((layer, false)).or_insert(why.into());
                if !self.is_whole {
                    return Ok(());
                }
                let bytes = private_shape(layer, *attribute, data, &record);
                return self.take(Subject::Opaque(bytes), None, members);
            }
        };
        self.take(subject, record.repetition, count)
    }

    /// `None` if it is not wanted.
    fn layer(&self, wide: WideLayer, is_label: bool) -> Result<Option<GdsLayer>, Fault> {
        let is_wanted = match (wide.map(u16::try_from), self.wanted) {
            ([Ok(layer), Ok(datatype)], wanted) => {
                return Ok(
                    Some(GdsLayer { layer, datatype }).filter(|&it| wanted.takes(it, is_label))
                );
            }
            ([layer, _], Wanted::Only(layers)) => {
                layers.iter().any(|it| Ok(it.layer) == layer && (is_label || it.datatype.is_none()))
            }
            (_, Wanted::All) => true,
        };
        let [layer, datatype] = wide;
        match is_wanted {
            true => Err(format!("layer {layer}/{datatype} has a number above 65535").into()),
            false => Ok(None),
        }
    }

    fn drawn(&mut self, form: Form, points: &Points, at: Point) -> Result<Drawn, Fault> {
        self.contents.allowance.spend(POINT_BYTES * points.list.len() as u64)?;
        let points = points.list.iter().map(|&point| point + at).collect();
        Ok(Drawn { form, points, attributes: Default::default() })
    }

    /// Takes an unwanted shape into the cell's bounds, without expanding its repetition.
    fn cover(
        &mut self,
        cell: CellId,
        record: &Record,
        form: Form,
        points: &Points,
    ) -> Result<(), Fault> {
        let mut bounds = Some(points.bounds).filter(|bounds| bounds.area() > 0);
        if let Form::Path(stroke) = form {
            let past = if let Ends::Extended(past) = stroke.ends { past } else { [0; 2] };
            let past: i64 = past.into_iter().map(|past| i64::from(past).abs()).sum();
            let reach = record.cover(points.bounds.grown(i64::from(stroke.width) + past + 3));
            if self.contents.cells[cell].unloaded.is_some_and(|known| known.covers(reach)) {
                return Ok(());
            }
            let shapes = self.drawn(form, points, Point::ORIGIN)?.shapes();
            bounds = shapes.iter().map(Shape::bounds).reduce(Rect::hull);
        }
        self.contents.cells[cell].cover_unloaded(bounds.map(|bounds| record.cover(bounds)));
        Ok(())
    }

    fn placed_cell(&mut self, name: &Name, parent: CellId) -> Result<CellId, Fault> {
        if let Name::Spelled(bytes) = name {
            self.contents.allowance.spend(bytes.len() as u64)?;
        }
        Ok(*self.placed.entry(name.clone()).or_insert_with(|| {
            self.contents.placed.push((name.clone(), parent, self.offset));
            self.contents.placed.len() - 1
        }))
    }

    /// Keeps a record that will be `count` elements.
    fn take(
        &mut self,
        subject: Subject,
        repetition: Option<Rc<Repetition>>,
        count: u64,
    ) -> Result<(), Fault> {
        self.open = Some(Entry { repetition, ..self.entry(subject) });
        self.taken = self.taken.saturating_add(count);
        match self.taken > self.most_elements {
            true => Err(LayoutError::TooManyElements(self.most_elements).into()),
            false => Ok(()),
        }
    }

    /// Keeps a record that matters only to a layout that is written back.
    fn describe(&mut self, subject: Subject) {
        self.open = self.is_whole.then(|| self.entry(subject));
    }

    fn entry(&self, subject: Subject) -> Entry {
        let (cell, order, offset) = (self.cell, self.taken as u32, self.offset);
        Entry { subject, repetition: None, properties: Vec::new(), cell, order, offset }
    }

    fn leave_cell(&mut self) {
        self.close();
        self.cell = None;
    }

    fn close(&mut self) {
        let Some(entry) = self.open.take() else { return };
        let Contents { cells, builder, entries, .. } = &mut self.contents;
        let (is_plain, order) =
            (entry.repetition.is_none() && entry.properties.is_empty(), entry.order);
        match (entry.subject, entry.cell) {
            (Subject::File | Subject::Cell(_), _) if is_plain => {}
            (Subject::Shape(layer, drawn), Some(cell)) if is_plain => {
                builder.add(&mut cells[cell], order, Element::Shape(layer, drawn));
            }
            (Subject::Instance(instance), Some(cell)) if is_plain => {
                cells[cell].instances.push(Instance { order, ..instance });
            }
            (subject, _) => entries.push(Entry { subject, ..entry }),
        }
    }
}
