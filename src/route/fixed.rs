//! The shapes that were there before routing, as rectangles.

use super::nets::Owner;
use super::rects::is_nearer;
use crate::geometry::{Layer, Placed, Rect, RectIndex, Region, Shape};

/// A rectangle of a shape that was there before routing.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub rect: Rect,
    pub part: usize,
    pub owner: Owner,
}

/// One layer's pins and obstacles.
pub(super) struct Fixed {
    /// By ascending owner.
    pub pieces: Vec<Piece>,
    index: RectIndex,
}

impl Fixed {
    pub fn new(layer: &Layer, owner: impl Fn(usize) -> Owner, window: Rect, stair: i64) -> Self {
        let mut pieces = Vec::new();
        for (part, placed) in layer.iter().enumerate() {
            let piece = |rect| Piece { rect, part, owner: owner(part) };
            pieces.extend(cover(placed, window, stair).into_iter().map(piece));
        }
        pieces.sort_by_key(|piece| piece.owner);
        Self { index: RectIndex::new(pieces.iter().map(|piece| piece.rect)), pieces }
    }

    pub fn pins_of(&self, net: Owner) -> impl Iterator<Item = &Piece> {
        let first = self.pieces.partition_point(|piece| piece.owner < net);
        self.pieces[first..].iter().take_while(move |piece| piece.owner == net)
    }

    pub fn nearer_than(&self, rect: Rect, limit: i64) -> impl Iterator<Item = Piece> {
        let near = self.index.touching(rect.grown(limit)).map(|i| self.pieces[i]);
        near.filter(move |piece| is_nearer(piece.rect, rect, limit))
    }
}

/// Rectangles that cover what the shape has in the window: exactly, but for stairs of this size
/// along slanted edges.
fn cover(placed: Placed, window: Rect, stair: i64) -> Vec<Rect> {
    let mut rects = Vec::new();
    if placed.shape.is_rectilinear() {
        placed.each_rect_in(window, |rect| rects.push(rect));
        return rects;
    }
    let mut windows = Vec::from_iter(placed.bounds().intersection(window));
    while let Some(window) = windows.pop() {
        if window.area() == 0 {
            continue;
        }
        let inside = Region::clipped([placed], window);
        let Some(bounds) = inside.bounds() else { continue };
        if inside.shapes().iter().all(Shape::is_rectilinear) {
            rects.extend(inside.shapes().iter().filter_map(Shape::rects).flatten());
        } else if bounds.width().max(bounds.height()) <= stair.max(1) {
            // The clipped corners were rounded.
            rects.extend(bounds.grown(1).intersection(window));
        } else if window.width() > window.height() {
            let middle = window.centre().x;
            windows.extend([Rect { right: middle, ..window }, Rect { left: middle, ..window }]);
        } else {
            let middle = window.centre().y;
            windows.extend([Rect { top: middle, ..window }, Rect { bottom: middle, ..window }]);
        }
    }
    rects
}
