//! Masks that a run is given.

use rustc_hash::FxHashMap;

use crate::db::{CellId, Layout, LayoutError};
use crate::findings::Certificate;
use crate::gds_layer::GdsLayer;
use crate::geometry::Layer;

#[derive(Clone, Copy, Default)]
pub(crate) enum Given<'a> {
    #[default]
    Nothing,
    /// Their colours are to be kept where that costs nothing.
    Earlier(&'a MaskFile),
    /// They are to be judged, and none made.
    Written(&'a MaskFile, Option<&'a Certificate>),
}

/// A layout whose cells hold the masks of their namesakes.
pub(crate) struct MaskFile {
    layout: Layout,
    cells: FxHashMap<String, CellId>,
}

impl MaskFile {
    pub fn new(layout: Layout) -> Self {
        Self { cells: layout.cells.iter().map(|cell| cell.name.clone()).zip(0..).collect(), layout }
    }

    pub fn has(&self, cell: &str) -> bool {
        self.cells.contains_key(cell)
    }

    pub fn shapes(&self, cell: &str, layer: GdsLayer) -> Result<Layer, LayoutError> {
        self.cells
            .get(cell)
            .map_or(Ok(Layer::default()), |&id| self.layout.flatten(id, layer.into()))
    }
}
