//! The values that records are made of: numbers, strings, displacements and lists of points.

use super::input::{Fault, Input};
use super::record::COMPASS;
use crate::geometry::Point;

/// Far more than any tool writes, and as much as an element of GDSII may hold.
const MOST_STRING_BYTES: u64 = 1 << 26;
pub(super) const MOST_ITEMS: u64 = 1 << 23;
/// No two 32-bit coordinates are further apart. Sums of a few such lengths cannot overflow.
const FURTHEST: u64 = 1 << 32;

pub(super) const TOO_FAR: &str = "an element reaches beyond 32-bit coordinates";

pub(super) fn length(value: u64) -> Result<i64, Fault> {
    if value > FURTHEST { Err(TOO_FAR.into()) } else { Ok(value as i64) }
}

/// `step` times over, unless that is longer than any layout.
pub(super) fn times(step: Point, count: u64) -> Result<Point, Fault> {
    let scaled = |n: i64| length(n.unsigned_abs().saturating_mul(count)).map(|it| it * n.signum());
    Ok(Point::new(scaled(step.x)?, scaled(step.y)?))
}

pub(super) fn moved(point: Point, by: Point) -> Result<Point, Fault> {
    times(point + by, 1)
}

/// The lowest bit is the sign.
fn signed_length(value: u64) -> Result<i64, Fault> {
    length(value >> 1).map(|length| if value & 1 == 1 { -length } else { length })
}

impl Input<'_> {
    /// Of any number of bytes: KLayout pads its END record with a very long zero.
    #[inline]
    pub fn unsigned(&mut self) -> Result<u64, Fault> {
        let (mut value, mut shift) = (0, 0);
        loop {
            let byte = self.byte()?;
            let bits = u64::from(byte & 0x7f);
            if bits != 0 {
                if shift > bits.leading_zeros() {
                    return Err("a number has more than 64 bits".into());
                }
                value |= bits << shift;
            }
            if byte < 0x80 {
                return Ok(value);
            }
            shift = shift.saturating_add(7);
        }
    }

    pub fn length(&mut self) -> Result<i64, Fault> {
        length(self.unsigned()?)
    }

    pub fn signed_length(&mut self) -> Result<i64, Fault> {
        signed_length(self.unsigned()?)
    }

    /// How many items follow.
    pub fn count(&mut self) -> Result<u64, Fault> {
        match self.unsigned()? {
            count if count <= MOST_ITEMS => Ok(count),
            _ => Err(format!("a record lists more than {MOST_ITEMS} items").into()),
        }
    }

    pub fn string(&mut self) -> Result<Vec<u8>, Fault> {
        match self.unsigned()? {
            count if count <= MOST_STRING_BYTES => self.bytes(count as usize),
            _ => Err(format!("a string is longer than {MOST_STRING_BYTES} bytes").into()),
        }
    }

    pub fn real(&mut self) -> Result<f64, Fault> {
        let kind = self.unsigned()?;
        self.real_of(kind)
    }

    pub fn real_of(&mut self, kind: u64) -> Result<f64, Fault> {
        let (above, below) = match kind {
            0 | 1 => (self.unsigned()?, 1),
            2 | 3 => (1, self.unsigned()?),
            4 | 5 => (self.unsigned()?, self.unsigned()?),
            6 => return Ok(f32::from_le_bytes(self.array()?).into()),
            7 => return Ok(f64::from_le_bytes(self.array()?)),
            _ => return Err(format!("there is no real number of type {kind}").into()),
        };
        if below == 0 {
            return Err("a fraction is divided by zero".into());
        }
        Ok(above as f64 / below as f64 * if kind % 2 == 1 { -1.0 } else { 1.0 })
    }

    /// A displacement in any direction.
    pub fn delta(&mut self) -> Result<Point, Fault> {
        match self.unsigned()? {
            value if value & 1 == 0 => along_compass(value >> 1, 3),
            value => Ok(Point::new(signed_length(value >> 1)?, self.signed_length()?)),
        }
    }

    /// With its first point, which is the origin.
    pub fn point_list(&mut self, is_ring: bool) -> Result<Vec<Point>, Fault> {
        let kind = self.unsigned()?;
        if kind > 5 {
            return Err(format!("there is no point list of type {kind}").into());
        }
        let count = self.count()?;
        let is_level = |index: u64| (index + kind).is_multiple_of(2);
        let (mut at, mut step) = (Point::ORIGIN, Point::ORIGIN);
        let mut points = Vec::with_capacity(count.min(64) as usize + 2);
        points.push(at);
        for index in 0..count {
            step = match kind {
                0 | 1 => COMPASS[usize::from(!is_level(index))] * self.signed_length()?,
                2 | 3 => along_compass(self.unsigned()?, kind)?,
                4 => self.delta()?,
                _ => step + self.delta()?,
            };
            at = moved(at, step)?;
            points.push(at);
        }
        // Where level and upright edges take turns, the last corner goes without saying.
        if is_ring && kind < 2 {
            points.push(if is_level(count) { Point::new(0, at.y) } else { Point::new(at.x, 0) });
        }
        if is_ring && points.len() > 1 && points.last() == points.first() {
            points.pop();
        }
        Ok(points)
    }
}

/// The lowest `bits` give the direction.
fn along_compass(value: u64, bits: u64) -> Result<Point, Fault> {
    Ok(COMPASS[(value % (1 << bits)) as usize] * length(value >> bits)?)
}
