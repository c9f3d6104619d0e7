//! `separation` and `overlap`: from the features of one layer to those of another.

use crate::checks::edge_pairs::{Counts, Neighbourhood, PairSearch};
use crate::checks::hits::Hits;
use crate::deck::Comparison;
use crate::geometry::Layer;

pub(crate) fn find(
    search: PairSearch,
    layers: [&Layer; 2],
    comparison: Comparison,
    counts: Counts,
) -> Hits {
    Hits::beyond(
        comparison,
        || Neighbourhood::new(search, layers).pairs_between_features(counts),
        || Neighbourhood::new(search.for_maximum(), layers).lone_features(false),
    )
}
