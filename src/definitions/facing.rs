//! A quick search for where the parts of a feature may have a notch. It errs only by finding too much.

use crate::checks::Facing;
use crate::geometry::{Edge, Length, Placed, Point, Rect, Shape};

pub(super) fn may_face_itself(shape: &Shape, limit: Length) -> bool {
    let Some(cover) = shape.cover() else { return true };
    let is_covered = |strip: Rect| cover.iter().any(|rect| rect.covers(strip));
    let mut pairs = (1..cover.len()).flat_map(|b| (0..b).map(move |a| (cover[a], cover[b])));
    pairs.any(|(a, b)| rects_face(a, b, limit.reach(), is_covered))
}

/// Visits where two parts face each other, unless one of them plainly covers the other's edge.
pub(super) fn each_place([a, b]: [Placed; 2], limit: Length, mut visit: impl FnMut(Rect)) {
    let (Some(mine), Some(theirs)) = (a.shape.cover(), b.shape.cover()) else {
        return a.each_edge_pair(b, limit.reach(), |e, f| {
            let pair = Facing::across_gap(e, f, limit).filter(|pair| {
                !covers_edge(b, e, pair.parts[0]) && !covers_edge(a, f, pair.parts[1])
            });
            pair.into_iter().for_each(|pair| visit(pair.at));
        });
    };
    let (by, reach) = (b.at - a.at, limit.reach());
    let is_covered = |strip: Rect| {
        mine.iter().any(|rect| rect.covers(strip))
            || theirs.iter().any(|rect| rect.moved(by).covers(strip))
    };
    for far in theirs.iter().map(|rect| rect.moved(by)) {
        for &own in mine.iter().filter(|&&own| rects_face(own, far, reach, is_covered)) {
            visit(own.between(far).moved(a.at));
        }
    }
}

/// Whether they meet at just a corner, or two of their sides face each other within `reach`, and
/// nothing is known to lie against all that is so near of either side.
#[inline]
fn rects_face(a: Rect, b: Rect, reach: i64, is_covered: impl Fn(Rect) -> bool) -> bool {
    let (gaps, shared) = (a.gaps(b), a.between(b));
    if gaps.x.max(gaps.y) > reach {
        return false;
    }
    if gaps == Point::ORIGIN {
        return shared.low() == shared.high();
    }
    let across = |turn: fn(Rect) -> Rect| {
        let [a, b] = [turn(a), turn(b)];
        let [left, right] = if a.left < b.left { [a, b] } else { [b, a] };
        let is_open = |side: Rect, far: Rect, x: i64| {
            let (bottom, top) =
                (side.bottom.max(far.bottom - reach - 1), side.top.min(far.top + reach + 1));
            !is_covered(turn(Rect::new(x, bottom, x + 1, top)))
        };
        is_open(left, right, left.right) && is_open(right, left, right.left - 1)
    };
    gaps.x > 0 && across(|rect| rect) || gaps.y > 0 && across(Rect::transposed)
}

/// Whether one rectangle of the shape lies against this part of an edge.
fn covers_edge(shape: Placed, edge: Edge, part: Edge) -> bool {
    let (strip, mut is_covered) = (Rect::spanning(part.from, part.to + edge.step_right()), false);
    shape.each_rect_in(strip, |rect| is_covered |= rect.covers(strip));
    is_covered && edge.is_axis_parallel()
}
