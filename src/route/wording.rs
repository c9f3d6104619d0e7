//! The router's result in the report's words and units.

use super::{Failure, Routed, RoutedNet};
use crate::deck::Routing;
use crate::engine::Settings;
use crate::findings::{
    Net, NetCost, NetFailure, NetShapes, RuleFindings, Severity, Violation, Violations,
};
use crate::geometry::Rect;

pub(super) struct Wording<'a, 'r> {
    pub settings: Settings<'a>,
    pub routing: &'a Routing,
    pub routed: &'r Routed,
}

impl<'a> Wording<'a, '_> {
    pub fn nets(&self) -> Vec<Net> {
        let describe = |net: &RoutedNet| {
            let [horizontal, vertical] = net.cost.map(|cost| self.area(cost));
            Net {
                name: net.name.clone(),
                routing: self.routing.name.clone(),
                routed: net.failure.is_none(),
                pins: net.pins.len(),
                length: self.settings.unit.to_micrometres(net.length),
                vias: net.vias.len(),
                cost: net.failure.is_none().then_some(NetCost { horizontal, vertical }),
                budget: self.routed.budget.map(|budget| self.area(budget)),
                failure: net.failure.map(|failure| self.failure(failure)),
                shapes: NetShapes {
                    pins: net.pins.clone(),
                    wires: net.wires.clone(),
                    vias: net.vias.clone(),
                },
            }
        };
        self.routed.nets.iter().map(describe).collect()
    }

    pub fn unrouted(&self) -> RuleFindings<'a> {
        let violation = |net: &RoutedNet| {
            let failure = net.failure?;
            let at = match failure {
                Failure::StrayLabel(at)
                | Failure::Shorted(at, _)
                | Failure::Joined(at, _)
                | Failure::NoAccess(at)
                | Failure::WalledIn(at) => at,
                _ => net.pins.iter().copied().reduce(Rect::hull)?,
            };
            let demand = match self.routed.budget {
                Some(budget) => format!(
                    "every net must be routed, within {}nm2 on each layer",
                    self.area(budget)
                ),
                None => "every net must be routed".into(),
            };
            let message = format!("net {} is unrouted: {}", net.name, self.failure(failure).detail);
            Some(Violation::new(at, message, self.routing.span, demand))
        };
        let found: Vec<Violation> = self.routed.nets.iter().filter_map(violation).collect();
        let group = Violations::of(
            "unrouted-net",
            Severity::Error,
            found,
            |found| found.at,
            |found, _| found.clone(),
        );
        RuleFindings::new(&self.routing.name, "routing", [group])
    }

    /// In nm², to a tenth.
    fn area(&self, square_units: f64) -> f64 {
        (square_units * self.settings.square_unit() * 10.0).round() / 10.0
    }

    fn failure(&self, failure: Failure) -> NetFailure {
        let point = |rect: Rect| self.settings.unit.point_text(rect.centre());
        let name = |net: usize| &self.routed.nets[net].name;
        let drawn = [self.routing.horizontal, self.routing.vertical];
        let layer = |level: usize| &self.settings.deck.layers[drawn[level].id].name;
        let about =
            |cost: f64, level| format!("about {:.0}nm2 on {}", self.area(cost), layer(level));
        let (reason, detail) = match failure {
            Failure::StrayLabel(at) => {
                ("stray-label", format!("its label at {} is on no shape", point(at)))
            }
            Failure::Shorted(at, other) => {
                ("shorted", format!("its pin at {} is labelled {} too", point(at), name(other)))
            }
            Failure::Joined(at, other) => {
                ("shorted", format!("drawn vias join its pin at {} to {}", point(at), name(other)))
            }
            Failure::NoAccess(at) => {
                ("no-access", format!("no free track leads into its pin at {}", point(at)))
            }
            Failure::WalledIn(at) => {
                ("walled-in", format!("obstacles cut off its pin at {}", point(at)))
            }
            Failure::Crowded => ("crowded", "other nets' wires are in the way".into()),
            Failure::OverBudget { level, cost } => {
                ("over-budget", format!("the best path found takes {}", about(cost, level)))
            }
            Failure::Harms { net, level, cost } => {
                let detail = format!(
                    "the best path found would raise {} to {}",
                    name(net),
                    about(cost, level)
                );
                ("harms-another", detail)
            }
            Failure::OddCycle { level } => {
                ("odd-cycle", format!("every path found closes an odd cycle on {}", layer(level)))
            }
        };
        NetFailure { reason, detail }
    }
}
