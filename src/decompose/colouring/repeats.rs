//! Two polygons are one conflict, however many of their pieces are too near.

use super::graph::ConflictGraph;
use crate::colour::{Cost, Price, Solution, same_polygons};

impl ConflictGraph<'_> {
    /// The broken edges, ascending, for which another with a narrower gap is reported. Takes them out of the cost.
    pub(super) fn discount_repeats(&self, solution: &mut Solution) -> Vec<u32> {
        let price = |edge: u32| self.problem.edges[edge as usize].price;
        let mut repeats = Vec::new();
        for set in same_polygons(&self.problem, &solution.broken, solution.broken.iter().copied()) {
            let gap =
                |edge: u32| self.conflict(edge).map(|parts| self.narrowest_gap(parts).gap.rank());
            let shown =
                set.iter().filter(|&&it| price(it) == price(set[0])).min_by_key(|&&it| gap(it));
            repeats.extend(set.iter().filter(|&it| Some(it) != shown));
        }
        for &edge in &repeats {
            match price(edge) {
                Price::Fix(cost) => solution.cost -= Cost::from(cost),
                Price::NoFix | Price::Fixed => solution.unfixable -= 1,
            }
        }
        repeats.sort_unstable();
        repeats
    }
}
