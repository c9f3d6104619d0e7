//! What differs from one kind of conflict graph to the next.

use super::colouring::{Coloured, ConflictGraph};
use super::cuts::Cuts;
use crate::deck::Colouring;
use crate::engine::{Context, PassError, Reach, Settings};
use crate::findings::Mask;
use crate::geometry::Point;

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

    /// For a process whose masks can have errors that the colours do not show.
    fn finish(&mut self, _: &mut Coloured<'a>) {}

    fn masks(&self, coloured: &Coloured) -> Vec<Mask>;

    /// What a certificate calls a part, if not by the least corner of its feature.
    fn name_of(&self, _: &Coloured, _part: u32) -> Option<Point> {
        None
    }

    /// The stitches or splits among the graph's edges.
    fn cuts(&self) -> Option<&Cuts<'a>>;
}
