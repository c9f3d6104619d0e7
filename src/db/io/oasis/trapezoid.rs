//! The corners of trapezoids, from the box around them.

use super::input::Fault;
use crate::geometry::Point;

/// Anticlockwise. The parallel sides are level unless it `is_vertical`, and `slants` are how far
/// the other two lean.
pub(super) fn corners(
    size: Point,
    is_vertical: bool,
    slants: [i64; 2],
) -> Result<Vec<Point>, Fault> {
    // A vertical one is a level one with x and y exchanged, and its slants counted the other way.
    let (Point { x: length, y: height }, [a, b]) = match is_vertical {
        true => (size.transposed(), slants.map(|slant| -slant)),
        false => (size, slants),
    };
    let (low, high) = ([(-a).max(0), length - b.max(0)], [a.max(0), length + b.min(0)]);
    if low[0] > low[1] || high[0] > high[1] {
        return Err("a trapezoid's slanted sides cross".into());
    }
    let corners = [(low[0], 0), (low[1], 0), (high[1], height), (high[0], height)];
    let mut corners = Vec::from(corners.map(|(x, y)| Point::new(x, y)));
    corners.dedup();
    if is_vertical {
        corners = corners.into_iter().rev().map(Point::transposed).collect();
    }
    Ok(corners)
}

/// One of the 26 figures of CTRAPEZOID, whose slanted sides are at 45 degrees.
pub(super) struct Compact(usize);

impl Compact {
    /// As multiples of the distance between the parallel sides.
    #[rustfmt::skip]
    const SLANTS: [[i64; 2]; 26] = [
        [0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, 1], [1, 1], [-1, -1],
        [0, 1], [0, -1], [-1, 0], [1, 0], [-1, 1], [1, -1], [-1, -1], [1, 1],
        [0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, 1], [-1, 1], [1, -1],
        [0, 0], [0, 0],
    ];

    pub fn new(kind: u64) -> Result<Self, Fault> {
        match kind {
            0..26 => Ok(Self(kind as usize)),
            _ => Err(format!("there is no CTRAPEZOID of type {kind}").into()),
        }
    }

    /// The width and the height. Triangles and the square take one from the other.
    pub fn size(&self, [width, height]: [Option<i64>; 2]) -> [Option<i64>; 2] {
        match self.0 {
            16..=19 | 25 => [width, width],
            20 | 21 => [height.map(|height| 2 * height), height],
            22 | 23 => [width, width.map(|width| 2 * width)],
            _ => [width, height],
        }
    }

    pub fn corners(&self, size: Point) -> Result<Vec<Point>, Fault> {
        let is_vertical = matches!(self.0, 8..=15 | 22 | 23);
        let across = if is_vertical { size.x } else { size.y };
        corners(size, is_vertical, Self::SLANTS[self.0].map(|slant| slant * across))
    }
}
