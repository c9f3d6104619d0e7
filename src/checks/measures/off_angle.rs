//! `off-angle`: edges in directions that the process does not allow.

use crate::checks::hits::{Hit, Hits};
use crate::geometry::{Edge, Layer};

pub(crate) fn find(layer: &Layer, diagonals: bool) -> Hits {
    let is_allowed = |edge: &Edge| {
        edge.is_axis_parallel() || diagonals && edge.vector().x.abs() == edge.vector().y.abs()
    };
    let hit = |edge: Edge| Hit::measured(edge.bounds(), edge.slope());
    Hits::per_shape(layer, |shape| {
        shape.edges().filter(|edge| !is_allowed(edge)).map(hit).collect()
    })
}
