//! `angle`: of each corner, on its sharper side.

use crate::checks::hits::{Hit, Hits};
use crate::deck::{Comparison, Exact};
use crate::geometry::{Layer, Rect};

pub(crate) fn find(layer: &Layer, comparison: Comparison, limit: Exact) -> Hits {
    let limit = *limit.numer() as f64 / *limit.denom() as f64;
    Hits::per_shape(layer, |shape| {
        let corners = shape.points().iter().enumerate().filter_map(|(index, &corner)| {
            let arms =
                [shape.previous(index), shape.next(index)].map(|i| shape.points()[i] - corner);
            let degrees = arms[0].degrees_to(arms[1]);
            let hit = Hit::measured(Rect::spanning(corner, corner), degrees);
            (!comparison.allows(degrees.total_cmp(&limit))).then_some(hit)
        });
        corners.collect()
    })
}
