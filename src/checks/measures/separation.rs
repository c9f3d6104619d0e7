//! `separation`: from the features of one layer to those of another.

use crate::checks::edge_pairs::{Neighbourhood, PairSearch};
use crate::checks::hits::Hits;
use crate::deck::Comparison;
use crate::geometry::Layer;

pub(crate) fn find(search: PairSearch, layers: [&Layer; 2], comparison: Comparison) -> Hits {
    // Of one layer taken twice, each feature's copy would hide all its pairs.
    let search = PairSearch { one_layer: std::ptr::eq(layers[0], layers[1]), ..search };
    Hits::beyond(
        comparison,
        || Neighbourhood::new(search, layers).pairs_between_features(),
        || Neighbourhood::new(search.for_maximum(), layers).lone_features(false),
    )
}
