//! A quick search for where the parts of a feature may have a notch. It errs only by finding too much.

use crate::checks::Facing;
use crate::geometry::{Edge, Length, Placed, Point, Rect, Shape};

pub(super) fn may_face_itself(shape: &Shape, limit: Length) -> bool {
    let mut faces = false;
    !shape.has_no_notch(limit, || {
        each_between_rects([shape.placed(); 2], limit, |_| faces = true) && !faces
    })
}

/// Visits where two rectilinear parts face each other, unless one of them plainly covers the other's edge.
pub(super) fn each_place([a, b]: [Placed; 2], limit: Length, mut visit: impl FnMut(Rect)) {
    if a.shape.is_rectangle() && b.shape.is_rectangle() {
        let [a, b] = [a.bounds(), b.bounds()];
        return if rects_face(a, b, limit.reach(), |_| false) {
            visit(a.between(b))
        };
    }
    if each_between_rects([a, b], limit, &mut visit) {
        return;
    }
    a.each_edge_pair(b, limit.reach(), |e, f| {
        let pair = Facing::across_gap(e, f, limit)
            .filter(|pair| !covers_edge(b, e, pair.parts[0]) && !covers_edge(a, f, pair.parts[1]));
        pair.into_iter().for_each(|pair| visit(pair.at));
    });
}

/// False if the two are not a few rectangles each.
#[inline]
fn each_between_rects(parts: [Placed; 2], limit: Length, mut visit: impl FnMut(Rect)) -> bool {
    let is_covered = |strip: Rect| {
        parts.iter().any(|part| {
            let strip = strip.moved(-part.at);
            part.shape.cover().unwrap_or_default().iter().any(|rect| rect.covers(strip))
        })
    };
    parts[0].each_rects_apart(parts[1], limit.least_square() - 1, |a, b| {
        if rects_face(a, b, limit.reach(), is_covered) {
            visit(a.between(b));
        }
    })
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
    is_covered
}
