//! `check` statements.

use std::cmp::Ordering;

use super::{Exact, LayerId, Optics};
use crate::deck::{Span, Spanned, Unit};

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub measure: Measure,
    pub measure_span: Span,
    pub comparison: Comparison,
    /// In the measure's unit. The span covers the comparison too.
    pub limit: Spanned<Exact>,
    /// `severity = warning`.
    pub warns_only: bool,
    pub note: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    AtLeast,
    AtMost,
    Exactly,
}

impl Comparison {
    /// Whether a value that compares so with the limit passes.
    pub fn allows(self, order: Ordering) -> bool {
        !(self.has_minimum() && order.is_lt() || self.has_maximum() && order.is_gt())
    }

    pub fn has_minimum(self) -> bool {
        self != Self::AtMost
    }

    pub fn has_maximum(self) -> bool {
        self != Self::AtLeast
    }
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a deck has one for each check, and no more")]
pub(crate) enum Measure {
    Distance(Distance, PairFilter),
    Area(LayerId),
    /// The length of each edge.
    Length(LayerId),
    /// The angle at each corner in degrees, on whichever side is sharper.
    Angle(LayerId),
    /// The number of edges that are neither axis-parallel nor, if allowed, at 45°.
    OffAngle {
        layer: LayerId,
        diagonals: bool,
    },
    /// The number of corners off the grid.
    OffGrid {
        layer: LayerId,
        grid: Exact,
    },
    /// The covered fraction of each window. Windows span `over`, or else the cell's outline,
    /// or else the layer itself.
    Density {
        layer: LayerId,
        window: Exact,
        step: Exact,
        over: Option<LayerId>,
        outline: Option<LayerId>,
    },
    /// The number of features.
    Count(LayerId),
    Interference {
        layer: LayerId,
        optics: Box<Optics>,
    },
}

/// The measures between facing edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Distance {
    Width(LayerId),
    Space(LayerId),
    Notch(LayerId),
    Separation(LayerId, LayerId),
    Enclosure {
        inner: LayerId,
        outer: LayerId,
        sides: Sides,
    },
    /// How far `layer` reaches past the edges of `past` that it crosses.
    Extension {
        layer: LayerId,
        past: LayerId,
    },
}

/// The sides of an inner shape that need the margin. It must be covered in any case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sides {
    #[default]
    All,
    Opposite,
    One,
}

/// Which pairs of edges a distance applies to. The default takes them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PairFilter {
    pub metric: Metric,
    /// The lengths of the two edges; within one layer, in either order.
    pub lengths: [LengthRange; 2],
    /// Only pairs that run alongside each other for at least this length.
    pub parallel_run: Option<Exact>,
    /// Only pairs that do not run alongside each other at all.
    pub corners_only: bool,
    /// Only where the (first) layer is wider than this, behind either edge.
    pub wider_than: Option<Exact>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Metric {
    #[default]
    Euclidean,
    Projected,
    Square,
}

/// Lengths above `over` and no more than `up_to`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct LengthRange {
    pub over: Option<Exact>,
    pub up_to: Option<Exact>,
}

impl Distance {
    /// The layers of a pair's two edges.
    pub fn layers(self) -> [LayerId; 2] {
        match self {
            Self::Width(layer) | Self::Space(layer) | Self::Notch(layer) => [layer, layer],
            Self::Separation(first, second) => [first, second],
            Self::Enclosure { inner, outer, .. } => [inner, outer],
            Self::Extension { layer, past } => [past, layer],
        }
    }
}

impl Measure {
    /// Its name in a deck.
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Distance(Distance::Width(_), _) => "width",
            Self::Distance(Distance::Space(_), _) => "space",
            Self::Distance(Distance::Notch(_), _) => "notch",
            Self::Distance(Distance::Separation(..), _) => "separation",
            Self::Distance(Distance::Enclosure { .. }, _) => "enclosure",
            Self::Distance(Distance::Extension { .. }, _) => "extension",
            Self::Area(_) => "area",
            Self::Length(_) => "length",
            Self::Angle(_) => "angle",
            Self::OffAngle { .. } => "off-angle",
            Self::OffGrid { .. } => "off-grid",
            Self::Density { .. } => "density",
            Self::Count(_) => "count",
            Self::Interference { .. } => "interference",
        }
    }

    pub fn unit(&self) -> Unit {
        match self {
            Self::Distance(..) | Self::Length(_) => Unit::Length,
            Self::Area(_) | Self::Interference { .. } => Unit::Area,
            Self::Angle(_) => Unit::Degrees,
            Self::Density { .. } => Unit::Percent,
            Self::OffAngle { .. } | Self::OffGrid { .. } | Self::Count(_) => Unit::Number,
        }
    }

    pub(super) fn layers(&self) -> Vec<LayerId> {
        match *self {
            Self::Distance(distance, _) => distance.layers().to_vec(),
            Self::Density { layer, over, outline, .. } => {
                [layer].into_iter().chain(over.or(outline)).collect()
            }
            Self::Area(layer)
            | Self::Length(layer)
            | Self::Angle(layer)
            | Self::Count(layer)
            | Self::OffAngle { layer, .. }
            | Self::OffGrid { layer, .. }
            | Self::Interference { layer, .. } => vec![layer],
        }
    }
}
