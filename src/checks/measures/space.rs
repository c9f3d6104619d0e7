//! `space`: across the outside, between features and within them.

use crate::checks::edge_pairs::{Counts, Neighbourhood, PairSearch};
use crate::checks::hits::Hits;
use crate::deck::Comparison;
use crate::geometry::Layer;

pub(crate) fn find(
    search: PairSearch,
    layer: &Layer,
    comparison: Comparison,
    counts: Counts,
) -> Hits {
    let below = || {
        let around = Neighbourhood::new(search, [layer; 2]);
        // A feature is on its own net, so the first tells for all.
        let notches = (!layer.is_empty() && counts(0, 0)).then(|| around.pairs_within_features());
        around.pairs_between_features(counts).and(notches.unwrap_or_default())
    };
    let above = || Neighbourhood::new(search.for_maximum(), [layer; 2]).lone_features(true);
    Hits::beyond(comparison, below, above)
}
