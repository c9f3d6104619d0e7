//! An answer to a problem, and what is proved about it.

use std::sync::Arc;

use super::graph::Adjacency;
use super::{Colour, Cost, Node};

#[derive(Clone, Debug, Default)]
pub(crate) struct Solution {
    /// By node. With two colours, the lowest node of each connected part has the first colour.
    pub colours: Vec<Colour>,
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
        self.colours[node as usize]
    }

    /// Gives the chosen nodes the other of two colours.
    pub(crate) fn swap_colours(&mut self, is_chosen: impl Fn(Node) -> bool) {
        self.colours
            .iter_mut()
            .zip(0..)
            .for_each(|(colour, node)| *colour = colour.swapped_if(is_chosen(node)));
    }
}
