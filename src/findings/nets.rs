//! What `route` reports of each net. Lengths are in database units and costs in their squares.
//! A *level* counts the metals of the routing from the bottom, and a *layer* its metals and cuts.

use super::{Code, Finding, RuleFindings, Violation, Violations};
use crate::deck::Routing;
use crate::geometry::Rect;

/// An unrouted net has a failure, and no wires, vias or cost.
#[derive(Clone, Debug, Default)]
pub(crate) struct Net {
    pub name: String,
    /// The index of its `routing` block in the deck.
    pub routing: usize,
    /// Each pin's bounds.
    pub pins: Vec<Rect>,
    /// By level.
    pub wires: Vec<Vec<Rect>>,
    pub vias: Vec<Rect>,
    /// Along the wires' centre lines.
    pub length: i64,
    /// While the other wires stay, no route on the tracks that keeps the budget is shorter.
    pub lower_bound: i64,
    /// The interference by level, from direct imaging. A level without tracks has 0.
    pub cost: Option<Vec<f64>>,
    /// For each level.
    pub budget: Option<f64>,
    pub failure: Option<NetFailure>,
}

impl Net {
    /// Where it fails, if it does.
    fn place_of_failure(&self) -> Option<Rect> {
        use NetFailure::*;
        Some(match self.failure? {
            StrayLabel(at) | Shorted(at, _) | Joined(at, _) | NoAccess(at) | WalledIn(at) => at,
            Crowded | OverBudget { .. } | Harms { .. } | OddCycle { .. } => {
                self.pins.iter().copied().reduce(Rect::hull).unwrap_or_default()
            }
        })
    }

    pub fn worst_cost(&self) -> Option<f64> {
        self.cost.as_ref().map(|costs| costs.iter().copied().fold(0.0, f64::max))
    }
}

/// An error for each net that is unrouted. `cell` is the position of the nets' cell in the findings.
pub(crate) fn unrouted_nets<'a>(
    routing: &'a Routing,
    cell: usize,
    nets: &[Net],
) -> RuleFindings<'a> {
    let found = nets.iter().enumerate().filter_map(|(net, it)| {
        Some(Violation::new(
            it.place_of_failure()?,
            Finding::UnroutedNet { cell, net },
            routing.span,
        ))
    });
    let errors = Violations::listed(Code::UnroutedNet, found.collect());
    RuleFindings::new(&routing.name, "routing", [errors])
}

/// Why a net was left unrouted. Other nets are named by their index in the cell's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NetFailure {
    /// The label at this place lies on no shape.
    StrayLabel(Rect),
    /// The shape with these bounds bears another net's label too.
    Shorted(Rect, usize),
    /// Drawn shapes join the pin with these bounds to another net's.
    Joined(Rect, usize),
    /// No track leads into the pin with these bounds.
    NoAccess(Rect),
    /// Obstacles and other nets' pins cut off the pin with these bounds.
    WalledIn(Rect),
    /// Other nets' wires are in the way.
    Crowded,
    /// The best path found costs this much on this level.
    OverBudget { level: usize, cost: f64 },
    /// The best path found would raise another net's cost on this level to this much.
    Harms { net: usize, level: usize, cost: f64 },
    /// Every path found closes an odd cycle on this layer.
    OddCycle { layer: usize },
}
