//! `count`: the number of features, or of edges.

use crate::checks::hits::{Flaw, Hit, Hits};
use crate::deck::{Comparison, Exact};
use crate::geometry::Rect;

/// Where none is allowed, each is a violation; otherwise the count is one.
pub(crate) fn find(places: Vec<Rect>, comparison: Comparison, limit: Exact) -> Hits {
    if comparison.allows(Exact::from(places.len() as i128).cmp(&limit)) {
        Hits::default()
    } else if limit == Exact::ZERO {
        Hits::of(places.into_iter().map(|at| Hit { at, flaw: Flaw::Present }))
    } else {
        let bounds = places.iter().copied().reduce(Rect::hull);
        Hits::of([Hit::measured(bounds.unwrap_or_default(), places.len() as f64)])
    }
}
