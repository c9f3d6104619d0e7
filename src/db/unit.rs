use num_rational::Ratio;

use crate::geometry::{Point, Rect};

/// The database unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unit {
    nanometres: Ratio<i128>,
    /// Its numerator and denominator, which are slow to convert each time.
    fraction: [f64; 2],
    /// Its size in the user's unit and in metres, as the file states them.
    pub(super) stated: [f64; 2],
}

impl Unit {
    /// `None` unless the unit is between a femtometre and a millimetre.
    pub fn new(stated: [f64; 2]) -> Option<Self> {
        let nanometres = stated[1] * 1e9;
        let is_sane = (0.99e-6..1.01e6).contains(&nanometres);
        is_sane.then(|| Self::of(intended_fraction(nanometres), stated))
    }

    fn of(nanometres: Ratio<i128>, stated: [f64; 2]) -> Self {
        let fraction = [*nanometres.numer() as f64, *nanometres.denom() as f64];
        Self { nanometres, fraction, stated }
    }

    /// The unit of which this many make a micrometre.
    pub(super) fn per_micrometre(count: f64) -> Option<Self> {
        let nanometres = Self::new([1.0 / count, 1e-6 / count])?.nanometres;
        let stated =
            [1e3, 1e9].map(|per| *nanometres.numer() as f64 / (*nanometres.denom() as f64 * per));
        Some(Self::of(nanometres, stated))
    }

    /// The size of one unit.
    pub fn nanometres(self) -> Ratio<i128> {
        self.nanometres
    }

    /// For display, like the conversions below.
    pub fn to_nanometres(self, units: f64) -> f64 {
        units * self.fraction[0] / self.fraction[1]
    }

    /// To a tenth.
    pub fn to_square_nanometres(self, square_units: f64) -> f64 {
        (square_units * self.to_nanometres(1.0).powi(2) * 10.0).round() / 10.0
    }

    pub fn to_micrometres(self, units: i64) -> f64 {
        units as f64 * self.fraction[0] / (1000.0 * self.fraction[1])
    }

    /// Left, bottom, right and top in micrometres.
    pub fn place(self, rect: Rect) -> [f64; 4] {
        [rect.left, rect.bottom, rect.right, rect.top].map(|units| self.to_micrometres(units))
    }

    /// As in `62.5nm`, cut to a thousandth so that what is under a limit never reads as equal to it.
    pub fn length_text(self, units: f64) -> String {
        format!("{}nm", (self.to_nanometres(units) * 1000.0 + 1e-7).floor() / 1000.0)
    }

    /// As in `(0.61, 0.42)`, in micrometres.
    pub fn point_text(self, point: Point) -> String {
        format!("({}, {})", self.to_micrometres(point.x), self.to_micrometres(point.y))
    }
}

/// A file holds a binary fraction; the first convergent that matches it to seven digits is what was meant.
fn intended_fraction(value: f64) -> Ratio<i128> {
    let (mut older, mut newer, mut rest) = ((0, 1), (1, 0), value);
    loop {
        let whole = rest.floor() as i128;
        (older, newer) = (newer, (whole * newer.0 + older.0, whole * newer.1 + older.1));
        if (newer.0 as f64 / newer.1 as f64 - value).abs() <= value * 1e-7 {
            return Ratio::new(newer.0, newer.1);
        }
        rest = rest.fract().recip();
    }
}
