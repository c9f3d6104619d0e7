use super::{Distance, Point, Rect};

/// A directed line segment. On a shape, the inside is on its left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edge {
    pub from: Point,
    pub to: Point,
}

impl Edge {
    pub const fn new(from: Point, to: Point) -> Self {
        Self { from, to }
    }

    pub fn vector(self) -> Point {
        self.to - self.from
    }

    /// One unit along each axis that the edge runs along.
    #[inline]
    pub fn step(self) -> Point {
        Point::new(self.vector().x.signum(), self.vector().y.signum())
    }

    /// The step, turned to the edge's right.
    #[inline]
    pub fn step_right(self) -> Point {
        Point::new(self.step().y, -self.step().x)
    }

    pub fn bounds(self) -> Rect {
        Rect::spanning(self.from, self.to)
    }

    pub fn moved(self, by: Point) -> Self {
        Self::new(self.from + by, self.to + by)
    }

    pub fn is_axis_parallel(self) -> bool {
        self.from.x == self.to.x || self.from.y == self.to.y
    }

    /// Exact if it is whole.
    pub fn length(self) -> f64 {
        Distance::of(self.vector()).approximate()
    }

    /// In degrees from the x axis, below 180.
    pub fn slope(self) -> f64 {
        let rising = self.vector().transposed().max(-self.vector().transposed());
        Point::new(1, 0).degrees_to(rising.transposed())
    }

    /// 1 if the point is left of the edge's line, -1 if right, 0 if on it.
    pub fn side_of(self, point: Point) -> i32 {
        self.vector().cross(point - self.from).signum() as i32
    }

    /// What it adds to the turns around a place just right of the point, and barely above it.
    pub(super) fn winding(self, point: Point) -> i32 {
        let rising = i32::from(self.to.y > point.y) - i32::from(self.from.y > point.y);
        if rising != 0 && self.side_of(point) == rising { rising } else { 0 }
    }

    /// Whether the two pass through each other; an end that touches does not count.
    pub fn crosses(self, other: Self) -> bool {
        self.side_of(other.from) * self.side_of(other.to) < 0
            && other.side_of(self.from) * other.side_of(self.to) < 0
    }

    pub fn distance_to_point(self, point: Point) -> Distance {
        let (base, offset) = (self.vector(), point - self.from);
        if self.is_axis_parallel() {
            Distance::of(self.bounds().gaps(Rect::spanning(point, point)))
        } else if base.dot(offset) <= 0 {
            Distance::of(offset)
        } else if base.dot(point - self.to) >= 0 {
            Distance::of(point - self.to)
        } else {
            Distance::across(base, offset)
        }
    }

    pub fn distance_to(self, other: Self) -> Distance {
        if self.is_axis_parallel() && other.is_axis_parallel() {
            return Distance::of(self.bounds().gaps(other.bounds()));
        }
        if self.crosses(other) {
            return Distance::ZERO;
        }
        let one_way = |a: Self, b: Self| a.distance_to_point(b.from).min(a.distance_to_point(b.to));
        one_way(self, other).min(one_way(other, self))
    }

    /// The point of the edge nearest to `point`, rounded to whole units.
    pub fn nearest_point(self, point: Point) -> Point {
        let base = self.vector();
        let whole = base.dot(base).max(1);
        let part = base.dot(point - self.from).clamp(0, whole);
        let scaled = |n: i64| (2 * i128::from(n) * part + whole).div_euclid(2 * whole) as i64;
        self.from + Point::new(scaled(base.x), scaled(base.y))
    }

    /// The box around where the two edges are nearest to each other.
    pub fn nearest_place(self, other: Self) -> Rect {
        if self.crosses(other) || (self.is_axis_parallel() && other.is_axis_parallel()) {
            return self.bounds().between(other.bounds());
        }
        let least = self.distance_to(other);
        [(self, other.from), (self, other.to), (other, self.from), (other, self.to)]
            .into_iter()
            .filter(|&(edge, end)| edge.distance_to_point(end) == least)
            .map(|(edge, end)| Rect::spanning(end, edge.nearest_point(end)))
            .reduce(Rect::hull)
            .expect("edges that do not cross are nearest at an end")
    }
}

pub(super) fn ring_edges(ring: &[Point]) -> impl Iterator<Item = Edge> {
    (0..ring.len()).map(|i| Edge::new(ring[i], ring[if i + 1 == ring.len() { 0 } else { i + 1 }]))
}

/// Positive for an outer contour, negative for a hole.
pub(super) fn twice_signed_area(ring: &[Point]) -> i128 {
    ring_edges(ring).map(|edge| edge.from.cross(edge.to)).sum()
}
