//! `count`: the number of features.

use crate::checks::hits::{Flaw, Hit, Hits};
use crate::deck::{Comparison, Exact};
use crate::geometry::Layer;

/// Where none is allowed, each feature is a violation; otherwise the count is one.
pub(crate) fn find(layer: &Layer, comparison: Comparison, limit: Exact) -> Hits {
    if comparison.allows(Exact::from(layer.len() as i128).cmp(&limit)) {
        Hits::default()
    } else if limit == Exact::ZERO {
        Hits::per_shape(layer, |shape| vec![Hit { at: shape.bounds(), flaw: Flaw::Present }])
    } else {
        Hits::of([Hit::measured(layer.bounds().unwrap_or_default(), layer.len() as f64)])
    }
}
