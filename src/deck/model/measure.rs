//! The measures of `check`, and how a deck calls each.

use super::{Comparison, Exact, LayerId, Optics};
use crate::deck::Unit;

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
    /// The one that is measured comes first.
    pub fn layers(&self) -> Vec<LayerId> {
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

/// How a measure is called. The resolver reads every call from this.
#[derive(Debug)]
pub(crate) struct Signature {
    pub name: &'static str,
    /// Each is a layer, but for `optics`.
    pub operands: &'static [&'static str],
    /// Of the limit.
    pub unit: Unit,
    options: &'static [&'static [&'static str]],
    pub required: &'static [&'static str],
    /// For a measure that has only some comparisons.
    pub restriction: Option<Restriction>,
    /// `None` where a faulty argument, already reported, is missing.
    pub build: fn(Arguments) -> Option<Measure>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Restriction {
    pub comparisons: &'static [Comparison],
    /// For the error: what is restricted, and what to write.
    pub words: [&'static str; 2],
    pub limit_is_zero: bool,
}

/// The operands and options of a call, as far as they were given and understood.
pub(crate) struct Arguments {
    pub layers: [Option<LayerId>; 2],
    pub optics: Option<Optics>,
    pub filter: PairFilter,
    pub sides: Sides,
    /// The deck's, unless the call has its own.
    pub grid: Option<Exact>,
    pub window: Option<Exact>,
    /// Of windows if the measure has them, and otherwise in degrees.
    pub step: Option<Exact>,
    pub over: Option<LayerId>,
}

impl Signature {
    /// The names of its options.
    pub fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.options.iter().flat_map(|keys| keys.iter().copied()).chain(["severity"])
    }

    /// A measure of one layer, with no options.
    const fn new(name: &'static str, unit: Unit, build: fn(Arguments) -> Option<Measure>) -> Self {
        Self {
            name,
            operands: &["layer"],
            unit,
            options: &[],
            required: &[],
            restriction: None,
            build,
        }
    }
}

impl Restriction {
    pub const fn to_minimum(what: &'static str, advice: &'static str) -> Option<Self> {
        Some(Self {
            comparisons: &[Comparison::AtLeast],
            words: [what, advice],
            limit_is_zero: false,
        })
    }
}

const PAIRS: &[&str] =
    &["metric", "edge-over", "edge-up-to", "other-over", "other-up-to", "parallel-run"];
const SPACES: &[&[&str]] = &[PAIRS, &["corners-only", "wider-than"]];
const NO_MAXIMUM: Option<Restriction> = Restriction::to_minimum("a notch or an extension", "`>=`");
const NO_FAULTS: Option<Restriction> = Some(Restriction {
    comparisons: &[Comparison::AtMost, Comparison::Exactly],
    words: ["a number of faults", "`== 0`"],
    limit_is_zero: true,
});

pub(crate) static SIGNATURES: &[Signature] = &[
    Signature {
        options: &[PAIRS, &["corners-only"]],
        ..Signature::new("width", Unit::Length, |it| {
            Some(Measure::Distance(Distance::Width(it.layers[0]?), it.filter))
        })
    },
    Signature {
        options: SPACES,
        ..Signature::new("space", Unit::Length, |it| {
            Some(Measure::Distance(Distance::Space(it.layers[0]?), it.filter))
        })
    },
    Signature {
        options: SPACES,
        restriction: NO_MAXIMUM,
        ..Signature::new("notch", Unit::Length, |it| {
            Some(Measure::Distance(Distance::Notch(it.layers[0]?), it.filter))
        })
    },
    Signature {
        operands: &["layer", "other"],
        options: SPACES,
        ..Signature::new("separation", Unit::Length, |it| {
            Some(Measure::Distance(Distance::Separation(it.layers[0]?, it.layers[1]?), it.filter))
        })
    },
    Signature {
        operands: &["inner", "outer"],
        options: &[PAIRS, &["sides"]],
        ..Signature::new("enclosure", Unit::Length, |it| {
            let (inner, outer, sides) = (it.layers[0]?, it.layers[1]?, it.sides);
            Some(Measure::Distance(Distance::Enclosure { inner, outer, sides }, it.filter))
        })
    },
    Signature {
        operands: &["layer", "past"],
        restriction: NO_MAXIMUM,
        ..Signature::new("extension", Unit::Length, |it| {
            let distance = Distance::Extension { layer: it.layers[0]?, past: it.layers[1]? };
            Some(Measure::Distance(distance, PairFilter { metric: Metric::Projected, ..it.filter }))
        })
    },
    Signature::new("area", Unit::Area, |it| it.layers[0].map(Measure::Area)),
    Signature::new("length", Unit::Length, |it| it.layers[0].map(Measure::Length)),
    Signature::new("angle", Unit::Degrees, |it| it.layers[0].map(Measure::Angle)),
    Signature {
        options: &[&["step"]],
        required: &["step"],
        restriction: NO_FAULTS,
        ..Signature::new("off-angle", Unit::Number, |it| {
            Some(Measure::OffAngle { layer: it.layers[0]?, diagonals: it.step? == 45.into() })
        })
    },
    Signature {
        options: &[&["grid"]],
        required: &["grid"],
        restriction: NO_FAULTS,
        ..Signature::new("off-grid", Unit::Number, |it| {
            Some(Measure::OffGrid { layer: it.layers[0]?, grid: it.grid? })
        })
    },
    Signature {
        options: &[&["window", "step", "over"]],
        required: &["window"],
        ..Signature::new("density", Unit::Percent, |it| {
            let (layer, window, step) = (it.layers[0]?, it.window?, it.step.or(it.window)?);
            Some(Measure::Density { layer, window, step, over: it.over, outline: None })
        })
    },
    Signature::new("count", Unit::Number, |it| it.layers[0].map(Measure::Count)),
    Signature {
        operands: &["layer", "optics"],
        restriction: Some(Restriction {
            comparisons: &[Comparison::AtMost],
            words: ["`interference`", "`<=`"],
            limit_is_zero: false,
        }),
        ..Signature::new("interference", Unit::Area, |it| {
            Some(Measure::Interference { layer: it.layers[0]?, optics: Box::new(it.optics?) })
        })
    },
];
