//! What differs from one kind of conflict graph to the next.

use super::colouring::{Coloured, ConflictGraph};
use super::cuts::Cuts;
use crate::deck::Colouring;
use crate::engine::{Context, PassError, Reach, Settings};
use crate::findings::Mask;

/// A value holds what the process needs, beyond the colours, to draw its masks.
pub(super) trait Process<'a>: Send + Sync {
    type Settings
    where
        Self: Sized;

    /// Layer moves aside.
    fn reach(
        settings: Settings,
        colouring: &Colouring,
        deck: &Self::Settings,
    ) -> Result<Reach, PassError>
    where
        Self: Sized;

    /// Fills an empty graph from the layer's features.
    fn build(
        context: &Context<'a, '_>,
        graph: &mut ConflictGraph<'a>,
        deck: &'a Self::Settings,
    ) -> Result<Self, PassError>
    where
        Self: Sized;

    fn masks(&self, coloured: &Coloured) -> Vec<Mask>;

    /// The stitches or splits among the graph's edges.
    fn cuts(&self) -> Option<&Cuts<'a>>;
}
