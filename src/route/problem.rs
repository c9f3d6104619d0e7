//! What the router is given, and what it gives back.

use super::PinLabel;
use crate::geometry::{Layer, Length, Rect};
use crate::optics::{OpticsError, Response};

pub(super) struct Problem<'a> {
    /// Even, and less than `pitch`. Wires keep `pitch - width` from all else.
    pub width: i64,
    pub pitch: i64,
    pub outline: &'a Layer,
    /// By level, merged.
    pub layers: [&'a Layer; 2],
    pub vias: &'a Layer,
    pub labels: Vec<PinLabel>,
    pub colourings: Vec<Colouring>,
    pub response: &'a Response,
}

/// A rule that shares one level's features between two colours.
pub(super) struct Colouring {
    pub level: usize,
    /// Features nearer than this must differ.
    pub space: Length,
    /// The parts of the layer whose colour is given.
    pub anchors: Vec<(usize, bool)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Budget {
    None,
    Area(f64),
    /// Of the worst net's cost when optics is ignored.
    Fraction(f64),
}

pub(super) struct Routed {
    pub budget: Option<f64>,
    /// By name.
    pub nets: Vec<RoutedNet>,
}

/// An unrouted net has a failure, and no wires, vias or cost.
#[derive(Clone, Debug, Default)]
pub(super) struct RoutedNet {
    pub name: String,
    /// Each pin's bounds.
    pub pins: Vec<Rect>,
    pub wires: [Vec<Rect>; 2],
    pub vias: Vec<Rect>,
    /// Along the wires' centre lines.
    pub length: i64,
    /// By level, from direct imaging.
    pub cost: [f64; 2],
    pub failure: Option<Failure>,
}

/// Why a net was left unrouted. Other nets are named by their index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Failure {
    /// The label at this place lies on no shape.
    StrayLabel(Rect),
    /// The shape with these bounds bears another net's label too.
    Shorted(Rect, usize),
    /// Drawn vias join the pin with these bounds to another net's.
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

#[derive(Debug, thiserror::Error)]
pub(super) enum RouteError {
    #[error(transparent)]
    Optics(#[from] OpticsError),
    #[error("it has labelled pins, but no outline to route within")]
    NoOutline,
    #[error(
        "the outline holds {0} by {1} tracks, and the limit is {limit} crossings",
        limit = super::grid::MAX_CROSSINGS
    )]
    TooManyTracks(i64, i64),
    #[error("light reaches across {0} tracks, too many to tabulate: lower the optics' `range`")]
    TablesTooLarge(i64),
}
