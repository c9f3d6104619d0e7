//! Neighbourhoods of a network, as large as can be solved exactly with a set amount of work.

use crate::colour::Node;
use crate::colour::graph::Adjacency;
use crate::colour::two::{Exact, Network, State};

/// A variable with more links is in no window but its own.
const HUB: usize = 500;
/// Describing, reducing and ordering a link takes about as long as this many table entries.
const WORK_PER_LINK: u64 = 200;
const OUTSIDE: Node = Node::MAX;

pub(super) struct Window<'a> {
    pub adjacency: &'a Adjacency,
    /// Nearest to the seed first.
    pub nodes: Vec<Node>,
    places: Vec<Node>,
    /// How many nodes the next one is to have.
    size: usize,
    entries_per_link: u64,
    exact: Exact,
    pub work: u64,
}

impl<'a> Window<'a> {
    pub(super) fn new(adjacency: &'a Adjacency) -> Self {
        let places = vec![OUTSIDE; adjacency.nodes()];
        Self {
            adjacency,
            nodes: Vec::new(),
            places,
            size: 16,
            entries_per_link: 64,
            exact: Exact::default(),
            work: 0,
        }
    }

    /// Lets later windows take more work, as long as one stays well within so much.
    pub(super) fn enlarge(&mut self, work: u64) {
        if self.entries_per_link * 8 * self.size as u64 <= work {
            self.entries_per_link += self.entries_per_link / 2;
        }
    }

    pub(super) fn place(&self, node: Node) -> Option<Node> {
        Some(self.places[node as usize]).filter(|&place| place != OUTSIDE)
    }

    /// The inner half, round which there is little point in trying another window.
    pub(super) fn core(&self) -> &[Node] {
        &self.nodes[..self.nodes.len().div_ceil(2)]
    }

    /// Moves to the free nodes round the seed, and solves the network that `describe` makes of them.
    pub(super) fn solve(
        &mut self,
        seed: Node,
        free: impl Fn(Node) -> bool,
        mut describe: impl FnMut(&Self) -> Network,
    ) -> (Network, Vec<State>) {
        loop {
            self.grow(seed, &free);
            let network = describe(self);
            let budget = self.entries_per_link * (network.links.len() as u64 + 1);
            self.work += WORK_PER_LINK * network.links.len() as u64;
            // A lone node always reduces to nothing, so this ends.
            let Some((states, entries)) = self.exact.eliminate(&network, budget) else {
                self.size = self.nodes.len() * 2 / 3;
                continue;
            };
            self.work += entries;
            if entries < budget / 4 && self.nodes.len() >= self.size {
                self.size += self.size / 6 + 1;
            }
            return (network, states);
        }
    }

    fn grow(&mut self, seed: Node, free: impl Fn(Node) -> bool) {
        self.nodes.drain(..).for_each(|node| self.places[node as usize] = OUTSIDE);
        self.nodes.push(seed);
        self.places[seed as usize] = 0;
        let mut next = 0;
        while let Some(&node) = self.nodes.get(next) {
            next += 1;
            for arc in self.adjacency.of(node) {
                if self.nodes.len() >= self.size {
                    return;
                }
                if self.place(arc.to).is_none()
                    && free(arc.to)
                    && self.adjacency.of(arc.to).len() <= HUB
                {
                    self.places[arc.to as usize] = self.nodes.len() as Node;
                    self.nodes.push(arc.to);
                }
            }
        }
    }
}
