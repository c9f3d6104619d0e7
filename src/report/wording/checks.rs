//! A failed check in words.

use super::Wording;
use crate::deck::{
    Antenna, Check, Comparison, Distance, Gauge, LayerId, Measure, Property, Quantity, Sides, Unit,
};
use crate::findings::{Flaw, Measurement};

impl Wording<'_> {
    /// The message and the demand. `subject` names what was measured, if not the whole layer.
    pub(super) fn check(
        &self,
        check: &Check,
        subject: Option<String>,
        flaw: Flaw,
        measurement: Option<Measurement>,
    ) -> (String, String) {
        let first = subject.unwrap_or_else(|| self.name(check.measure.layers()[0]));
        let relation = match check.comparison {
            Comparison::AtLeast => "at least",
            Comparison::AtMost => "at most",
            Comparison::Exactly => "exactly",
        };
        let required = format!("{relation} {}", Quantity::new(*check.limit, check.signature.unit));
        let value = measurement.map(|m| format!("{}{}", m.measured, m.unit)).unwrap_or_default();
        let short_of = |finding: String| {
            (format!("{finding}; the rule asks for {required}"), format!("must be {required}"))
        };
        let (message, demand) = match check.measure {
            Measure::Distance(distance, _) | Measure::EdgeDistance(distance, _) => {
                short_of(self.distance(distance, flaw, &value))
            }
            Measure::Length(_) if matches!(flaw, Flaw::Oversized(_)) => {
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
            Measure::OffTrack { axis, pitch, offset, .. } => {
                let [pitch, offset] = [pitch, offset].map(|it| Quantity::new(it, Unit::Length));
                let demand = format!(
                    "centres must lie at {} = {offset} plus a multiple of {pitch}",
                    ["x", "y"][axis as usize]
                );
                (format!("{first} is off its tracks; {demand}"), demand)
            }
            Measure::Pitch { .. } => short_of(format!("{first} has a pitch of {value}")),
            Measure::Antenna(Antenna { ref layers, gate, .. }) => {
                let layers = Vec::from_iter(layers.iter().map(|&it| self.name(it))).join(", ");
                short_of(format!("{} has an antenna ratio of {value} on {layers}", self.name(gate)))
            }
            Measure::Shape(_, Gauge { property: Property::Neighbours(other), .. }) => {
                short_of(format!("a feature of {first} meets {value} of {}", self.name(other)))
            }
            Measure::Shape(_, Gauge { modulo: Some(step), .. }) => {
                let (name, step) = (check.signature.name, Quantity::new(step, Unit::Length));
                short_of(format!(
                    "the {name} of a feature of {first} is {value} more than a multiple of {step}"
                ))
            }
            Measure::Density { .. } => short_of(format!("{first} covers {value} of a window")),
            Measure::Count(_) if flaw == Flaw::Present => {
                (format!("{first} must be empty, but has a shape"), "allows none".to_owned())
            }
            Measure::Count(_) => short_of(format!("the number of features on {first} is {value}")),
            Measure::EdgePlacement { .. } if flaw == Flaw::NothingNear => {
                short_of(format!("an edge of {first} has no printed edge near it"))
            }
            Measure::EdgePlacement { .. } => {
                short_of(format!("an edge of {first} prints {value} out of place"))
            }
            Measure::Interference { .. } => {
                short_of(format!("{first} takes {value} of light from its neighbours"))
            }
            _ => short_of(format!("a feature of {first} has {} {value}", check.signature.name)),
        };
        (message, check.note.clone().unwrap_or(demand))
    }

    fn name(&self, layer: LayerId) -> String {
        let name = &self.deck.layers[layer].name;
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
            (Distance::Overlap(..), _) => format!("{first} overlaps {second} by {value}"),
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
}
