//! Sums on rectangles, for the inner loops.

use crate::geometry::Rect;

/// With a limit of 0, whether they share area.
pub(super) fn is_nearer(a: Rect, b: Rect, limit: i64) -> bool {
    let gaps = a.gaps(b);
    a.overlaps(b) || gaps.x.max(gaps.y) < limit && gaps.x.pow(2) + gaps.y.pow(2) < limit.pow(2)
}

pub(super) fn manhattan(a: Rect, b: Rect) -> i64 {
    a.gaps(b).manhattan()
}

/// What the covers leave of the rectangle, in pieces that do not overlap.
pub(super) fn uncovered(rect: Rect, covers: impl IntoIterator<Item = Rect>) -> Vec<Rect> {
    let mut left = Vec::from_iter((rect.area() > 0).then_some(rect));
    for cover in covers.into_iter().filter(|cover| cover.overlaps(rect)) {
        while let Some(index) = left.iter().position(|piece| piece.overlaps(cover)) {
            let piece = left.swap_remove(index);
            let hole = piece.between(cover);
            let around = [
                Rect { right: hole.left, ..piece },
                Rect { left: hole.right, ..piece },
                Rect { bottom: piece.bottom, top: hole.bottom, ..hole },
                Rect { bottom: hole.top, top: piece.top, ..hole },
            ];
            left.extend(around.into_iter().filter(|rest| rest.area() > 0));
        }
    }
    left
}

/// Whether two rectangles of one net touch, or the covers fill the slit between them.
pub(super) fn are_joined(a: Rect, b: Rect, covers: impl IntoIterator<Item = Rect>) -> bool {
    a.touches(b) || uncovered(a.between(b), covers).is_empty()
}
