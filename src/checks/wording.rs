//! A hit in words, with the measured and the required value.

use super::hits::{Flaw, Hit};
use super::measures::interference::Interference;
use crate::db::{CellId, Layout};
use crate::deck::{Check, Comparison, Distance, LayerId, Measure, Quantity, Rule, Sides, Unit};
use crate::engine::Settings;
use crate::findings::{Measurement, Violation};
use crate::geometry::{Layer, Part};

#[derive(Clone, Copy)]
pub(super) struct Wording<'a> {
    pub settings: Settings<'a>,
    pub origin: Option<(&'a Layout, CellId)>,
    pub rule: &'a Rule,
    pub check: &'a Check,
}

impl Wording<'_> {
    pub fn violation(&self, hit: Hit) -> Violation {
        self.violation_of(&self.name(self.check.measure.layers()[0]), hit)
    }

    /// Names the feature and its brightest neighbours, by their labels if they have any.
    pub fn interference(&self, layer: &Layer, part: usize, found: &Interference) -> Violation {
        let (settings, id, part) =
            (self.settings, self.check.measure.layers()[0], layer.parts()[part]);
        let name = |part: Part| {
            let shape = layer.place(part);
            let label =
                self.origin.and_then(|origin| settings.label_on(origin, id, shape, shape.bounds()));
            let corner = settings.unit.point_text(shape.shape.points()[0] + part.at);
            format!("{} at {corner}", label.as_deref().unwrap_or("the feature"))
        };
        let source = |&(source, share): &(Part, f64)| {
            let name = name(Part { at: source.at + part.at, ..source });
            format!("{:.0}% of the light comes from {name}", 100.0 * share / found.cost)
        };
        // To a tenth of a nm², and up, so that it never reads as a pass.
        let tenths = 10.0 * settings.square_unit();
        let hit = Hit::measured(layer.place(part).bounds(), (found.cost * tenths).ceil() / tenths);
        let notes = found.sources.iter().map(source).collect();
        Violation { notes, ..self.violation_of(&name(part), hit) }
    }

    /// `first` names what was measured.
    fn violation_of(&self, first: &str, hit: Hit) -> Violation {
        let check = self.check;
        let relation = match check.comparison {
            Comparison::AtLeast => "at least",
            Comparison::AtMost => "at most",
            Comparison::Exactly => "exactly",
        };
        let required = format!("{relation} {}", Quantity::new(*check.limit, check.signature.unit));
        let measurement = self.measurement(hit.flaw);
        let value = measurement.map(|m| format!("{}{}", m.measured, m.unit)).unwrap_or_default();
        let short_of = |finding: String| {
            (format!("{finding}; the rule asks for {required}"), format!("must be {required}"))
        };
        let (message, demand) = match check.measure {
            Measure::Distance(distance, _) => short_of(self.distance(distance, hit.flaw, &value)),
            Measure::Area(_) => short_of(format!("a feature of {first} has area {value}")),
            Measure::Length(_) if matches!(hit.flaw, Flaw::Oversized(_)) => {
                short_of(format!("a feature of {first} is no square, and is {value} long"))
            }
            Measure::Length(_) => short_of(format!("an edge of {first} is {value} long")),
            Measure::Angle(_) => short_of(format!("{first} has a corner of {value}")),
            Measure::OffAngle { diagonals, .. } => {
                let step = if diagonals { 45 } else { 90 };
                let demand = format!("edges must run at multiples of {step}deg");
                (format!("an edge of {first} runs at {value}; {demand}"), demand)
            }
            Measure::OffGrid { grid, .. } => {
                let grid = Quantity::new(grid, Unit::Length);
                let message = format!("a corner of {first} is off the {grid} grid");
                (message, "every corner must lie on the grid".to_owned())
            }
            Measure::Density { .. } => short_of(format!("{first} covers {value} of a window")),
            Measure::Count(_) if hit.flaw == Flaw::Present => {
                (format!("{first} must be empty, but has a shape"), "allows none".to_owned())
            }
            Measure::Count(_) => short_of(format!("the number of features on {first} is {value}")),
            Measure::Interference { .. } => {
                short_of(format!("{first} takes {value} of light from its neighbours"))
            }
        };
        let demand = check.note.clone().unwrap_or(demand);
        Violation { measurement, ..Violation::new(hit.at, message, self.rule.span, demand) }
    }

    fn name(&self, layer: LayerId) -> String {
        let name = &self.settings.deck.layers[layer].name;
        if name.contains(' ') { format!("`{name}`") } else { name.clone() }
    }

    fn distance(&self, distance: Distance, flaw: Flaw, value: &str) -> String {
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
            Flaw::Measured(value) | Flaw::Oversized(value) => value,
            Flaw::Uncovered | Flaw::EndsInside => 0.0,
            Flaw::NothingNear | Flaw::Present => return None,
        };
        let limit = *self.check.limit.numer() as f64 / *self.check.limit.denom() as f64;
        let nanometres = |units| self.settings.unit.to_nanometres(units);
        let (value, required, unit) = match (&self.check.measure, self.check.signature.unit) {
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
