//! The one problem that every kind of conflict graph becomes.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Colour, Colours};

pub(crate) type Node = u32;
pub(crate) type Cost = u64;

/// What it takes to leave an edge unsatisfied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Price {
    /// Its cheapest remedy costs this much, at least 1.
    Fix(u32),
    /// Nothing resolves it. The number of these is minimised before the cost.
    NoFix,
    /// It always holds. The `Fixed` edges of a problem never contradict each other.
    Fixed,
}

/// Asks that two nodes differ in colour, or agree. Parallel edges and loops are allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge<P = Price> {
    pub a: Node,
    pub b: Node,
    pub differ: bool,
    pub price: P,
}

/// The option to take nodes out of the graph, with their edges, at a price.
/// Two share no node, unless they take the very same nodes, leave none, and one excludes no other.
/// At most one of those is taken.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Removal {
    pub nodes: Vec<Node>,
    /// Nodes that exist only when the removal is taken, such as the via pads of a moved wire.
    pub leaves: Vec<Node>,
    pub cost: u32,
}

/// A path of which at most one edge may break. Its nodes are all taken by one removal, or by none.
#[derive(Clone, Debug)]
pub(crate) struct ExclusivePath {
    pub ends: [Node; 2],
    /// In any order.
    pub edges: SmallVec<[u32; 4]>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    pub colours: Colours,
    pub nodes: usize,
    pub edges: Vec<Edge>,
    /// A run of edges comes from the anchors' node, the first of them with this index. Each asks for
    /// one colour at its end `b`; with two colours, its sign says the same.
    pub anchors: (u32, Vec<Colour>),
    /// The edges that stand for stitches or splits. With them and the removals, the answer is no dearer than without.
    pub cuts: Range<u32>,
    /// Pieces were joined into nodes, so edges may repeat even if no cut is left.
    pub has_held_cuts: bool,
    /// By edge within one feature, the notch that it stands for. The solver makes nothing of it.
    pub notches: FxHashMap<u32, u32>,
    pub removals: Vec<Removal>,
    /// Pairs of indices into `removals` that may not both be taken. One that is paired with itself is never taken.
    pub exclusions: Vec<(u32, u32)>,
    pub exclusive_paths: Vec<ExclusivePath>,
}

impl Problem {
    /// How many of the edges have no fix, and the cost of the others.
    pub(crate) fn price_of(&self, edges: impl Iterator<Item = u32>) -> (u64, Cost) {
        edges.fold((0, 0), |(count, cost), edge| match self.edges[edge as usize].price {
            Price::Fix(price) => (count, cost + Cost::from(price)),
            Price::NoFix | Price::Fixed => (count + 1, cost),
        })
    }

    /// The colour that an anchor's edge asks for.
    pub(crate) fn dictated(&self, edge: u32) -> Option<Colour> {
        self.anchors.1.get(edge.checked_sub(self.anchors.0)? as usize).copied()
    }
}
