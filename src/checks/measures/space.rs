//! `space`: across the outside, between features and within them.

use crate::checks::edge_pairs::{Neighbourhood, PairSearch};
use crate::checks::hits::Hits;
use crate::deck::Comparison;
use crate::geometry::Layer;

pub(crate) fn find(search: PairSearch, layer: &Layer, comparison: Comparison) -> Hits {
    let below = || {
        let around = Neighbourhood::new(search, [layer; 2]);
        around.pairs_between_features().and(around.pairs_within_features())
    };
    let above = || Neighbourhood::new(search.for_maximum(), [layer; 2]).lone_features(true);
    Hits::beyond(comparison, below, above)
}
