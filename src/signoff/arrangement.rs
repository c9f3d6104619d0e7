//! Where the two cells of a pair lie, and which way round.

use crate::findings::{Pair, Side};
use crate::geometry::{Layer, LayerBuilder, Orientation, Part, Point, Rect};

/// One of a cell's four orientations in a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Turn {
    upside_down: bool,
    mirrored: bool,
}

impl Turn {
    pub const AS_DRAWN: Self = Self { upside_down: false, mirrored: false };

    /// In the order of [`Self::index`].
    pub fn all() -> [Self; 4] {
        [0, 1, 2, 3].map(|index| Self { upside_down: index > 1, mirrored: index % 2 == 1 })
    }

    pub fn index(self) -> usize {
        2 * usize::from(self.upside_down) + usize::from(self.mirrored)
    }

    fn orientation(self) -> Orientation {
        let Self { upside_down, mirrored } = self;
        Orientation { mirrored: upside_down != mirrored, quarter_turns: 2 * u8::from(mirrored) }
    }

    /// This and the next two leave the lower left of the outline at the origin.
    pub fn point(self, point: Point, outline: Rect) -> Point {
        self.orientation().apply(point) - self.orientation().apply_to_rect(outline).low()
    }

    pub fn rect(self, rect: Rect, outline: Rect) -> Rect {
        Rect::spanning(self.point(rect.low(), outline), self.point(rect.high(), outline))
    }

    pub fn layer(self, layer: &Layer, outline: Rect) -> Layer {
        let (mut builder, turn) = (LayerBuilder::default(), self.orientation());
        let shapes = layer.shapes().iter().map(|it| builder.intern(turn.apply_to_shape(it)));
        let shapes: Vec<Part> = shapes.collect();
        for part in layer.parts() {
            builder.place(shapes[part.shape as usize], self.point(part.at, outline));
        }
        builder.finish()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Arrangement {
    pub pair: Pair,
    pub turns: [Turn; 2],
    /// The lower left of the second outline.
    pub at: Point,
    /// The edge that the outlines share.
    pub seam: Rect,
}

impl Arrangement {
    /// `outlines` are by cell.
    pub fn of(pair: Pair, outlines: &[Rect]) -> Self {
        let [first, second] = pair.cells.map(|cell| outlines[cell].moved(-outlines[cell].low()));
        let at = match pair.side {
            Side::Right => Point::new(first.width(), 0),
            Side::Above => Point::new(0, first.height()),
            Side::Below => Point::new(0, -second.height()),
        };
        let upside_down = [false, pair.side != Side::Right];
        let turns =
            [0, 1].map(|i| Turn { upside_down: upside_down[i], mirrored: pair.mirrored[i] });
        Self { pair, turns, at, seam: first.between(second.moved(at)) }
    }

    /// The same pair in the next row, mirrored about the middle of the first cell.
    pub fn upside_down(self, outlines: &[Rect]) -> Self {
        let [first, second] = self.pair.cells.map(|cell| outlines[cell].height());
        Self {
            turns: self.turns.map(|turn| Turn { upside_down: !turn.upside_down, ..turn }),
            at: Point::new(self.at.x, first - second - self.at.y),
            seam: upside_down(self.seam, first),
            ..self
        }
    }

    /// What each of the two has in a table by cell and turn.
    pub fn of_each<'t, T>(&self, table: &'t [[T; 4]]) -> [&'t T; 2] {
        [0, 1].map(|i| &table[self.pair.cells[i]][self.turns[i].index()])
    }
}

pub(super) fn upside_down(rect: Rect, height: i64) -> Rect {
    Rect { bottom: height - rect.top, top: height - rect.bottom, ..rect }
}
