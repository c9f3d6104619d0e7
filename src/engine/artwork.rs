//! What rules run on: a cell of a file, a repair in the making, or two cells side by side.

use crate::db::{CellId, Label, Layout, LayoutError};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, Rect};

pub(crate) trait Artwork {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError>;

    /// The layers that may hold shapes.
    fn layers(&self) -> Vec<GdsLayer>;

    /// On any datatype of the layer.
    fn labels(&self, layer: u16) -> Result<Vec<Label>, LayoutError>;

    /// Of the shapes on every layer, read by the deck or not.
    fn bounds(&self) -> Result<Option<Rect>, LayoutError> {
        let mut bounds = Vec::new();
        for layer in self.layers() {
            bounds.extend(self.shapes(layer.into())?.bounds());
        }
        Ok(bounds.into_iter().reduce(Rect::hull))
    }
}

impl Artwork for (&Layout, CellId) {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError> {
        self.0.flatten(self.1, selector)
    }

    fn layers(&self) -> Vec<GdsLayer> {
        self.0.cells[self.1].layers().collect()
    }

    fn labels(&self, layer: u16) -> Result<Vec<Label>, LayoutError> {
        self.0.flat_labels(self.1, layer)
    }

    fn bounds(&self) -> Result<Option<Rect>, LayoutError> {
        Ok(self.0.bounds(self.1))
    }
}
