//! What the pass over a file gathers, before its names are looked up.

use std::rc::Rc;

use super::input::Fault;
use super::names::{Name, Tables};
use super::properties::Stated;
use super::repetition::Repetition;
use crate::db::build::Builder;
use crate::db::cell::{Cell, CellId, Instance};
use crate::db::error::LayoutError;
use crate::db::outline::Drawn;
use crate::gds_layer::GdsLayer;
use crate::geometry::Point;

pub(super) enum Subject {
    File,
    Cell(Name),
    Shape(GdsLayer, Drawn),
    Label(GdsLayer, Point, Name),
    /// Its cell is an index into [`Contents::placed`].
    Instance(Instance),
    /// A record that means nothing here, spelled so that it stands alone.
    Opaque(Vec<u8>),
}

/// A record that waits for the end of the file, with the properties that followed it.
pub(super) struct Entry {
    pub subject: Subject,
    pub repetition: Option<Rc<Repetition>>,
    pub properties: Vec<Stated>,
    pub cell: Option<CellId>,
    pub order: u32,
    pub offset: u64,
}

/// Counts what a few bytes of a file can ask for again and again: points, names and properties.
pub(super) struct Allowance {
    spent: u64,
    most: u64,
}

impl Allowance {
    pub fn spend(&mut self, bytes: u64) -> Result<(), Fault> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent > self.most { Err(LayoutError::TooLarge(self.most).into()) } else { Ok(()) }
    }
}

pub(super) struct Contents {
    /// As yet without names.
    pub cells: Vec<Cell>,
    /// By cell, with the offset of its record.
    pub names: Vec<(Name, u64)>,
    /// The cells that are placed, each with the first cell that does so, and where.
    pub placed: Vec<(Name, CellId, u64)>,
    pub entries: Vec<Entry>,
    pub tables: Tables,
    pub builder: Builder,
    pub allowance: Allowance,
}

impl Contents {
    pub fn new(max_bytes: u64) -> Self {
        let (cells, names, placed, entries, tables, builder) = Default::default();
        let allowance = Allowance { spent: 0, most: max_bytes };
        Self { cells, names, placed, entries, tables, builder, allowance }
    }

    pub fn locate(&self, fault: Fault, offset: u64, cell: Option<CellId>) -> LayoutError {
        fault.at(offset, cell.map(|cell| self.tables.cells.shown(&self.names[cell].0)))
    }
}
