//! A waiver of an odd cycle holds at whichever of the cycle's gaps the solver gives up.

use petgraph::algo::maximum_matching;
use petgraph::graphmap::UnGraphMap;

use crate::geometry::Point;

/// A waiver, and the origin of the placement in which it is used.
pub(super) type Use = (usize, Point);

/// Gives as many violations as can be a waiver, each to one, so that no new error hides behind an
/// old one. `wishes` holds the violations with the uses that would suit them.
pub(super) fn shared_out(wishes: impl Iterator<Item = (usize, Use)>) -> Vec<(usize, usize)> {
    let graph = UnGraphMap::<Result<usize, Use>, ()>::from_edges(
        wishes.map(|(index, it)| (Ok(index), Err(it))),
    );
    let matching = maximum_matching(&graph);
    let pair =
        |(a, b): (Result<usize, Use>, Result<usize, Use>)| Some((a.or(b).ok()?, a.and(b).err()?.0));
    matching.edges().filter_map(pair).collect()
}
