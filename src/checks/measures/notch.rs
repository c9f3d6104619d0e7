//! `notch`: across the outside, within one feature.

use crate::checks::edge_pairs::PairSearch;
use crate::checks::hits::Hits;
use crate::geometry::Layer;

pub(crate) fn find(search: PairSearch, layer: &Layer) -> Hits {
    Hits::per_shape(layer, |shape| search.hits_within(shape))
}
