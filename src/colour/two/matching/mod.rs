//! The cheapest edges that pair up the odd faces of a dual graph: a least T-join, by Edmonds' blossom
//! algorithm on regions that grow in the graph itself. Nothing here recurses.

pub(in crate::colour) mod moats;
mod queue;
mod regions;
mod trees;

use super::dual::Dual;
use moats::Moats;
use trees::Trees;

/// By edge, whether it is in the join, and the moats that should prove it the least. Neither is checked yet.
/// None if there is no join, or if finding it looks at more than so many arcs.
pub(in crate::colour) fn unchecked_join(dual: &Dual, work: u64) -> Option<(Vec<bool>, Moats)> {
    Trees::new(dual)?.solve(work)
}

/// The same join, once its moats have proved it the least.
pub(in crate::colour) fn least_join(dual: &Dual, work: u64) -> Option<Vec<bool>> {
    let (join, moats) = unchecked_join(dual, work)?;
    let is_proved = moats.prove(dual, &join);
    debug_assert!(is_proved, "the matching is not proved by its dual solution");
    is_proved.then_some(join)
}
