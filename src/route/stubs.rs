//! Wire near a pin on its own level: it enters the pin firmly, and leaves no slit.

use super::fixed::{Fixed, Piece};
use super::grid::Level;
use super::nets::Owner;
use super::rects::{are_joined, uncovered};
use crate::geometry::{Layer, Point, Rect, Shape};

/// A net's wire near one of its pins. Rectangles are in the level's frame.
pub(super) struct Approach<'a> {
    pub level: &'a Level,
    pub space: i64,
    pub fixed: &'a Fixed,
    pub layer: &'a Layer,
    pub net: Owner,
}

impl Approach<'_> {
    /// For each pin near `wire`, its part, and the end of the stub that enters it from `node`.
    /// `None` if the node would come too near to something without joining it.
    pub fn stubs(&self, node: Rect, wire: Rect) -> Option<Vec<(usize, Point)>> {
        let mut near = self.near(wire);
        near.sort_unstable_by_key(|piece| (piece.part, piece.rect.gaps(node).x, piece.rect));
        let enter = |pin: &[Piece]| {
            let stubs =
                pin.iter().filter(|it| is_in_line(it.rect, node)).map(|it| stub(node, it.rect));
            let stub = { stubs }.find(|&stub| {
                let drawn = Shape::rectangle(self.level.turned(stub));
                drawn.is_some_and(|drawn| drawn.placed().overlaps(self.layer.get(pin[0].part)))
                    && self.is_clear(stub, false)
            })?;
            let longer = Point::new(stub.left - node.left + stub.right - node.right, 0);
            Some((pin[0].part, self.level.turned_point(node.centre() + longer)))
        };
        near.chunk_by(|a, b| a.part == b.part).map(enter).collect()
    }

    /// Whether the wire between two nodes heads into each pin that is near it.
    pub fn may_pass(&self, link: Rect) -> bool {
        let near = self.near(link);
        let is_entered = |part| near.iter().any(|it| it.part == part && is_in_line(it.rect, link));
        near.iter().all(|piece| is_entered(piece.part)) && self.is_clear(link, true)
    }

    fn near(&self, wire: Rect) -> Vec<Piece> {
        let near = self.fixed.nearer_than(self.level.turned(wire), self.space);
        near.map(|piece| Piece { rect: self.level.turned(piece.rect), ..piece }).collect()
    }

    /// Whether only the net's own pins are near, and they leave no slit beside the wire.
    /// What lies ahead of a wire that `goes_on` is left to the node that ends it.
    pub fn is_clear(&self, wire: Rect, goes_on: bool) -> bool {
        let near = self.near(wire);
        let rects = || near.iter().map(|piece| piece.rect);
        near.iter().all(|piece| {
            // Where the wire ends inside a pin, the gap ahead is the pin's own.
            let ends_inside = || uncovered(nearest_strip(wire, piece.rect), rects()).is_empty();
            let is_drawn = || piece.rect.gaps(wire).x > 0 && (goes_on || ends_inside());
            piece.owner == self.net && (are_joined(piece.rect, wire, rects()) || is_drawn())
        })
    }
}

fn is_in_line(piece: Rect, wire: Rect) -> bool {
    piece.bottom < wire.top && wire.bottom < piece.top
}

/// The part of the wire, a unit deep, that faces the piece.
fn nearest_strip(wire: Rect, piece: Rect) -> Rect {
    Rect {
        left: piece.left.clamp(wire.left, wire.right - 1),
        bottom: piece.bottom.clamp(wire.bottom, wire.top - 1),
        right: piece.right.clamp(wire.left + 1, wire.right),
        top: piece.top.clamp(wire.bottom + 1, wire.top),
    }
}

/// The node, lengthened to overlap the piece by a wire's width, or by all of a shorter piece.
fn stub(node: Rect, piece: Rect) -> Rect {
    let hold = node.width().min(piece.width());
    Rect {
        left: node.left.min(piece.right - hold),
        right: node.right.max(piece.left + hold),
        ..node
    }
}
