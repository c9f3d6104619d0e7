//! The one problem that every kind of conflict graph becomes.

use std::sync::Arc;

use super::adjacency::Adjacency;

pub(crate) type Node = u32;
pub(crate) type Cost = u64;

/// A mask or a phase, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Colour(u8);

impl Colour {
    pub(crate) const FIRST: Self = Self(0);
    pub(crate) const SECOND: Self = Self(1);

    pub(crate) fn new(index: usize) -> Self {
        Self(index as u8)
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    /// The other of two colours, if `swap`.
    pub(crate) fn swapped_if(self, swap: bool) -> Self {
        Self(self.0 ^ u8::from(swap))
    }
}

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
pub(crate) struct Edge {
    pub a: Node,
    pub b: Node,
    pub differ: bool,
    pub price: Price,
}

/// The option to take nodes out of the graph, with their edges, at a price.
/// A node belongs to one removal at most.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Removal {
    pub nodes: Vec<Node>,
    /// Nodes that exist only when the removal is taken, such as the via pads of a moved wire.
    pub leaves: Vec<Node>,
    pub cost: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Problem {
    pub nodes: usize,
    pub edges: Vec<Edge>,
    pub removals: Vec<Removal>,
    /// Pairs of indices into `removals` that may not both be taken.
    pub exclusions: Vec<(u32, u32)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    /// By node. The lowest node of each connected part has the colour `false`.
    pub colours: Vec<bool>,
    /// The unsatisfied edges between nodes that are present, ascending.
    pub broken: Vec<u32>,
    /// The removals taken, ascending.
    pub removed: Vec<u32>,
    /// How many of `broken` have no fix.
    pub unfixable: u64,
    pub cost: Cost,
    /// No answer with at most `unfixable` edges without a fix costs less.
    pub lower_bound: Cost,
    /// Both `unfixable` and `cost` are proved the least.
    pub optimal: bool,
    /// Blocks outside the chosen method's reach, which went to the exact solver.
    pub handed_over: usize,
    pub lists: Lists,
}

/// The neighbour lists that the solver made, and of how many edges, so that explaining its answer
/// need not make them again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists(pub(super) Option<(Arc<Adjacency>, usize)>);

impl Solution {
    pub(crate) fn colour(&self, node: Node) -> Colour {
        Colour::new(self.colours[node as usize].into())
    }

    /// Gives the chosen nodes the other of two colours.
    pub(crate) fn swap_colours(&mut self, is_chosen: impl Fn(Node) -> bool) {
        self.colours.iter_mut().zip(0..).for_each(|(colour, node)| *colour ^= is_chosen(node));
    }

    /// Forgets the edges from this one on, and returns how many of them were broken. Costs stay as they are.
    pub(crate) fn truncate(&mut self, edges: usize) -> usize {
        if let Some((adjacency, count)) = &mut self.lists.0 {
            Arc::make_mut(adjacency).truncate(edges);
            *count = edges;
        }
        let kept = self.broken.partition_point(|&edge| (edge as usize) < edges);
        self.broken.split_off(kept).len()
    }
}
