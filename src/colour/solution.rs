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

/// How many colours there are, from two to four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colours(u8);

impl Default for Colours {
    fn default() -> Self {
        Self(2)
    }
}

impl Colours {
    pub(crate) fn new(count: usize) -> Self {
        Self(count as u8)
    }

    pub(crate) fn count(self) -> usize {
        self.0.into()
    }

    pub(crate) fn are_many(self) -> bool {
        self.0 > 2
    }

    /// Every way to rename them, first the one that changes nothing.
    pub(crate) fn orders(self) -> Vec<Vec<Colour>> {
        let longer = |orders: Vec<Vec<Colour>>, _| {
            let with_next = |order: &Vec<Colour>| {
                let unused = (0..self.0).map(Colour).filter(|it| !order.contains(it));
                Vec::from_iter(unused.map(|next| [&order[..], &[next]].concat()))
            };
            orders.iter().flat_map(with_next).collect()
        };
        (0..self.0).fold(vec![Vec::new()], longer)
    }
}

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
