//! An answer to a problem, and what is proved about it.

use std::sync::Arc;

use super::graph::Adjacency;
use super::{Cost, Node};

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

#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    /// By node. The lowest node of each connected part has the first colour.
    pub colours: Vec<bool>,
    /// The unsatisfied edges between nodes that are present, ascending.
    pub broken: Vec<u32>,
    /// The removals taken, ascending.
    pub removed: Vec<u32>,
    /// The exclusive paths on which fixed edges force more than one break, ascending.
    pub overruled: Vec<u32>,
    /// How many of `broken` have no fix.
    pub unfixable: u64,
    pub cost: Cost,
    /// No answer with at most `unfixable` edges without a fix costs less.
    pub lower_bound: Cost,
    /// Both `unfixable` and `cost` are proved the least.
    pub optimal: bool,
    /// Blocks outside the chosen method's reach, which went to the exact solver.
    pub handed_over: usize,
    /// The solver's neighbour lists, and of how many edges, so that explaining its answer need not make them again.
    pub(super) adjacency: Option<(Arc<Adjacency>, usize)>,
}

impl Solution {
    pub(crate) fn colour(&self, node: Node) -> Colour {
        Colour::new(self.colours[node as usize].into())
    }

    /// Gives the chosen nodes the other of two colours.
    pub(crate) fn swap_colours(&mut self, is_chosen: impl Fn(Node) -> bool) {
        self.colours.iter_mut().zip(0..).for_each(|(colour, node)| *colour ^= is_chosen(node));
    }
}
