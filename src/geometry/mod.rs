//! Exact integer geometry in database units. Knows nothing of decks or files.
//!
//! A [`Shape`] is one connected polygon. A [`Region`] is a few of them, for local work. A [`Layer`]
//! is a whole chip's worth: each distinct shape is stored once and placed many times, so work on a
//! shape is shared by its repeats whether the input was hierarchical or flat.
//!
//! To find what is near: `near_pairs` pairs up whole lists of boxes and keeps nothing, a
//! [`RectIndex`] answers for one window at a time, and a `BoxTree` does so for slanted pieces, and
//! where that is asked millions of times.

mod arrangements;
mod bands;
mod batches;
mod boolean;
mod box_tree;
mod clip;
mod convex;
mod distance;
mod edge;
mod edge_layer;
mod lanes;
mod layer;
mod merge;
mod near_pairs;
mod nearness;
mod operators;
mod orientation;
mod piles;
mod point;
mod rect;
mod rect_index;
mod region;
mod rings;
mod runs;
mod scanline;
mod shape;
mod sizing;
mod sparse;
mod strip;
#[cfg(test)]
pub(crate) mod tests;
mod transform;

pub(crate) use crate::partition::{Features, Groups};
pub(crate) use batches::{Batches, places_in_runs};
pub(crate) use boolean::Boolean;
pub(crate) use distance::{Distance, Length};
pub(crate) use edge::Edge;
pub(crate) use edge_layer::EdgeLayer;
pub(crate) use layer::{Layer, LayerBuilder, Part};
pub(crate) use near_pairs::{near_pairs, near_pairs_between};
pub(crate) use nearness::Gap;
pub(crate) use orientation::Orientation;
pub(crate) use point::Point;
pub(crate) use rect::Rect;
pub(crate) use rect_index::{Found, LazyIndex, RectIndex};
pub(crate) use region::Region;
pub(crate) use runs::Runs;
pub(crate) use shape::{Placed, Shape};
pub(crate) use strip::{Direction, Strip};
pub(crate) use transform::Transform;
