use num_traits::ToPrimitive;

use super::PassError;
use super::given::Given;
use super::surroundings::Surroundings;
use super::tiles::Tiling;
use crate::colour::Solver;
use crate::db::Unit;
use crate::deck::{self, Deck, Exact, Span, Spanned};
use crate::geometry::Length;

/// What is the same for every cell of a run, and the deck's lengths in database units.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub deck: &'a Deck,
    pub unit: Unit,
    pub solver: Solver,
    pub given: Given<'a>,
    pub surroundings: Surroundings<'a>,
    pub tiling: Tiling<'a>,
}

impl Settings<'_> {
    /// A length to compare with, which may be a fraction of a unit.
    pub fn length(&self, nanometres: Spanned<Exact>) -> Result<Length, PassError> {
        let length = Length::new(nanometres.value / self.unit.nanometres());
        length
            .ok_or_else(|| self.unfit(nanometres.span, "is too long, or too fine a fraction, for"))
    }

    /// A length that has to be a whole number of units.
    pub fn whole(&self, nanometres: Spanned<Exact>) -> Result<i64, PassError> {
        let length = self.length(nanometres)?;
        if length.floor() == length.ceil() {
            Ok(length.floor())
        } else {
            Err(self.unfit(nanometres.span, "is not a whole number of"))
        }
    }

    /// Lengths in database units, areas in their squares, and all else as it is.
    pub fn in_units(&self, value: Exact, unit: deck::Unit) -> f64 {
        let power = i32::from(unit == deck::Unit::Length) + 2 * i32::from(unit == deck::Unit::Area);
        (value / self.unit.nanometres().pow(power)).to_f64().unwrap_or_default()
    }

    /// The step of every coordinate that psmdrc creates: the least multiple of the deck's grid that is whole.
    pub fn grid(&self) -> i64 {
        let steps = self.deck.grid.map_or(1, |grid| *(grid / self.unit.nanometres()).numer());
        steps.clamp(1, Length::MAX.into()) as i64
    }

    /// A length to draw with, rounded up to the grid.
    pub fn on_grid(&self, nanometres: Spanned<Exact>) -> Result<i64, PassError> {
        Ok(num_integer::Integer::next_multiple_of(&self.length(nanometres)?.ceil(), &self.grid()))
    }

    fn unfit(&self, span: Span, how: &str) -> PassError {
        PassError::Deck {
            span,
            message: format!(
                "this length {how} the layout's database units of {}nm",
                self.unit.to_nanometres(1.0)
            ),
        }
    }
}
