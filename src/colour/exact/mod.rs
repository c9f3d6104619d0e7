//! The exact methods: reduce, then eliminate what is narrow or match what is planar.

mod eliminate;
mod order;
mod reduce;
mod shrinking;

use super::network::{Answer, Network, State, Weight};
use super::planar::{Dual, colours_breaking};
use eliminate::eliminate;
use order::Order;
use reduce::Reducer;

/// Elimination with tables up to this size is quicker than a matching.
const SMALL_TABLE: u64 = 1 << 8;
/// No effort buys a larger table or more entries in all, which keeps memory in bounds.
const LARGEST_TABLE: u64 = 1 << 24;
const MOST_ENTRIES: u64 = 1 << 30;

/// The work that a matching may take at no effort, which is ample unless its blossoms nest deeply.
const MATCHING_PER_LINK: u64 = 1 << 10;

#[derive(Default)]
pub(super) struct Exact {
    reducer: Reducer,
}

impl Exact {
    /// The optimum of a network that is planar, or narrow, unless it takes much more than so many table entries.
    pub(super) fn solve(&mut self, network: &Network, work: u64) -> Option<Vec<State>> {
        let kernel = self.reducer.reduce(network);
        if kernel.variables.is_empty() {
            return Some(self.reducer.expand(&[]));
        }
        let eliminated = |largest, work| {
            Order::new(&kernel, largest, work).map(|order| eliminate(&kernel, &order))
        };
        let matching_work =
            work.saturating_mul(4).saturating_add(MATCHING_PER_LINK * kernel.links.len() as u64);
        let matched = || colours_breaking(&kernel, &Dual::new(&kernel)?.join(matching_work)?);
        let states = eliminated(SMALL_TABLE, u64::MAX)
            .or_else(matched)
            .or_else(|| eliminated(LARGEST_TABLE.min(work), MOST_ENTRIES.min(work)))?;
        Some(self.reducer.expand(&states))
    }

    /// Leaves the kernel to a method that may end with a gap, or decline it.
    pub(super) fn through_kernel(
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
    pub(super) fn eliminate(&mut self, network: &Network, work: u64) -> Option<(Vec<State>, u64)> {
        let kernel = self.reducer.reduce(network);
        let order = Order::new(&kernel, LARGEST_TABLE.min(work), MOST_ENTRIES.min(work))?;
        Some((self.reducer.expand(&eliminate(&kernel, &order)), order.work))
    }
}
