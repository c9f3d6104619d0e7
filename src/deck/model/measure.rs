//! The measures of `check`.

use super::{Exact, Gauge, LayerId, Optics, Property};

#[derive(Clone, Debug)]
pub(crate) enum Measure {
    Distance(Distance, PairFilter),
    /// The same between two layers of edges.
    EdgeDistance(Distance, PairFilter),
    Area(LayerId),
    /// Another property of each feature.
    Shape(LayerId, Gauge),
    /// Between the centres of features that face each other across less than `up_to`.
    Pitch {
        layer: LayerId,
        axis: Axis,
        up_to: Option<Exact>,
    },
    /// The number of features or edges whose centres lie on no track. Tracks are spaced along the axis.
    OffTrack {
        layer: LayerId,
        axis: Axis,
        pitch: Exact,
        offset: Exact,
    },
    Antenna(Antenna),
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
    /// or else the whole cell.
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
    /// From each edge of the layer to that of each print, but not within `corner` of its ends.
    EdgePlacement {
        layer: LayerId,
        prints: [LayerId; 2],
        corner: Option<Exact>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Horizontal,
    Vertical,
}

/// For each gate, the sum over the layers of what its net holds there, over the net's gate area.
#[derive(Clone, Debug)]
pub(crate) struct Antenna {
    pub layers: Vec<LayerId>,
    pub gate: LayerId,
    /// If there is one, the side walls count, and not the top.
    pub thickness: Option<Exact>,
    pub diodes: Vec<LayerId>,
    /// The gate area that a diode's counts for. Without it, any diode protects its net.
    pub diode_factor: Option<Exact>,
}

/// The measures between facing edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Distance {
    Width(LayerId),
    Space(LayerId),
    Notch(LayerId),
    Separation(LayerId, LayerId),
    Overlap(LayerId, LayerId),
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
    /// Only pairs that are apart along this axis, and square to it.
    pub direction: Option<Axis>,
    /// No pairs that touch.
    pub abutting: bool,
    /// Only pairs on one net, or only those on two.
    pub same_net: Option<bool>,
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
            Self::Separation(first, second) | Self::Overlap(first, second) => [first, second],
            Self::Enclosure { inner, outer, .. } => [inner, outer],
            Self::Extension { layer, past } => [past, layer],
        }
    }
}

impl Measure {
    pub fn asks_about_nets(&self) -> bool {
        matches!(self, Self::Antenna(_) | Self::Distance(_, PairFilter { same_net: Some(_), .. }))
    }

    /// The one that is measured comes first.
    pub fn layers(&self) -> Vec<LayerId> {
        match *self {
            Self::Distance(distance, _) | Self::EdgeDistance(distance, _) => {
                distance.layers().to_vec()
            }
            Self::Shape(layer, Gauge { property: Property::Neighbours(other), .. }) => {
                vec![layer, other]
            }
            Self::Antenna(Antenna { ref layers, gate, ref diodes, .. }) => {
                [layers, &[gate][..], diodes].concat()
            }
            Self::Density { layer, over, outline, .. } => {
                [layer].into_iter().chain(over.or(outline)).collect()
            }
            Self::EdgePlacement { layer, prints: [inner, outer], .. } => vec![layer, inner, outer],
            Self::Area(layer)
            | Self::Shape(layer, _)
            | Self::Pitch { layer, .. }
            | Self::OffTrack { layer, .. }
            | Self::Length(layer)
            | Self::Angle(layer)
            | Self::Count(layer)
            | Self::OffAngle { layer, .. }
            | Self::OffGrid { layer, .. }
            | Self::Interference { layer, .. } => vec![layer],
        }
    }
}
