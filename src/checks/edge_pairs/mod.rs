//! Pairs of edges that face each other too near: what every distance measure looks for.
//! `relation` decides for two edges, `search` for two shapes, and `neighbours` for whole layers.

mod facing;
mod inset;
mod loose;
mod neighbours;
mod pair;
mod parallel_run;
mod relation;
mod search;
mod segment;
#[cfg(test)]
mod tests;
mod wide_edges;

pub(crate) use facing::Facing;
pub(super) use inset::{Inset, InsetEdge, depth_for};
pub(super) use neighbours::{Counts, Neighbourhood, Visitor};
pub(super) use pair::EdgePair;
pub(super) use relation::{EdgeRelation, is_rounded_right_angle};
pub(super) use search::{PairSearch, Side};
pub(super) use segment::{Segment, clusters, cosine};
