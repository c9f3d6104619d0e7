//! What rules run on: a cell of a file, a repair in the making, or two cells side by side.

use crate::db::{CellId, Layout, LayoutError};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Layer, Point, Rect};

pub(crate) trait Artwork {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError>;

    /// The layers that may hold shapes.
    fn layers(&self) -> Vec<GdsLayer>;

    /// Where the labels lie, on any datatype of the layer.
    fn label_places(&self, layer: u16) -> Result<Vec<Point>, LayoutError>;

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

    fn label_places(&self, layer: u16) -> Result<Vec<Point>, LayoutError> {
        Ok(self.0.flat_labels(self.1, layer)?.iter().map(|label| label.at).collect())
    }

    fn bounds(&self) -> Result<Option<Rect>, LayoutError> {
        Ok(self.0.bounds(self.1))
    }
}
