//! What the router is given, and why it may refuse.

use crate::geometry::{Layer, Length, Point};
use crate::optics::{OpticsError, Response};

pub(super) const MAX_CROSSINGS: i64 = 1 << 24;

pub(super) struct Problem<'a> {
    /// Even, and less than `pitch`. Wires keep `pitch - width` from all else.
    pub width: i64,
    pub pitch: i64,
    pub outline: &'a Layer,
    /// By level, merged.
    pub layers: [&'a Layer; 2],
    /// By level and part, a number that those share which conduct to each other already.
    pub drawn_nets: [&'a [u32]; 2],
    /// What a new wire on each level, and then a new via, must keep clear of to make no other contact.
    pub keep_outs: [Layer; 3],
    pub labels: Vec<PinLabel>,
    pub colourings: Vec<Colouring>,
    pub response: &'a Response,
}

#[derive(Clone, Debug)]
pub(super) struct PinLabel {
    pub text: String,
    pub level: usize,
    pub at: Point,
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

#[derive(Debug, thiserror::Error)]
pub(super) enum RouteError {
    #[error(transparent)]
    Optics(#[from] OpticsError),
    #[error("it has labelled pins, but no outline to route within")]
    NoOutline,
    #[error("the outline holds {0} by {1} tracks, and the limit is {MAX_CROSSINGS} crossings")]
    TooManyTracks(i64, i64),
    #[error("light reaches across {0} tracks, too many to tabulate: lower the optics' `range`")]
    TablesTooLarge(i64),
}
