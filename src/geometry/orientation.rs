use super::{Point, Rect, Shape};

/// One of the eight exact placements: mirrored about the x axis or not, then turned anticlockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Orientation {
    pub mirrored: bool,
    /// From 0 to 3.
    pub quarter_turns: u8,
}

impl Orientation {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..8).map(|n| Self { mirrored: n >= 4, quarter_turns: n % 4 })
    }

    pub(super) fn undone(self) -> Self {
        let back = if self.mirrored { self.quarter_turns } else { (4 - self.quarter_turns) % 4 };
        Self { quarter_turns: back, ..self }
    }

    #[inline]
    pub fn apply(self, point: Point) -> Point {
        let Point { x, y } = point;
        let y = if self.mirrored { -y } else { y };
        match self.quarter_turns {
            0 => Point::new(x, y),
            1 => Point::new(-y, x),
            2 => Point::new(-x, -y),
            _ => Point::new(y, -x),
        }
    }

    #[inline]
    pub fn apply_to_rect(self, rect: Rect) -> Rect {
        Rect::spanning(self.apply(rect.low()), self.apply(rect.high()))
    }

    pub fn apply_to_shape(self, shape: &Shape) -> Shape {
        let turned = |ring: &[Point]| mapped(ring, self.mirrored, |&point| self.apply(point));
        Shape::from_contours(shape.contours().map(turned).collect())
    }
}

/// The ring's image, reversed if `map` mirrors, to keep the inside on its left.
pub(super) fn mapped<A, B>(ring: &[A], mirrors: bool, map: impl Fn(&A) -> B) -> Vec<B> {
    if mirrors { ring.iter().rev().map(map).collect() } else { ring.iter().map(map).collect() }
}
