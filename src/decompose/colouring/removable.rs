//! The fixes that take nodes out of a graph.

use crate::deck::{DrawnLayer, Exact, Fix, Spanned};
use crate::geometry::{Rect, Shape};

/// What a removal of the problem stands for.
pub(crate) struct Removable<'a> {
    pub fix: &'a Fix,
    pub at: Rect,
    pub change: Change,
}

pub(crate) enum Change {
    /// From database units, to nanometres.
    Widen {
        from: f64,
        to: Spanned<Exact>,
    },
    Move(Box<Move>),
}

/// A wire's way over the other layer.
#[derive(Clone, Debug)]
pub(crate) struct Move {
    pub erased: Shape,
    /// What the vias need under them on the wire's own layer.
    pub pads: [Rect; 2],
    pub via: DrawnLayer,
    pub vias: [Rect; 2],
    pub to: DrawnLayer,
    pub wire: Vec<Rect>,
    /// The two ends of the feature, with their pads.
    pub remains: [Shape; 2],
}
