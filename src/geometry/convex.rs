use super::edge::ring_edges;
use super::{Edge, Point, Rect};

/// A closed convex figure of up to four corners, anticlockwise; the last is repeated to fill up.
/// Unlike a box, it fits a long diagonal edge or wire tightly.
#[derive(Clone, Copy, Debug)]
pub(super) struct Convex(pub [Point; 4]);

impl From<Rect> for Convex {
    fn from(rect: Rect) -> Self {
        Self(rect.corners())
    }
}

impl From<Edge> for Convex {
    fn from(Edge { from, to }: Edge) -> Self {
        Self([from, to, to, to])
    }
}

impl Convex {
    pub fn bounds(&self) -> Rect {
        let [a, b, c, d] = self.0;
        Rect::spanning(a, b).hull(Rect::spanning(c, d))
    }

    pub fn moved(self, by: Point) -> Self {
        Self(self.0.map(|corner| corner + by))
    }

    fn slanted_sides(&self) -> impl Iterator<Item = Edge> {
        ring_edges(&self.0).filter(|side| !side.is_axis_parallel())
    }

    /// Its longest slanted side.
    pub fn slant(&self) -> Option<Point> {
        self.slanted_sides().map(Edge::vector).max_by_key(|side| side.manhattan())
    }

    /// Whether some point of each lies within `reach` of the other along both axes.
    pub fn is_near(&self, other: &Self, reach: i64) -> bool {
        let separates = |side: Edge, beyond: &Self| {
            let margin = i128::from(reach) * i128::from(side.vector().manhattan());
            beyond.0.iter().all(|&corner| side.vector().cross(corner - side.from) < -margin)
        };
        self.bounds().grown(reach).touches(other.bounds())
            && !self.slanted_sides().any(|side| separates(side, other))
            && !other.slanted_sides().any(|side| separates(side, self))
    }
}
