//! How a cell is placed in its parent.

use super::boolean::Operand;
use super::orientation::mapped;
use super::{Orientation, Placed, Point, Rect, Shape};

/// Mirror about the x axis, magnify, turn, shift. Placements are composed first and rounded once,
/// and quarter turns with whole shifts stay exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub mirrored: bool,
    pub magnification: f64,
    /// Anticlockwise.
    pub degrees: f64,
    pub shift: [f64; 2],
}

impl Transform {
    pub const IDENTITY: Self =
        Self { mirrored: false, magnification: 1.0, degrees: 0.0, shift: [0.0; 2] };

    /// Tools write 90 degrees and unit magnification with errors in the last digits.
    pub fn tidied(self) -> Self {
        let tidied = |value: f64| {
            if (value - value.round()).abs() < 1e-12 * value.abs() { value.round() } else { value }
        };
        Self {
            magnification: tidied(self.magnification),
            degrees: tidied(self.degrees % 360.0),
            ..self
        }
    }

    fn quarter_turns(&self) -> Option<u8> {
        let turns = (self.degrees / 90.0) as i64;
        (turns as f64 * 90.0 == self.degrees).then_some((turns & 3) as u8)
    }

    #[inline]
    fn map(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let (sin, cos) = match self.quarter_turns() {
            Some(turns) => [(0.0, 1.0), (1.0, 0.0), (0.0, -1.0), (-1.0, 0.0)][usize::from(turns)],
            None => libm::sincos(self.degrees.to_radians()),
        };
        let (x, y) =
            (x * self.magnification, if self.mirrored { -y } else { y } * self.magnification);
        [x * cos - y * sin + self.shift[0], x * sin + y * cos + self.shift[1]]
    }

    /// The placement of a grandchild: first `inner`, then this one.
    pub fn after(&self, inner: &Self) -> Self {
        Self {
            mirrored: self.mirrored != inner.mirrored,
            magnification: self.magnification * inner.magnification,
            degrees: self.degrees + if self.mirrored { -inner.degrees } else { inner.degrees },
            shift: self.map(inner.shift),
        }
    }

    pub fn inverse(&self) -> Self {
        let degrees = if self.mirrored { self.degrees } else { -self.degrees };
        let turn_back =
            Self { degrees, magnification: self.magnification.recip(), shift: [0.0; 2], ..*self };
        Self { shift: turn_back.map(self.shift.map(|n| -n)), ..turn_back }
    }

    /// The orientation and shift, if they are all there is to it.
    pub fn exact(&self) -> Option<(Orientation, Point)> {
        let shift = Point::new(round(self.shift[0]), round(self.shift[1]));
        let whole = self.magnification == 1.0 && [shift.x as f64, shift.y as f64] == self.shift;
        let quarter_turns = self.quarter_turns().filter(|_| whole)?;
        Some((Orientation { mirrored: self.mirrored, quarter_turns }, shift))
    }

    #[inline]
    pub fn apply(&self, point: Point) -> Point {
        let [x, y] = self.map([point.x as f64, point.y as f64]);
        Point::new(round(x), round(y))
    }

    /// The bounds of the placed rectangle.
    pub fn apply_to_rect(&self, rect: Rect) -> Rect {
        let [a, b, c, d] = rect.corners();
        let across = |a: Point, b: Point| Rect::spanning(self.apply(a), self.apply(b));
        if self.quarter_turns().is_some() { across(a, c) } else { across(a, c).hull(across(b, d)) }
    }

    /// Rounding may break a shape apart, or leave nothing of it.
    pub fn apply_to_shape(&self, placed: Placed) -> Vec<Shape> {
        let mut rings = Operand::default();
        for contour in placed.shape.contours() {
            rings.add_ring(mapped(contour, self.mirrored, |&point| self.apply(point + placed.at)));
        }
        rings.merged()
    }
}

/// Held far outside any layout but well inside `i64`, so that absurd placements can be refused safely.
fn round(coordinate: f64) -> i64 {
    const FAR: i64 = 1 << 48;
    // `f64::round` is slow, and most coordinates are whole.
    let whole = coordinate as i64;
    match whole as f64 == coordinate {
        true => whole.clamp(-FAR, FAR),
        false if coordinate.is_nan() => FAR,
        false => (coordinate.round() as i64).clamp(-FAR, FAR),
    }
}
