//! A hit in words, with the measured and the required value.

use super::hits::{Flaw, Hit};
use crate::deck::{Check, Comparison, Distance, LayerId, Measure, Quantity, Rule, Sides, Unit};
use crate::engine::Settings;
use crate::findings::{Measurement, Violation};

#[derive(Clone, Copy)]
pub(super) struct Wording<'a> {
    pub settings: Settings<'a>,
    pub rule: &'a Rule,
    pub check: &'a Check,
}

impl Wording<'_> {
    pub fn violation(&self, hit: Hit) -> Violation {
        let check = self.check;
        let required =
            format!("{} {}", self.relation(), Quantity::new(*check.limit, check.measure.unit()));
        let measurement = self.measurement(hit.flaw);
        let value = measurement.map(|m| format!("{}{}", m.measured, m.unit)).unwrap_or_default();
        let (message, demand) = match check.measure {
            Measure::OffAngle { layer, diagonals } => {
                let step = if diagonals { 45 } else { 90 };
                let demand = format!("edges must run at multiples of {step}deg");
                (format!("an edge of {} runs at {value}; {demand}", self.name(layer)), demand)
            }
            Measure::OffGrid { layer, grid } => {
                let grid = Quantity::new(grid, Unit::Length);
                let message = format!("a corner of {} is off the {grid} grid", self.name(layer));
                (message, "every corner must lie on the grid".to_owned())
            }
            Measure::Count(layer) if hit.flaw == Flaw::Present => (
                format!("{} must be empty, but has a shape", self.name(layer)),
                "allows none".to_owned(),
            ),
            _ => {
                let finding = self.finding(hit.flaw, &value);
                (format!("{finding}; the rule asks for {required}"), format!("must be {required}"))
            }
        };
        let demand = check.note.clone().unwrap_or(demand);
        Violation { measurement, ..Violation::new(hit.at, message, self.rule.span, demand) }
    }

    fn name(&self, layer: LayerId) -> String {
        let name = &self.settings.deck.layers[layer].name;
        if name.contains(' ') { format!("`{name}`") } else { name.clone() }
    }

    fn relation(&self) -> &'static str {
        match self.check.comparison {
            Comparison::AtLeast => "at least",
            Comparison::AtMost => "at most",
            Comparison::Exactly => "exactly",
        }
    }

    fn finding(&self, flaw: Flaw, value: &str) -> String {
        let distance = match self.check.measure {
            Measure::Distance(distance, _) => distance,
            Measure::Area(layer) => {
                return format!("a feature of {} has area {value}", self.name(layer));
            }
            Measure::Length(layer) => {
                return format!("an edge of {} is {value} long", self.name(layer));
            }
            Measure::Angle(layer) => {
                return format!("{} has a corner of {value}", self.name(layer));
            }
            Measure::Density { layer, .. } => {
                return format!("{} covers {value} of a window", self.name(layer));
            }
            Measure::Count(layer) => {
                return format!("the number of features on {} is {value}", self.name(layer));
            }
            _ => return format!("the {} is {value}", self.check.measure.keyword()),
        };
        let [first, second] = distance.layers().map(|layer| self.name(layer));
        match (distance, flaw) {
            (_, Flaw::Uncovered) => format!("{first} is not covered by {second}"),
            (_, Flaw::EndsInside) => format!("{second} ends inside {first}"),
            (Distance::Enclosure { .. }, Flaw::NothingNear) => {
                format!("{second} reaches too far past an edge of {first}")
            }
            (_, Flaw::NothingNear) => format!("a feature of {first} is too far from any {second}"),
            (Distance::Width(_), _) => format!("{first} is {value} wide"),
            (Distance::Space(_), _) => format!("{first} has a space of {value}"),
            (Distance::Notch(_), _) => format!("{first} has a notch of {value}"),
            (Distance::Separation(..), _) => format!("{first} is {value} from {second}"),
            (Distance::Extension { .. }, _) => format!("{second} extends {value} past {first}"),
            (Distance::Enclosure { sides, .. }, _) => {
                let sides = match sides {
                    Sides::All => "",
                    Sides::Opposite => " on its best two opposite sides",
                    Sides::One => " on its best side",
                };
                format!("{second} encloses {first} by {value}{sides}")
            }
        }
    }

    /// In the deck's units. Rounded to a thousandth, but never so that it reads
    /// as a pass. What is uncovered, or stops short, has a margin of zero.
    fn measurement(&self, flaw: Flaw) -> Option<Measurement> {
        let value = match flaw {
            Flaw::Measured(value) => value,
            Flaw::Uncovered | Flaw::EndsInside => 0.0,
            Flaw::NothingNear | Flaw::Present => return None,
        };
        let limit = *self.check.limit.numer() as f64 / *self.check.limit.denom() as f64;
        let nanometres = |units| self.settings.unit.to_nanometres(units);
        let (value, required, unit) = match (&self.check.measure, self.check.measure.unit()) {
            (&Measure::OffAngle { diagonals, .. }, _) => {
                let step = if diagonals { 45.0 } else { 90.0 };
                (value, (value / step).round() * step, Unit::Degrees)
            }
            (_, Unit::Length) => (nanometres(value), limit, Unit::Length),
            (_, Unit::Area) => (nanometres(nanometres(value)), limit, Unit::Area),
            (_, Unit::Percent) => (100.0 * value, (limit * 1e9).round() / 1e7, Unit::Percent),
            (_, unit) => (value, limit, unit),
        };
        let nearest = (value * 1000.0).round();
        let thousandths = match nearest - required * 1000.0 {
            excess if value < required && excess > -1e-6 => nearest - 1.0,
            excess if value > required && excess < 1e-6 => nearest + 1.0,
            _ => nearest,
        };
        Some(Measurement { measured: thousandths.max(0.0) / 1000.0, required, unit: unit.suffix() })
    }
}
