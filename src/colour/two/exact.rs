//! The exact methods: reduce, then eliminate what is narrow or match what is planar.

use super::dual::Dual;
use super::eliminate::eliminate;
use super::matching::least_join;
use super::network::{Answer, Network, State, Weight};
use super::order::Order;
use super::reduce::Reducer;
use crate::colour::graph::Forest;

/// Elimination with tables up to this size is quicker than a matching.
const SMALL_TABLE: u64 = 1 << 8;
/// A kernel of more links is seldom that narrow, and finding out takes as long as the matching.
const SELDOM_NARROW: usize = 1 << 14;
/// No effort buys a larger table or more entries in all, which keeps memory in bounds.
const LARGEST_TABLE: u64 = 1 << 24;
const MOST_ENTRIES: u64 = 1 << 30;

/// The arcs that a matching may look at with no effort, which is ample unless large blossoms change trees often.
const MATCHING_PER_LINK: u64 = 1 << 9;

#[derive(Default)]
pub(crate) struct Exact {
    reducer: Reducer,
}

impl Exact {
    /// The optimum of a network that is planar, or narrow, unless it takes much more than so many table entries.
    pub(crate) fn solve(&mut self, network: &Network, work: u64) -> Option<Vec<State>> {
        let kernel = self.reducer.reduce(network);
        if kernel.variables.is_empty() {
            return Some(self.reducer.expand(&[]));
        }
        let eliminated = |largest, work| {
            Order::new(&kernel, largest, work).map(|order| eliminate(&kernel, &order))
        };
        let arcs = work.saturating_add(MATCHING_PER_LINK * kernel.links.len() as u64);
        let matched = || colours_breaking(&kernel, &least_join(&Dual::of(&kernel)?, arcs)?);
        let narrow = || eliminated(SMALL_TABLE, u64::MAX);
        let is_large = kernel.links.len() > SELDOM_NARROW;
        let states = if is_large { matched().or_else(narrow) } else { narrow().or_else(matched) };
        let states =
            states.or_else(|| eliminated(LARGEST_TABLE.min(work), MOST_ENTRIES.min(work)))?;
        Some(self.reducer.expand(&states))
    }

    /// Leaves the kernel to a method that may end with a gap, or decline it.
    pub(crate) fn through_kernel(
        &mut self,
        network: &Network,
        solve: impl FnOnce(&Network) -> Option<(Vec<State>, Weight)>,
    ) -> Option<Answer> {
        let (states, gap) = solve(&self.reducer.reduce(network))?;
        let states = self.reducer.expand(&states);
        Some(Answer {
            bound: network.cost(&states).saturating_sub(gap / self.reducer.scale),
            states,
        })
    }

    /// The optimum by elimination alone, and how many table entries it took, if no more than `work`.
    pub(crate) fn eliminate(&mut self, network: &Network, work: u64) -> Option<(Vec<State>, u64)> {
        let kernel = self.reducer.reduce(network);
        let order = Order::new(&kernel, LARGEST_TABLE.min(work), MOST_ENTRIES.min(work))?;
        Some((self.reducer.expand(&eliminate(&kernel, &order)), order.work))
    }
}

/// The colours that break the marked links, and no other. None if there are no such colours.
fn colours_breaking(network: &Network, is_broken: &[bool]) -> Option<Vec<State>> {
    let links = network.links.iter().zip(is_broken);
    let mut edges =
        links.map(|(it, is_broken)| (it.a, it.b, it.table.prefers_differ() ^ is_broken));
    let colours = Forest::new(network.variables.len(), edges.clone()).colours;
    let holds = edges.all(|(a, b, differ)| colours[a as usize] ^ colours[b as usize] == differ);
    holds.then(|| colours.into_iter().map(State::from).collect())
}
