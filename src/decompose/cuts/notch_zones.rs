//! What a notch forbids a cut.

use crate::checks::Facing;
use crate::definitions::Notch;
use crate::geometry::{Edge, Length, Placed, Point, Rect, Shape};

/// Each side of the notch, with the step from it into the feature.
fn sides(notch: &Notch) -> impl Iterator<Item = (Edge, Point, f64)> {
    notch.pairs.iter().flat_map(|pair| {
        [0, 1].map(|side| {
            let along = pair.edges[side].vector();
            (pair.parts[side], Point::new(along.y.signum(), -along.x.signum()), pair.distance)
        })
    })
}

/// What lies behind each side within the limit of the other. It stays in one piece.
pub(super) fn add(notch: &Notch, limit: Length, part: Placed, by: Point, zones: &mut Vec<Rect>) {
    for (side, inwards, gap) in sides(notch) {
        let depth = (limit.ceil() - gap as i64).max(1);
        let zone = Rect::spanning(side.from, side.to + inwards * depth).moved(by);
        let zone = if zone.area() == 0 { zone.grown(1) } else { zone };
        part.each_rect_in(zone, |tile| {
            zones.extend(tile.overlaps(zone).then(|| tile.between(zone)))
        });
    }
}

/// The same for a slanted feature: lines just behind the sides.
pub(super) fn marks(notch: &Notch) -> impl Iterator<Item = Edge> {
    sides(notch).filter(|it| it.0.from != it.0.to).map(|(side, inwards, _)| side.moved(inwards))
}

/// Whether a side of a cut has a notch that the shape did not have.
pub(super) fn is_notched(shape: &Shape, sides: &[Shape], limit: Length) -> bool {
    let mut notches = sides.iter().flat_map(|side| Facing::notches(side, limit)).peekable();
    notches.peek().is_some() && {
        let old = Facing::notches(shape, limit);
        notches
            .any(|new| !old.iter().any(|old| old.at.covers(new.at) && old.distance <= new.distance))
    }
}
