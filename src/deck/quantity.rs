//! Exact numbers with units, and their arithmetic.

use std::fmt;

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub, Signed, Zero};

use super::error::Fault;
use super::{Exact, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Number,
    /// Nanometres.
    Length,
    /// Square nanometres.
    Area,
    /// A fraction of one, written as a percentage.
    Percent,
    Degrees,
}

impl Unit {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Number => "a plain number",
            Self::Length => "a length",
            Self::Area => "an area",
            Self::Percent => "a percentage",
            Self::Degrees => "an angle",
        }
    }

    pub fn suffix(self) -> &'static str {
        match self {
            Self::Number => "",
            Self::Length => "nm",
            Self::Area => "nm2",
            Self::Percent => "%",
            Self::Degrees => "deg",
        }
    }

    /// The unit that `text` spells, and the factor that it puts on a number.
    fn parse(text: &str) -> Option<(Self, Exact)> {
        let spelling = text.to_lowercase().replace(['µ', 'μ'], "u").replace('²', "2");
        Some(match spelling.replace('^', "").as_str() {
            "" => (Self::Number, 1.into()),
            "nm" => (Self::Length, 1.into()),
            "um" => (Self::Length, 1000.into()),
            "nm2" => (Self::Area, 1.into()),
            "um2" => (Self::Area, 1_000_000.into()),
            "%" => (Self::Percent, Exact::new(1, 100)),
            "deg" | "°" => (Self::Degrees, 1.into()),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Quantity {
    pub value: Exact,
    pub unit: Unit,
}

impl Quantity {
    pub fn new(value: Exact, unit: Unit) -> Self {
        Self { value, unit }
    }

    /// From the `number` and `unit` tokens of the grammar.
    pub(super) fn parse(number: &str, unit: &str) -> Result<Self, Fault> {
        if number.contains(',') {
            return Err(Fault::CommaInNumber { number: number.to_owned() });
        }
        let (unit, factor) =
            Unit::parse(unit).ok_or_else(|| Fault::UnknownUnit { unit: unit.to_owned() })?;
        Self::bounded(decimal(number).and_then(|value| value.checked_mul(&factor)), unit)
    }

    pub(super) fn combine(self, operator: char, other: Self) -> Result<Self, Fault> {
        use Unit::{Area, Length, Number, Percent};
        let unit = match (operator, self.unit, other.unit) {
            ('+' | '-', left, right) if left == right => left,
            ('*', Number, Percent) | ('*', Percent, Number) => Percent,
            ('*', Number | Percent, unit) | ('*', unit, Number | Percent) => unit,
            ('*', Length, Length) => Area,
            ('/', left, right) if left == right => Number,
            ('/', unit, Number | Percent) => unit,
            ('/', Area, Length) => Length,
            (_, left, right) => return Err(Fault::UnitsClash { operator, left, right }),
        };
        let value = match operator {
            '+' => self.value.checked_add(&other.value),
            '-' => self.value.checked_sub(&other.value),
            '*' => self.value.checked_mul(&other.value),
            _ if other.value.is_zero() => return Err(Fault::DivisionByZero),
            _ => self.value.checked_div(&other.value),
        };
        Self::bounded(value, unit)
    }

    fn bounded(value: Option<Exact>, unit: Unit) -> Result<Self, Fault> {
        let largest = match unit {
            Unit::Length => limits::NANOMETRES,
            _ => limits::NANOMETRES.pow(2),
        };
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

/// As a deck would spell it, cut off after nine decimals.
impl fmt::Display for Quantity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const BILLION: i128 = 1_000_000_000;
        let value = if self.unit == Unit::Percent { self.value * 100 } else { self.value };
        let sign = if value.is_negative() { "-" } else { "" };
        let billionths = (value.abs().fract() * BILLION).to_integer();
        let digits = format!("{}.{billionths:09}", value.abs().to_integer());
        let digits = digits.trim_end_matches('0').trim_end_matches('.');
        write!(f, "{sign}{digits}{}", self.unit.suffix())
    }
}
