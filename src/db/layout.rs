//! The database: what is read, edited and written.

use std::sync::OnceLock;

use super::attributes::{Attributes, Opaque};
use super::cell::{Cell, CellId, Figure};
use super::extent::{self, Extent};
use super::format::Format;
use super::limits::Limits;
use super::outline::Outline;
use super::unit::Unit;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Placed, Rect};

/// The cells of a library, with the layers that were asked for.
#[derive(Debug)]
pub(crate) struct Layout {
    pub unit: Unit,
    /// In the order of the file.
    pub cells: Vec<Cell>,
    /// Every cell, children before their parents.
    pub bottom_up: Vec<CellId>,
    /// The numbering depends on the timing of threads, so nothing may be ordered by it.
    pub(super) outlines: Vec<Outline>,
    /// Those of the library, such as its name and dates.
    pub(super) attributes: Attributes,
    pub(super) opaque: Vec<Opaque>,
    /// That of the file, in which all that is opaque is spelled.
    pub(super) format: Format,
    pub(super) limits: Limits,
    /// Whether nothing of the file was left out.
    pub(super) is_whole: bool,
    pub(super) extents: OnceLock<Vec<Extent>>,
}

impl Layout {
    pub fn new(unit: Unit) -> Self {
        let (cells, bottom_up, outlines, attributes, opaque, limits, extents) = Default::default();
        Self {
            unit,
            cells,
            bottom_up,
            outlines,
            attributes,
            opaque,
            format: Format::Gdsii,
            limits,
            is_whole: true,
            extents,
        }
    }

    pub fn cell_ids(&self) -> std::ops::Range<CellId> {
        0..self.cells.len()
    }

    /// The cells that no other places.
    pub fn top_cells(&self) -> impl Iterator<Item = CellId> {
        self.cell_ids().filter(|&cell| self.cells[cell].is_top)
    }

    /// By cell, whether it is one of these or lies above one.
    pub fn with_ancestors(&self, cells: impl IntoIterator<Item = CellId>) -> Vec<bool> {
        let mut found = vec![false; self.cells.len()];
        cells.into_iter().for_each(|cell| found[cell] = true);
        for &cell in &self.bottom_up {
            found[cell] |= self.cells[cell].instances.iter().any(|child| found[child.cell]);
        }
        found
    }

    /// Of the shapes of the cell and of all below it, on every layer, loaded or not.
    /// Under placements at odd angles, it may be too large.
    pub fn bounds(&self, cell: CellId) -> Option<Rect> {
        self.extents()[cell].drawn
    }

    /// Those of the cell itself, and of none below it.
    pub fn own_shapes(&self, cell: CellId) -> impl Iterator<Item = (GdsLayer, Placed<'_>)> {
        let figures = self.cells[cell].all_figures();
        figures.flat_map(|(layer, figure)| self.shapes_of(figure).map(move |shape| (layer, shape)))
    }

    pub(super) fn shapes_of(&self, figure: &Figure) -> impl Iterator<Item = Placed<'_>> + use<'_> {
        self.outlines[figure.outline as usize].at(figure.at)
    }

    /// Built without waiting on other threads' work, since a report's threads call this inside their own.
    pub(super) fn extents(&self) -> &[Extent] {
        self.extents.get().unwrap_or_else(|| {
            let extents = extent::measure(&self.cells, &self.bottom_up, &self.outlines);
            self.extents.get_or_init(|| extents)
        })
    }
}
