//! Exact numbers with units.

use std::fmt;

use num_traits::Signed;

/// An exact number. Lengths are nanometres (at most 10 mm), areas are nm², and a percentage is a
/// fraction of one. No denominator exceeds 10^9.
pub(crate) type Exact = num_rational::Ratio<i128>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    pub(super) fn parse(text: &str) -> Option<(Self, Exact)> {
        let spelling = text.to_lowercase().replace(['µ', 'μ'], "u").replace('²', "2");
        Some(match spelling.replace('^', "").as_str() {
            "" => (Self::Number, 1.into()),
            "nm" => (Self::Length, 1.into()),
            "um" => (Self::Length, 1000.into()),
            "mm" => (Self::Length, 1_000_000.into()),
            "mm2" => (Self::Area, 1_000_000_000_000.into()),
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

    /// As in `65nm = 0.065um`.
    pub(super) fn in_each_unit(self) -> String {
        let (factor, suffix) = match self.unit {
            Unit::Length => (1000, "um"),
            Unit::Area => (1_000_000, "um2"),
            _ => return self.to_string(),
        };
        format!("{self} = {}{suffix}", Self::new(self.value / factor, Unit::Number))
    }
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
