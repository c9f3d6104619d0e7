//! What `route` reports of each net. Lengths are in database units and costs in their squares.
//! A *level* is 0 for the horizontal layer and 1 for the vertical one.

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
    pub wires: [Vec<Rect>; 2],
    pub vias: Vec<Rect>,
    /// The interference by level, from direct imaging.
    pub cost: Option<[f64; 2]>,
    /// For each level.
    pub budget: Option<f64>,
    pub failure: Option<NetFailure>,
}

impl Net {
    /// Along the wires' centre lines.
    pub fn length(&self) -> i64 {
        self.wires.iter().flatten().map(|wire| (wire.width() - wire.height()).abs()).sum()
    }

    pub fn worst_cost(&self) -> Option<f64> {
        self.cost.map(|[horizontal, vertical]| horizontal.max(vertical))
    }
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
    /// Every path found closes an odd cycle on this level.
    OddCycle { level: usize },
}
