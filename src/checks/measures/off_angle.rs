//! `off-angle`: edges in directions that the process does not allow.

use super::angle::degrees_between;
use crate::checks::hits::{Hit, Hits};
use crate::geometry::{Edge, Layer, Point};

pub(crate) fn find(layer: &Layer, diagonals: bool) -> Hits {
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
