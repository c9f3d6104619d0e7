//! `area`: of each feature, less its holes.

use crate::checks::hits::{Hit, Hits};
use crate::deck::{Comparison, Exact};
use crate::geometry::Layer;

/// `limit` is in square database units.
pub(crate) fn find(layer: &Layer, comparison: Comparison, limit: Exact) -> Hits {
    Hits::per_shape(layer, |shape| {
        let area = Exact::new_raw(shape.twice_area(), 2);
        let hit = Hit::measured(shape.bounds(), shape.twice_area() as f64 / 2.0);
        Vec::from_iter((!comparison.allows(area.cmp(&limit))).then_some(hit))
    })
}
