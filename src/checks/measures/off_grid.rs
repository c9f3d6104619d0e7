//! `off-grid`: corners that do not lie on the grid.

use crate::checks::hits::{Flaw, Hit, Hits};
use crate::geometry::{Layer, Length, Point, Rect};

pub(crate) fn find(layer: &Layer, grid: Length) -> Hits {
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
