use std::ops::{Add, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};

/// A point or a displacement. Coordinates stay within a few times 2^31, so sums fit an `i64`
/// and products an `i128`.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct Point {
    pub x: i64,
    pub y: i64,
}

impl Point {
    pub const ORIGIN: Self = Self::new(0, 0);

    pub const fn new(x: i64, y: i64) -> Self {
        Self { x, y }
    }

    /// Positive when `other` turns left from `self`.
    pub fn cross(self, other: Self) -> i128 {
        i128::from(self.x) * i128::from(other.y) - i128::from(self.y) * i128::from(other.x)
    }

    pub fn dot(self, other: Self) -> i128 {
        i128::from(self.x) * i128::from(other.x) + i128::from(self.y) * i128::from(other.y)
    }

    pub fn manhattan(self) -> i64 {
        self.x.abs() + self.y.abs()
    }

    /// The unit vector along a displacement that is not zero.
    pub fn direction(self) -> (f64, f64) {
        let length = (self.dot(self) as f64).sqrt();
        (self.x as f64 / length, self.y as f64 / length)
    }

    /// Up to 180. Exact for multiples of 45°, the only rational angles that whole coordinates can make.
    pub fn degrees_to(self, other: Self) -> f64 {
        let (sine, cosine) = (self.cross(other).abs(), self.dot(other));
        let degrees = libm::atan2(sine as f64, cosine as f64).to_degrees();
        if cosine == 0 || sine == 0 || sine == cosine.abs() { degrees.round() } else { degrees }
    }

    /// With x and y exchanged.
    pub fn transposed(self) -> Self {
        Self::new(self.y, self.x)
    }
}

/// A number that looks random, and is the same on every machine (the SplitMix64 step).
pub(super) fn scrambled(n: u64) -> u64 {
    let n = n.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let n = (n ^ n >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let n = (n ^ n >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    n ^ n >> 31
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<i64> for Point {
    type Output = Self;
    fn mul(self, factor: i64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl Neg for Point {
    type Output = Self;
    fn neg(self) -> Self {
        Self::new(-self.x, -self.y)
    }
}
