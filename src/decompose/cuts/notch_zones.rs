//! What a notch forbids a cut.

use crate::checks::Facing;
use crate::definitions::Notch;
use crate::geometry::{Edge, Length, Placed, Point, Rect, Shape};

/// What lies behind each side within the limit of the other. It stays in one piece.
pub(super) fn add(notch: &Notch, limit: Length, part: Placed, by: Point, zones: &mut Vec<Rect>) {
    for (pair, side) in notch.pairs.iter().flat_map(|pair| [(pair, 0), (pair, 1)]) {
        let (edge, step) = (pair.edges[side], pair.edges[side].step_right());
        let gaps = edge.bounds().gaps(pair.edges[1 - side].bounds());
        let (along, across) = if step.x == 0 { (gaps.x, gaps.y) } else { (gaps.y, gaps.x) };
        let reach = (limit.approximate().powi(2) - (along as f64).powi(2)).max(0.0).sqrt();
        let depth = (reach.ceil() as i64 - across).max(1);
        // The ends of a side were rounded, and the true ones may lie a little further out.
        let side = pair.parts[side].bounds().grown(1).between(edge.bounds());
        let zone = side.hull(side.moved(step * depth)).moved(by);
        let zone = if zone.area() == 0 { zone.grown(1) } else { zone };
        part.each_rect_in(zone, |tile| {
            zones.extend(tile.overlaps(zone).then(|| tile.between(zone)))
        });
    }
}

/// The same for a slanted feature: lines just behind the sides.
pub(super) fn marks(notch: &Notch) -> impl Iterator<Item = Edge> {
    let sides = notch.pairs.iter().flat_map(|pair| pair.parts.into_iter().zip(pair.edges));
    sides.filter(|it| it.0.from != it.0.to).map(|(side, edge)| side.moved(edge.step_right()))
}

/// Whether a side of a cut has a notch that the shape did not have.
pub(super) fn is_notched(shape: &Shape, sides: &[Shape], limit: Length) -> bool {
    let mut notches = sides.iter().flat_map(|side| Facing::notches(side, limit)).peekable();
    notches.peek().is_some() && {
        let old = Facing::notches(shape, limit);
        let is_part_of = |new: &Facing, old: &Facing| {
            let lies_on = |side: Edge| old.edges.iter().any(|it| it.bounds().covers(side.bounds()));
            new.parts.into_iter().all(lies_on)
        };
        notches.any(|new| !old.iter().any(|old| is_part_of(&new, old)))
    }
}
