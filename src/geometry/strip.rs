//! Stretches of the plane between two parallel lines.

use super::{Point, Rect};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    Rows,
    Columns,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Rows, Self::Columns];

    /// The coordinate that grows from one strip to the next.
    pub fn level(self, point: Point) -> i64 {
        if self == Self::Rows { point.y } else { point.x }
    }

    /// The least and the greatest level of the rectangle.
    pub fn span(self, rect: Rect) -> [i64; 2] {
        [rect.low(), rect.high()].map(|corner| self.level(corner))
    }

    pub fn step(self, levels: i64) -> Point {
        if self == Self::Rows { Point::new(0, levels) } else { Point::new(levels, 0) }
    }
}

/// It owns what begins at `low` or above, and below `high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Strip {
    pub direction: Direction,
    pub low: i64,
    pub high: i64,
}

impl Strip {
    /// The end of a strip that has none: beyond even a placement that is to be refused.
    pub const FAR: i64 = 1 << 50;

    pub fn all(direction: Direction) -> Self {
        Self { direction, low: -Self::FAR, high: Self::FAR }
    }

    pub fn widened(self, below: i64, above: i64) -> Self {
        Self { low: self.low - below, high: self.high + above, ..self }
    }

    pub fn meets(self, rect: Rect) -> bool {
        let [low, high] = self.direction.span(rect);
        low < self.high && high >= self.low
    }

    /// Whether the rectangle begins before the strip, and whether it comes within `reach` of the next.
    pub fn is_left_by(self, rect: Rect, reach: i64) -> [bool; 2] {
        let [low, high] = self.direction.span(rect);
        [low < self.low, high + reach >= self.high]
    }

    /// The part of the rectangle that lies in it, borders included.
    pub fn clip(self, rect: Rect) -> Option<Rect> {
        let band = Rect::new(-Self::FAR, self.low, Self::FAR, self.high);
        rect.intersection(if self.direction == Direction::Rows { band } else { band.transposed() })
    }

    /// What moves another strip of the same height on to this one.
    pub fn shift_from(self, other: Self) -> Point {
        self.direction.step(self.low - other.low)
    }
}
