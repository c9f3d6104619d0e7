//! Exclusive paths as penalty edges.
//!
//! Each path adds an odd cycle: its edges once more, and one that closes it. With one break on the path or none,
//! exactly one penalty edge breaks; with more, three or more do. So at any weight of these edges a bound holds,
//! less what must be paid, and at a weight above all else together the optimum keeps every path that it can.

use std::borrow::Cow;

use crate::colour::two::{ABSENT, Answer, Block, FORBIDDEN, HEAVIEST, State, Weight};
use crate::colour::{Edge, Price, Problem};

/// The problem's edges and then the penalty edges, which have no price of their own, and the path of each of those.
pub(super) fn with_penalty_edges(problem: &Problem) -> (Cow<'_, [Edge]>, Vec<u32>) {
    let count: usize = problem.exclusive_paths.iter().map(|path| path.edges.len() + 1).sum();
    if count == 0 {
        return (Cow::Borrowed(&problem.edges), Vec::new());
    }
    let (mut edges, mut paths) = (Vec::with_capacity(problem.edges.len() + count), Vec::new());
    edges.extend_from_slice(&problem.edges);
    for (path, index) in problem.exclusive_paths.iter().zip(0..) {
        let ([a, b], price) = (path.ends, Price::Fix(0));
        let copies = path.edges.iter().map(|&edge| Edge { price, ..problem.edges[edge as usize] });
        let differ = copies.clone().fold(true, |differ, edge| differ ^ edge.differ);
        edges.extend(copies.chain([Edge { a, b, differ, price }]));
        paths.resize(edges.len() - problem.edges.len(), index);
    }
    (edges.into(), paths)
}

/// The penalty edges of one block.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Penalties {
    edges: Vec<u32>,
    /// An offer for each cycle that it would take away, and that it must therefore pay for.
    offers: Vec<u32>,
    /// How many every answer pays.
    least: u64,
    weight: Weight,
}

impl Penalties {
    /// From the path and the block's edge of each. Fixed edges may pinch a cycle into several, of which some are even.
    pub(super) fn load(&mut self, block: &Block, listed: &mut [(u32, u32)]) {
        self.edges.clear();
        self.offers.clear();
        (self.least, self.weight) = (0, 0);
        listed.sort_unstable();
        self.edges.extend(listed.iter().map(|&(_, edge)| edge));
        for cycle in listed.chunk_by(|a, b| a.0 == b.0) {
            if cycle.iter().fold(false, |odd, &(_, edge)| odd ^ block.edges[edge as usize].differ) {
                let role = block.roles[block.edges[cycle[0].1 as usize].a as usize];
                self.offers.extend(role.map(|role| role.removal));
                self.least += 1;
            }
        }
    }

    /// The weight of the block's dearest edge, and one that no saving outweighs, unless sums would overflow.
    /// Asked before any weight is set.
    pub(super) fn weights(&self, block: &Block) -> [Weight; 2] {
        let Some(room) = HEAVIEST.checked_div(self.edges.len() as u64) else { return [0; 2] };
        let prices = block.edges.iter().map(|edge| edge.price).filter(|&it| it != FORBIDDEN);
        let offers = block.offers.iter().map(|offer| offer.cost);
        let strict = prices.clone().chain(offers).sum::<Weight>() + 1;
        [prices.fold(1, Weight::max), strict].map(|weight| weight.min(room))
    }

    pub(super) fn set_weight(&mut self, block: &mut Block, weight: Weight) {
        self.edges.iter().for_each(|&edge| block.edges[edge as usize].price = weight);
        for &offer in &self.offers {
            let cost = &mut block.offers[offer as usize].cost;
            *cost = *cost - self.weight + weight;
        }
        self.weight = weight;
    }

    /// How many more the states pay than they must: none, unless they break a path twice.
    pub(super) fn excess(&self, block: &Block, states: &[State]) -> u64 {
        let broken = self.edges.iter().map(|&edge| block.edges[edge as usize]).filter(|edge| {
            let (a, b) = (states[edge.a as usize], states[edge.b as usize]);
            a != ABSENT && b != ABSENT && (a != b) != edge.differ
        });
        let offers = self.offers.iter().map(|&offer| &block.offers[offer as usize]);
        (broken.count() + offers.filter(|it| block.is_taken(it, states)).count()) as u64
            - self.least
    }

    /// The answer with a bound on the block's own weights, which holds for those with no more excess.
    pub(super) fn deducted(&self, block: &Block, Answer { states, bound }: Answer) -> Answer {
        let paid = (self.least + self.excess(block, &states)) * self.weight;
        Answer { states, bound: bound.saturating_sub(paid) }
    }
}
