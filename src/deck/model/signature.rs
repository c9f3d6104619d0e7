//! How a deck calls each measure.

use super::{
    Antenna, Axis, Comparison, Distance, Exact, Gauge, LayerId, Measure, Metric, Optics,
    PairFilter, Property, Sides,
};
use crate::deck::Unit;

/// How a measure is called. The resolver reads every call from this.
#[derive(Debug)]
pub(crate) struct Signature {
    pub name: &'static str,
    /// That of its violations.
    pub code: &'static str,
    /// Each is a layer, but for `optics` and the list `conductors`.
    pub operands: &'static [&'static str],
    pub takes_edges: bool,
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
    pub modulo: Option<Exact>,
    pub up_to: Option<Exact>,
    pub corner: Option<Exact>,
    /// The axis that they are spaced along, their pitch and their offset.
    pub tracks: Option<(Axis, Exact, Exact)>,
    pub antenna: Option<Antenna>,
}

impl Arguments {
    fn shape(&self, property: Property, unit: Unit) -> Option<Measure> {
        Some(Measure::Shape(self.layers[0]?, Gauge { property, unit, modulo: self.modulo }))
    }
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
            code: name,
            operands: &["layer"],
            takes_edges: false,
            unit,
            options: &[],
            required: &[],
            restriction: None,
            build,
        }
    }

    /// A length of each feature.
    const fn size(name: &'static str, build: fn(Arguments) -> Option<Measure>) -> Self {
        Self { name, options: &[&["modulo"]], ..Self::new("shape", Unit::Length, build) }
    }

    const fn or_edges(self) -> Self {
        Self { takes_edges: true, ..self }
    }
}

impl Restriction {
    const fn to_maximum(what: &'static str) -> Option<Self> {
        Some(Self {
            comparisons: &[Comparison::AtMost],
            words: [what, "`<=`"],
            limit_is_zero: false,
        })
    }

    pub const fn to_minimum(what: &'static str, advice: &'static str) -> Option<Self> {
        Some(Self {
            comparisons: &[Comparison::AtLeast],
            words: [what, advice],
            limit_is_zero: false,
        })
    }
}

const PAIRS: &[&str] = &[
    "metric",
    "edge-over",
    "edge-up-to",
    "other-over",
    "other-up-to",
    "parallel-run",
    "direction",
    "abutting",
];
const SPACES: &[&[&str]] = &[PAIRS, &["corners-only", "wider-than"], &["nets"]];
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
        .or_edges()
    },
    Signature {
        options: SPACES,
        ..Signature::new("space", Unit::Length, |it| {
            Some(Measure::Distance(Distance::Space(it.layers[0]?), it.filter))
        })
        .or_edges()
    },
    Signature {
        options: &[PAIRS, SPACES[1]],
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
        .or_edges()
    },
    Signature {
        operands: &["layer", "other"],
        options: &[PAIRS],
        restriction: Restriction::to_minimum("an overlap", "`>=`"),
        ..Signature::new("overlap", Unit::Length, |it| {
            Some(Measure::Distance(Distance::Overlap(it.layers[0]?, it.layers[1]?), it.filter))
        })
        .or_edges()
    },
    Signature {
        operands: &["inner", "outer"],
        options: &[PAIRS, &["sides"]],
        ..Signature::new("enclosure", Unit::Length, |it| {
            let (inner, outer, sides) = (it.layers[0]?, it.layers[1]?, it.sides);
            Some(Measure::Distance(Distance::Enclosure { inner, outer, sides }, it.filter))
        })
        .or_edges()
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
    Signature::new("length", Unit::Length, |it| it.layers[0].map(Measure::Length)).or_edges(),
    Signature::size("perimeter", |it| it.shape(Property::Perimeter, Unit::Length)),
    Signature::size("box-width", |it| it.shape(Property::BoxWidth, Unit::Length)),
    Signature::size("box-height", |it| it.shape(Property::BoxHeight, Unit::Length)),
    Signature::size("short-side", |it| it.shape(Property::ShortSide, Unit::Length)),
    Signature::size("long-side", |it| it.shape(Property::LongSide, Unit::Length)),
    Signature {
        name: "corners",
        ..Signature::new("shape", Unit::Number, |it| it.shape(Property::Corners, Unit::Number))
    },
    Signature {
        name: "neighbours",
        operands: &["layer", "other"],
        ..Signature::new("shape", Unit::Number, |it| {
            it.shape(Property::Neighbours(it.layers[1]?), Unit::Number)
        })
    },
    Signature {
        options: &[&["direction", "up-to"]],
        required: &["direction"],
        ..Signature::new("pitch", Unit::Length, |it| {
            Some(Measure::Pitch {
                layer: it.layers[0]?,
                axis: it.filter.direction?,
                up_to: it.up_to,
            })
        })
    },
    Signature {
        options: &[&["x", "y", "offset"]],
        restriction: NO_FAULTS,
        ..Signature::new("off-track", Unit::Number, |it| {
            let (axis, pitch, offset) = it.tracks?;
            Some(Measure::OffTrack { layer: it.layers[0]?, axis, pitch, offset })
        })
        .or_edges()
    },
    Signature {
        operands: &["conductors", "gate"],
        options: &[&["thickness", "diode", "diode-factor"]],
        restriction: Restriction::to_maximum("`antenna`"),
        ..Signature::new("antenna", Unit::Number, |it| it.antenna.map(Measure::Antenna))
    },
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
    Signature::new("count", Unit::Number, |it| it.layers[0].map(Measure::Count)).or_edges(),
    Signature {
        operands: &["layer", "optics"],
        restriction: Restriction::to_maximum("`interference`"),
        ..Signature::new("interference", Unit::Area, |it| {
            Some(Measure::Interference { layer: it.layers[0]?, optics: Box::new(it.optics?) })
        })
    },
    Signature {
        operands: &["layer", "print"],
        options: &[&["corner"]],
        restriction: Restriction::to_maximum("`epe`"),
        ..Signature::new("epe", Unit::Length, |it| {
            let (layer, prints) = (it.layers[0]?, [it.layers[1]?; 2]);
            Some(Measure::EdgePlacement { layer, prints, corner: it.corner })
        })
        .or_edges()
    },
];
