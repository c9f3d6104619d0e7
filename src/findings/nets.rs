//! What `route` reports of each net.

use serde::Serialize;

use crate::geometry::Rect;

/// An unrouted net has a failure, and no length, vias, cost or wires.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Net {
    pub name: String,
    /// The `routing` block that it belongs to.
    pub routing: String,
    pub routed: bool,
    pub pins: usize,
    /// Along the wires' centre lines, in micrometres.
    pub length: f64,
    pub vias: usize,
    pub cost: Option<NetCost>,
    /// For each layer, in nm².
    pub budget: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<NetFailure>,
    #[serde(skip)]
    pub shapes: NetShapes,
}

/// The interference on each layer by direct imaging, in nm².
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct NetCost {
    pub horizontal: f64,
    pub vertical: f64,
}

impl NetCost {
    pub fn worst(self) -> f64 {
        self.horizontal.max(self.vertical)
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct NetFailure {
    /// A fixed word, such as `over-budget`.
    pub reason: &'static str,
    pub detail: String,
}

/// In database units.
#[derive(Clone, Debug)]
pub(crate) struct NetShapes {
    /// Each pin's bounds.
    pub pins: Vec<Rect>,
    /// On the horizontal layer, and on the vertical one.
    pub wires: [Vec<Rect>; 2],
    pub vias: Vec<Rect>,
}
