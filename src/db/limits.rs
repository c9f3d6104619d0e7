//! How much of a file is read.

use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::Rect;

/// The coordinates that GDSII can hold, and for which the geometry is exact.
pub(super) const PLANE: Rect =
    Rect::new(i32::MIN as i64, i32::MIN as i64, i32::MAX as i64, i32::MAX as i64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Of the file, uncompressed.
    pub bytes: u64,
    /// On the layers loaded: in the file, and in any one cell once flattened.
    pub shapes: u64,
}

impl Limits {
    /// Parts are numbered in 32 bits, two layers at a time.
    pub const MOST_SHAPES: u64 = 2_000_000_000;
}

impl Default for Limits {
    fn default() -> Self {
        Self { bytes: 16_000_000_000, shapes: 200_000_000 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Wanted {
    /// Everything, so that the layout can be written back.
    All,
    /// The geometry of these layers, and the labels of their numbers.
    Only(Vec<LayerSelector>),
}

impl Wanted {
    pub(super) fn takes(&self, layer: GdsLayer, is_label: bool) -> bool {
        let Self::Only(layers) = self else { return true };
        layers.iter().any(|wanted| wanted.matches(layer) || is_label && wanted.layer == layer.layer)
    }
}
