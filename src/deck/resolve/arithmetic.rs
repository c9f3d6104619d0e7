//! Exact arithmetic on quantities, in which units follow the numbers.

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, Signed, Zero};

use crate::deck::error::Fault;
use crate::deck::syntax::tree::Arithmetic;
use crate::deck::{Exact, Quantity, Unit, limits};

impl Quantity {
    /// From the `number` and `unit` tokens of the grammar.
    pub(super) fn parse(number: &str, unit: &str) -> Result<Self, Fault> {
        if number.contains(',') {
            return Err(Fault::CommaInNumber { number: number.to_owned() });
        }
        let (unit, factor) =
            Unit::parse(unit).ok_or_else(|| Fault::UnknownUnit { unit: unit.to_owned() })?;
        Self::bounded(decimal(number).and_then(|value| value.checked_mul(&factor)), unit)
    }

    pub(super) fn combine(self, operator: Arithmetic, other: Self) -> Result<Self, Fault> {
        use Arithmetic::{Add, Divide, Multiply, Subtract};
        use Unit::{Area, Length, Number, Percent};
        let unit = match (operator, self.unit, other.unit) {
            (Add | Subtract, left, right) if left == right => left,
            (Multiply, Number, Percent) | (Multiply, Percent, Number) => Percent,
            (Multiply, Number | Percent, unit) | (Multiply, unit, Number | Percent) => unit,
            (Multiply, Length, Length) => Area,
            (Divide, left, right) if left == right => Number,
            (Divide, unit, Number | Percent) => unit,
            (Divide, Area, Length) => Length,
            (Add | Subtract | Multiply | Divide, left, right) => {
                return Err(Fault::UnitsClash { operator: operator as u8 as char, left, right });
            }
        };
        let value = match operator {
            Add => self.value.checked_add(&other.value),
            Subtract => self.value.checked_sub(&other.value),
            Multiply => self.value.checked_mul(&other.value),
            Divide if other.value.is_zero() => return Err(Fault::DivisionByZero),
            Divide => self.value.checked_div(&other.value),
        };
        Self::bounded(value, unit)
    }

    fn bounded(value: Option<Exact>, unit: Unit) -> Result<Self, Fault> {
        let largest = limits::NANOMETRES.pow(if unit == Unit::Length { 1 } else { 2 });
        value
            .filter(|value| *value.denom() <= limits::DENOMINATOR && value.abs() <= largest.into())
            .map(|value| Self { value, unit })
            .ok_or(Fault::NumberOutOfRange)
    }
}

fn decimal(text: &str) -> Option<Exact> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let fraction = fraction.trim_end_matches('0');
    let digits = Exact::from(format!("0{whole}{fraction}").parse::<i128>().ok()?);
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
    let power = Exact::from(10_i128.checked_pow(exponent.unsigned_abs())?);
    if exponent < 0 { digits.checked_div(&power) } else { digits.checked_mul(&power) }
}
