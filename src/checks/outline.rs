//! Measures of one feature's own outline: area, edge lengths, angles and the grid.

use std::cmp::Ordering;

use super::hits::{Flaw, Hit, Hits};
use crate::deck::{Comparison, Exact};
use crate::geometry::{Distance, Edge, Layer, Length, Point, Rect};

/// `limit` is in square database units.
pub(super) fn area(layer: &Layer, comparison: Comparison, limit: Exact) -> Hits {
    Hits::per_shape(layer, |shape| {
        let area = Exact::new_raw(shape.twice_area(), 2);
        let hit = Hit::measured(shape.bounds(), shape.twice_area() as f64 / 2.0);
        Vec::from_iter((!comparison.allows(area.cmp(&limit))).then_some(hit))
    })
}

pub(super) fn length(layer: &Layer, comparison: Comparison, limit: Length) -> Hits {
    Hits::per_shape(layer, |shape| {
        let edges = shape.edges().map(|edge| (edge, Distance::of(edge.vector())));
        let wrong = edges.filter(|(_, length)| !comparison.allows(length.cmp(&limit.into())));
        wrong.map(|(edge, length)| Hit::measured(edge.bounds(), length.approximate())).collect()
    })
}

pub(super) fn angle(layer: &Layer, comparison: Comparison, limit: Exact) -> Hits {
    let limit = *limit.numer() as f64 / *limit.denom() as f64;
    Hits::per_shape(layer, |shape| {
        let corners = shape.points().iter().enumerate().filter_map(|(index, &corner)| {
            let arms =
                [shape.previous(index), shape.next(index)].map(|i| shape.points()[i] - corner);
            let degrees = degrees_between(arms[0], arms[1]);
            let order = degrees.partial_cmp(&limit).unwrap_or(Ordering::Equal);
            (!comparison.allows(order))
                .then(|| Hit::measured(Rect::spanning(corner, corner), degrees))
        });
        corners.collect()
    })
}

/// Exact for multiples of 45°, the only rational angles that whole coordinates can make.
fn degrees_between(a: Point, b: Point) -> f64 {
    let (sine, cosine) = (a.cross(b).abs(), a.dot(b));
    let degrees = libm::atan2(sine as f64, cosine as f64).to_degrees();
    if cosine == 0 || sine == cosine.abs() { degrees.round() } else { degrees }
}

pub(super) fn off_angle(layer: &Layer, diagonals: bool) -> Hits {
    let is_allowed = |edge: &Edge| {
        edge.is_axis_parallel() || diagonals && edge.vector().x.abs() == edge.vector().y.abs()
    };
    let hit = |edge: Edge| {
        let rising = if edge.vector().y > 0 { edge.vector() } else { -edge.vector() };
        Hit::measured(edge.bounds(), degrees_between(Point::new(1, 0), rising))
    };
    Hits::per_shape(layer, |shape| {
        shape.edges().filter(|edge| !is_allowed(edge)).map(hit).collect()
    })
}

/// `grid` is in database units.
pub(super) fn off_grid(layer: &Layer, grid: Length) -> Hits {
    // In lowest terms, a whole number is a multiple of n/d exactly when it is one of n.
    let step = *grid.exact().numer() as i64;
    Hits::in_batches(layer.len(), |parts, batch| {
        for placed in parts.map(|part| layer.get(part)) {
            let corners = placed.shape.points().iter().map(|&corner| corner + placed.at);
            let off = corners.filter(|corner| corner.x % step != 0 || corner.y % step != 0);
            let hits =
                off.map(|corner| Hit { at: Rect::spanning(corner, corner), flaw: Flaw::Present });
            batch.add(Point::ORIGIN, hits);
        }
    })
}

/// Where none is allowed, each feature is a violation; otherwise the count is one.
pub(super) fn count(layer: &Layer, comparison: Comparison, limit: Exact) -> Hits {
    if comparison.allows(Exact::from(layer.len() as i128).cmp(&limit)) {
        Hits::default()
    } else if limit == Exact::ZERO {
        Hits::per_shape(layer, |shape| vec![Hit { at: shape.bounds(), flaw: Flaw::Present }])
    } else {
        Hits::of([Hit::measured(layer.bounds().unwrap_or_default(), layer.len() as f64)])
    }
}
