//! The outcome of colouring a conflict graph.

use std::sync::Arc;

use super::Proof;
use crate::gds_layer::GdsLayer;
use crate::geometry::{Layer, Point, Rect};

/// The kinds of fix, in the order of [`GraphSummary::fixes`].
pub(crate) const FIX_KINDS: [&str; 5] = ["space", "widen", "split", "stitch", "layer-move"];

#[derive(Clone, Debug, Default)]
pub(crate) struct GraphSummary {
    pub features: usize,
    pub conflicts: usize,
    pub cost: f64,
    pub lower_bound: f64,
    pub optimal: bool,
    pub unresolved: usize,
    pub fixes: [usize; 5],
    pub solver: &'static str,
    /// Blocks outside that solver's reach, which were solved exactly.
    pub handed_over: usize,
    /// Each mask's fraction of their joint area, when the deck balances them.
    pub shares: Option<Vec<f64>>,
}

/// What to call a mask, by its index.
pub(crate) const ORDINALS: [&str; 4] = ["first", "second", "third", "fourth"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MaskRole {
    /// By its index. As phases, 0 is 0 degrees and 1 is 180.
    Colour(usize),
    /// A partial shifter of this many degrees.
    Step(u8),
    Trim,
}

impl MaskRole {
    /// The partial shifters of a split, in the order that a graph writes them.
    pub const STEPS: [Self; 2] = [Self::Step(60), Self::Step(120)];
}

#[derive(Clone)]
pub(crate) struct Mask {
    pub role: MaskRole,
    pub number: GdsLayer,
    pub layer: Arc<Layer>,
}

/// An edge of the conflict graph, for pictures.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// A point in each of the two shapes, close to the gap.
    pub ends: [Point; 2],
    pub broken: bool,
}

/// Builds masks and pictures on demand.
pub(crate) trait Decomposition: Send + Sync {
    fn masks(&self) -> Vec<Mask>;

    /// Of the lower bound. `None` for masks that were only judged.
    fn proof(&self) -> Option<Proof>;

    /// The other places at which the two features of this gap are too near.
    fn gaps_like(&self, gap: Rect) -> Vec<Rect>;

    /// The conflicts for whose rough place `wanted` holds.
    fn links(&self, wanted: &(dyn Fn(Rect) -> bool + Sync)) -> Vec<Link>;
}
