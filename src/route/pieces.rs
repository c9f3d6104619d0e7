//! One layer's shapes as they come and go, cut into pieces by square bins.

use super::nets::{OBSTACLE, Owner};
use super::rects::uncovered;
use crate::geometry::{Point, Rect};

/// Those of one owner do not overlap.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub rect: Rect,
    pub owner: Owner,
    pub is_fixed: bool,
    /// The light that it takes, while nothing near it changes.
    pub cost: Option<f32>,
}

pub(super) struct Pieces {
    window: Rect,
    side: i64,
    columns: i64,
    pub bins: Vec<Vec<Piece>>,
}

impl Pieces {
    pub fn new(window: Rect, side: i64) -> Self {
        let [columns, rows] = [window.width(), window.height()].map(|length| length / side + 1);
        Self { window, side, columns, bins: vec![Vec::new(); (columns * rows) as usize] }
    }

    pub fn bins_under(&self, rect: Rect) -> impl Iterator<Item = usize> + use<> {
        let within = rect.between(self.window).moved(-self.window.low());
        let bin = |at: i64, length: i64| at.clamp(0, length) / self.side;
        let [left, right] = [within.left, within.right].map(|at| bin(at, self.window.width()));
        let [bottom, top] = [within.bottom, within.top].map(|at| bin(at, self.window.height()));
        let columns = self.columns;
        (bottom..=top).flat_map(move |row| {
            (left..=right).map(move |column| (row * columns + column) as usize)
        })
    }

    pub fn touching(&self, rect: Rect) -> impl Iterator<Item = &Piece> {
        self.bins_under(rect)
            .flat_map(|bin| &self.bins[bin])
            .filter(move |it| it.rect.touches(rect))
    }

    /// Visits each new piece.
    pub fn add(&mut self, rect: Rect, owner: Owner, is_fixed: bool, mut visit: impl FnMut(Rect)) {
        for index in self.bins_under(rect) {
            let low = self.window.low()
                + Point::new(index as i64 % self.columns, index as i64 / self.columns) * self.side;
            let square = Rect::spanning(low, low + Point::new(self.side, self.side));
            let Some(inside) = rect.intersection(square) else { continue };
            let bin = &mut self.bins[index];
            let own = bin.iter().filter(|it| it.owner == owner && owner != OBSTACLE);
            for rect in uncovered(inside, own.map(|it| it.rect)) {
                bin.push(Piece { rect, owner, is_fixed, cost: None });
                visit(rect);
            }
        }
    }

    /// Takes the net's wire out of the bins under the rectangle, and visits each piece.
    pub fn remove(&mut self, rect: Rect, net: Owner, mut visit: impl FnMut(Rect)) {
        for bin in self.bins_under(rect) {
            let gone = self.bins[bin].extract_if(.., |it| it.owner == net && !it.is_fixed);
            gone.for_each(|piece| visit(piece.rect));
        }
    }

    /// Forgets the costs of the pieces in the window, and visits their owners.
    pub fn disturb(&mut self, window: Rect, mut visit: impl FnMut(Owner)) {
        for bin in self.bins_under(window) {
            for piece in self.bins[bin]
                .iter_mut()
                .filter(|it| it.owner != OBSTACLE && it.rect.touches(window))
            {
                piece.cost = None;
                visit(piece.owner);
            }
        }
    }
}
