//! `angle`: of each corner, on its sharper side.

use crate::checks::hits::{Hit, Hits};
use crate::deck::{Comparison, Exact};
use crate::geometry::{Layer, Point, Rect};

pub(crate) fn find(layer: &Layer, comparison: Comparison, limit: Exact) -> Hits {
    let limit = *limit.numer() as f64 / *limit.denom() as f64;
    Hits::per_shape(layer, |shape| {
        let corners = shape.points().iter().enumerate().filter_map(|(index, &corner)| {
            let arms =
                [shape.previous(index), shape.next(index)].map(|i| shape.points()[i] - corner);
            let degrees = degrees_between(arms[0], arms[1]);
            let hit = Hit::measured(Rect::spanning(corner, corner), degrees);
            (!comparison.allows(degrees.total_cmp(&limit))).then_some(hit)
        });
        corners.collect()
    })
}

/// Exact for multiples of 45°, the only rational angles that whole coordinates can make.
pub(super) fn degrees_between(a: Point, b: Point) -> f64 {
    let (sine, cosine) = (a.cross(b).abs(), a.dot(b));
    let degrees = libm::atan2(sine as f64, cosine as f64).to_degrees();
    if cosine == 0 || sine == cosine.abs() { degrees.round() } else { degrees }
}
