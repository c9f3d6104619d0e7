//! Distances and the limits that they are compared with, both exact.

use std::cmp::Ordering;

use ethnum::U256;
use num_rational::Ratio;

use super::Point;

/// A Euclidean distance, held as its square: a fraction that need not be in lowest terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Distance {
    numerator: u128,
    denominator: u128,
}

impl Distance {
    pub const ZERO: Self = Self::from_square(0, 1);

    pub const fn from_square(numerator: u128, denominator: u128) -> Self {
        Self { numerator, denominator }
    }

    /// The length of a displacement.
    pub fn of(vector: Point) -> Self {
        Self::from_square(vector.dot(vector).unsigned_abs(), 1)
    }

    /// The height of the tip of `vector` over the line along `base`.
    pub fn across(base: Point, vector: Point) -> Self {
        // Saturates only for heights far beyond `Length::MAX`.
        let twice_area = base.cross(vector).unsigned_abs();
        Self::from_square(twice_area.saturating_mul(twice_area), base.dot(base).unsigned_abs())
    }

    pub fn is_zero(self) -> bool {
        self.numerator == 0
    }

    #[inline]
    pub fn is_below(self, limit: Length) -> bool {
        if self.denominator == 1 {
            self.numerator < u128::from(limit.square_ceiling)
        } else {
            self < limit.into()
        }
    }

    /// For display; never for a decision.
    pub fn approximate(self) -> f64 {
        self.approximate_square().sqrt()
    }

    #[inline]
    pub fn approximate_square(self) -> f64 {
        match i64::try_from(self.numerator) {
            // Converting 128 bits is slow, and this is called for every conflict.
            Ok(square) if self.denominator == 1 => square as f64,
            _ => self.numerator as f64 / self.denominator as f64,
        }
    }
}

impl Ord for Distance {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        let product = |a: u128, b: u128| U256::from(a) * U256::from(b);
        product(self.numerator, other.denominator).cmp(&product(other.numerator, self.denominator))
    }
}

impl PartialOrd for Distance {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Distance {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Distance {}

impl From<Length> for Distance {
    fn from(length: Length) -> Self {
        let (numerator, denominator) =
            (u128::from(length.numerator), u128::from(length.denominator));
        Self::from_square(numerator * numerator, denominator * denominator)
    }
}

/// A rule's length in database units, which need not be a whole number of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Length {
    numerator: u64,
    denominator: u64,
    /// A whole square is below the length's square exactly when it is below this.
    square_ceiling: u64,
    reach: u32,
}

impl Length {
    pub const MAX: i64 = 1 << 30;

    /// `None` if it is negative, above [`Self::MAX`], or too fine a fraction to compare.
    pub fn new(units: Ratio<i128>) -> Option<Self> {
        let numerator = u64::try_from(*units.numer()).ok()?;
        let denominator = u64::from(u32::try_from(*units.denom()).ok()?);
        if numerator > Self::MAX as u64 * denominator {
            return None;
        }
        let square_ceiling =
            u128::from(numerator).pow(2).div_ceil(u128::from(denominator).pow(2)) as u64;
        let reach = numerator.div_ceil(denominator).saturating_sub(1) as u32;
        Some(Self { numerator, denominator, square_ceiling, reach })
    }

    /// Clamped to the range of lengths.
    pub fn whole(units: i64) -> Self {
        let numerator = units.clamp(0, Self::MAX) as u64;
        Self {
            numerator,
            denominator: 1,
            square_ceiling: numerator * numerator,
            reach: numerator.saturating_sub(1) as u32,
        }
    }

    pub fn exact(self) -> Ratio<i128> {
        Ratio::new_raw(self.numerator.into(), self.denominator.into())
    }

    pub fn floor(self) -> i64 {
        (self.numerator / self.denominator) as i64
    }

    /// Boxes further apart than this along an axis hold nothing nearer than the length.
    pub fn reach(self) -> i64 {
        self.reach.into()
    }

    /// The least whole square that is not below the length's.
    pub fn least_square(self) -> u64 {
        self.square_ceiling
    }

    /// A whole number is below the length exactly when it is below this.
    pub fn ceil(self) -> i64 {
        self.reach() + i64::from(self.numerator > 0)
    }

    /// For display; never for a decision.
    pub fn approximate(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }
}

impl Ord for Length {
    fn cmp(&self, other: &Self) -> Ordering {
        self.exact().cmp(&other.exact())
    }
}

impl PartialOrd for Length {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
