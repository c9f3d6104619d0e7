//! GDSII in and out, and the hierarchy of cells. Depends on `geometry`; knows nothing of decks.
//!
//! Reading has three steps: `records` splits the bytes, `stream` finds cells and elements and
//! `chunk` tidies them for gds21, whose results `read` gathers into a [`Layout`].

mod cell;
mod chunk;
mod error;
mod flatten;
mod hierarchy;
mod nets;
mod read;
mod records;
mod rewrite;
mod search;
mod source;
mod stream;
mod unit;
mod write;

pub(crate) use cell::{Cell, CellId, Instance, Label};
pub(crate) use error::LayoutError;
pub(crate) use nets::{Nets, part_at};
pub(crate) use read::{Limits, Wanted};
pub(crate) use rewrite::{OwnedElement, rewrite};
pub(crate) use search::Occurrence;
pub(crate) use source::{open, read_whole};
pub(crate) use stream::ElementKind;
pub(crate) use unit::Unit;
pub(crate) use write::GdsWriter;

use crate::geometry::Shape;

/// The cells of a GDSII library, with the layers that were asked for.
#[derive(Debug)]
pub(crate) struct Layout {
    pub unit: Unit,
    /// In the order of the file.
    pub cells: Vec<Cell>,
    /// Every cell, children before their parents.
    pub bottom_up: Vec<CellId>,
    /// What each distinct ring of points encloses, with its first point at the origin.
    /// The numbering depends on the timing of threads, so nothing may be ordered by it.
    outlines: Vec<Vec<Shape>>,
    search: std::sync::OnceLock<search::Extents>,
    limits: Limits,
}

impl Layout {
    pub fn cell_ids(&self) -> std::ops::Range<CellId> {
        0..self.cells.len()
    }

    /// The cells that no other places.
    pub fn top_cells(&self) -> impl Iterator<Item = CellId> {
        self.cell_ids().filter(|&cell| self.cells[cell].is_top)
    }
}
