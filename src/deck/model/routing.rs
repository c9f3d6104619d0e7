//! `routing` blocks.

use super::{Axis, DrawnLayer, Exact, Optics, wildcards};
use crate::deck::{Span, Spanned};

#[derive(Clone, Debug)]
pub(crate) struct Routing {
    pub name: String,
    pub span: Span,
    /// From the bottom: a metal, a cut, a metal, and so on.
    pub layers: Vec<RoutingLayer>,
    pub optics: Optics,
    pub budget: Spanned<Budget>,
    pub net_budgets: Vec<NetBudget>,
}

impl Routing {
    /// By level.
    pub fn metals(&self) -> impl Iterator<Item = &RoutingLayer> + Clone {
        self.layers.iter().step_by(2)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RoutingLayer {
    pub drawn: DrawnLayer,
    /// What DEF files call it, if not what the deck does.
    pub name: Option<String>,
    /// Of a wire, or of a cut's side.
    pub width: Spanned<Exact>,
    pub space: Spanned<Exact>,
    /// Only a metal that carries wires has any.
    pub tracks: Option<Tracks>,
    /// How far the metals below and above a cut pass it: along their tracks, and across.
    pub enclosures: [[Spanned<Exact>; 2]; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tracks {
    pub direction: Axis,
    pub pitch: Spanned<Exact>,
    pub offset: Spanned<Exact>,
}

/// The most interference that a net may suffer on one layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Budget {
    None,
    Area(Exact),
    /// Of the worst net's cost when optics is ignored: `16%` is 0.16.
    Fraction(Exact),
}

/// A further budget for the nets whose names fit a pattern.
#[derive(Clone, Debug)]
pub(crate) struct NetBudget {
    pub nets: String,
    pub budget: Budget,
    pattern: glob::Pattern,
}

impl NetBudget {
    pub fn new(nets: &str, budget: Budget) -> Self {
        Self { nets: nets.into(), budget, pattern: wildcards(&nets.replace('\\', "")) }
    }

    /// The backslashes with which DEF escapes brackets do not count.
    pub fn covers(&self, net: &str) -> bool {
        self.pattern.matches(&net.replace('\\', ""))
    }
}
