//! What each layer of an exported layout holds.

use crate::deck::{LayerId, Rule};
use crate::gds_layer::GdsLayer;

#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    Layer(LayerId),
    /// The box of each error and warning.
    Violations(&'a Rule),
}

pub(crate) struct Exported<'a> {
    pub content: Content<'a>,
    pub number: GdsLayer,
    /// Over all cells.
    pub shapes: usize,
}
