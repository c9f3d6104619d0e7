use serde::{Deserialize, Serialize};

use super::Point;

/// A closed axis-parallel rectangle, with `left <= right` and `bottom <= top`. It may have no area.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct Rect {
    pub left: i64,
    pub bottom: i64,
    pub right: i64,
    pub top: i64,
}

impl Rect {
    pub const fn new(left: i64, bottom: i64, right: i64, top: i64) -> Self {
        Self { left, bottom, right, top }
    }

    /// The rectangle with these two opposite corners, in any order.
    pub fn spanning(a: Point, b: Point) -> Self {
        Self::new(a.x.min(b.x), a.y.min(b.y), a.x.max(b.x), a.y.max(b.y))
    }

    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|p| Self::spanning(p, p)).reduce(Self::hull)
    }

    pub fn width(self) -> i64 {
        self.right - self.left
    }

    pub fn height(self) -> i64 {
        self.top - self.bottom
    }

    pub fn area(self) -> i128 {
        i128::from(self.width()) * i128::from(self.height())
    }

    pub fn low(self) -> Point {
        Point::new(self.left, self.bottom)
    }

    pub fn high(self) -> Point {
        Point::new(self.right, self.top)
    }

    /// Rounded down to whole units.
    pub fn centre(self) -> Point {
        Point::new((self.left + self.right) >> 1, (self.bottom + self.top) >> 1)
    }

    /// Anticlockwise from the lower left.
    pub fn corners(self) -> [Point; 4] {
        [
            self.low(),
            Point::new(self.right, self.bottom),
            self.high(),
            Point::new(self.left, self.top),
        ]
    }

    pub fn moved(self, by: Point) -> Self {
        Self::new(self.left + by.x, self.bottom + by.y, self.right + by.x, self.top + by.y)
    }

    pub fn grown(self, by: i64) -> Self {
        Self::new(self.left - by, self.bottom - by, self.right + by, self.top + by)
    }

    /// With x and y exchanged.
    pub fn transposed(self) -> Self {
        Self::new(self.bottom, self.left, self.top, self.right)
    }

    /// The smallest rectangle that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(
            self.left.min(other.left),
            self.bottom.min(other.bottom),
            self.right.max(other.right),
            self.top.max(other.top),
        )
    }

    /// Whether the two share a point.
    pub fn touches(self, other: Self) -> bool {
        (self.left <= other.right)
            & (other.left <= self.right)
            & (self.bottom <= other.top)
            & (other.bottom <= self.top)
    }

    /// Whether the two share more than their borders.
    pub fn overlaps(self, other: Self) -> bool {
        (self.left < other.right)
            & (other.left < self.right)
            & (self.bottom < other.top)
            & (other.bottom < self.top)
    }

    pub fn contains(self, point: Point) -> bool {
        self.touches(Self::spanning(point, point))
    }

    pub fn covers(self, other: Self) -> bool {
        (self.left <= other.left)
            & (self.bottom <= other.bottom)
            & (other.right <= self.right)
            & (other.top <= self.top)
    }

    /// The points that the two share, which may be a line or a single point.
    pub fn intersection(self, other: Self) -> Option<Self> {
        self.touches(other).then(|| self.between(other))
    }

    /// Along each axis, the gap between the two or else their overlap.
    pub fn between(self, other: Self) -> Self {
        Self::spanning(
            Point::new(self.left.max(other.left), self.bottom.max(other.bottom)),
            Point::new(self.right.min(other.right), self.top.min(other.top)),
        )
    }

    /// The gap along each axis: zero where the two overlap along it.
    pub fn gaps(self, other: Self) -> Point {
        Point::new(
            (other.left - self.right).max(self.left - other.right).max(0),
            (other.bottom - self.top).max(self.bottom - other.top).max(0),
        )
    }
}
