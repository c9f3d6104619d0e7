//! `pitch`: between the centres of features that face each other along an axis.

use crate::checks::edge_pairs::{Neighbourhood, PairSearch};
use crate::checks::hits::{Hit, Hits};
use crate::deck::{Axis, Check, Exact, Metric, Spanned};
use crate::engine::{PassError, Settings};
use crate::geometry::{Layer, Point, Rect};

/// For the features that count as neighbours.
pub(crate) fn search(
    settings: Settings,
    check: &Check,
    axis: Axis,
    up_to: Option<Exact>,
) -> Result<PairSearch, PassError> {
    let space = up_to.unwrap_or(*check.limit * if check.comparison.has_maximum() { 2 } else { 1 });
    let space = settings.length(Spanned::new(space, check.measure_span))?;
    Ok(PairSearch { direction: Some(axis), ..PairSearch::plain(space, Metric::Projected) })
}

pub(super) fn twice_centre(rect: Rect, axis: Axis) -> i64 {
    [rect.left + rect.right, rect.bottom + rect.top][axis as usize]
}

pub(crate) fn find(
    settings: Settings,
    check: &Check,
    layer: &Layer,
    axis: Axis,
    up_to: Option<Exact>,
) -> Result<Hits, PassError> {
    let around = Neighbourhood::new(search(settings, check, axis, up_to)?, [layer; 2]);
    let limit = settings.length(check.limit)?.exact();
    Ok(around.visit(|visitor, part| {
        for &neighbour in around.near(part).iter().filter(|&&it| it as usize > part) {
            let [a, b] = [part, neighbour as usize].map(|it| layer.get(it).bounds());
            let twice = (twice_centre(a, axis) - twice_centre(b, axis)).abs();
            if !check.comparison.allows(Exact::new_raw(twice.into(), 2).cmp(&limit))
                && visitor.face_each_other(part, neighbour)
            {
                visitor.batch.add(Point::ORIGIN, [Hit::measured(a.between(b), twice as f64 / 2.0)]);
            }
        }
    }))
}
