//! Everything that can be found, each with its data. Lengths are in database units.

use serde::{Deserialize, Serialize};

use crate::deck::{Exact, LayerId};
use crate::geometry::Point;

#[derive(Clone, Debug)]
pub(crate) enum Finding {
    /// Of the rule's own measure.
    Check(Flaw),
    /// The feature, and its brightest neighbours with their shares of the light.
    Interference(Located, Vec<(Located, f64)>),
    TooClose {
        gap: f64,
        least: f64,
    },
    GuardBand {
        gap: f64,
        band: f64,
    },
    NoOutlineForBand,
    NoOutlineToAbut,
    Unshifted,
    NoShifterRoom {
        width: i64,
    },
    SliverShifter {
        least: i64,
    },
    /// `uncut` says why no cut helps. `no_fix` is whether the deck has a `fix space`, if none applies.
    OddCycle {
        kind: CycleKind,
        uncut: Vec<Uncut>,
        no_fix: Option<bool>,
    },
    AnchorClash(Name),
    Stitch(Name),
    Split(Name),
    ShortStitch {
        overlap: f64,
        least: f64,
    },
    MisplacedStitch,
    NarrowPiece {
        least: i64,
    },
    SelfConflict {
        gap: f64,
        least: f64,
    },
    Slit {
        gap: f64,
        least: f64,
    },
    /// Written masks lack a part of what they must hold, or else hold more.
    Mismatch {
        is_missing: bool,
    },
    ColourConflict {
        gap: f64,
        least: f64,
    },
    BrokenAnchor,
    MissingShifters,
    LooseStitch,
    PhasesOutOfOrder,
    CrowdedSplit,
    BadCertificate(Misfit),
    RailClash,
    UnprovedAbutment,
    /// By their positions in the findings.
    UnroutedNet {
        cell: usize,
        net: usize,
    },
}

/// The name of a kind of finding in reports and waivers, and of its page in `docs/diagnostics`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Code {
    /// The name of the measure.
    Check(&'static str),
    TooClose,
    GuardBand,
    NoOutline,
    Unshifted,
    NoShifterRoom,
    SliverShifter,
    OddCycle,
    AnchorClash,
    Stitch,
    Split,
    BadStitch,
    /// It is weighed in a graph that has cuts.
    SelfConflict {
        is_weighed: bool,
    },
    Slit,
    MaskMismatch,
    ColourConflict,
    BrokenAnchor,
    MissingShifters,
    BadCertificate,
    RailClash,
    UnprovedAbutment,
    UnroutedNet,
}

impl Code {
    pub fn name(self) -> &'static str {
        match self {
            Self::Check(measure) => measure,
            Self::TooClose => "too-close",
            Self::GuardBand => "guard-band",
            Self::NoOutline => "no-outline",
            Self::Unshifted => "unshifted",
            Self::NoShifterRoom => "no-shifter-room",
            Self::SliverShifter => "sliver-shifter",
            Self::OddCycle => "odd-cycle",
            Self::AnchorClash => "anchor-clash",
            Self::Stitch => "stitch",
            Self::Split => "split",
            Self::BadStitch => "bad-stitch",
            Self::SelfConflict { .. } => "self-conflict",
            Self::Slit => "slit",
            Self::MaskMismatch => "mask-mismatch",
            Self::ColourConflict => "colour-conflict",
            Self::BrokenAnchor => "broken-anchor",
            Self::MissingShifters => "missing-shifters",
            Self::BadCertificate => "bad-certificate",
            Self::RailClash => "rail-clash",
            Self::UnprovedAbutment => "unproved-abutment",
            Self::UnroutedNet => "unrouted-net",
        }
    }

    /// Whether its places depend on which of the cheapest colourings was chosen.
    pub fn is_of_colouring(self) -> bool {
        matches!(self, Self::OddCycle | Self::AnchorClash | Self::SelfConflict { is_weighed: true })
    }
}

/// Why a certificate proves nothing of a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misfit {
    Absent,
    NoVertex,
    NoEdge,
    EvenCycle,
    Overloaded,
    /// It argues about another number of colours.
    OtherColours,
    /// A subgraph is malformed, or would take too large a table.
    BadSubgraph,
    BadNumber,
}

/// How a check fails.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
pub(crate) enum Flaw {
    /// A value beyond the limit. For display only.
    Measured(f64),
    /// This part of an inner shape lies outside the outer layer.
    Uncovered,
    /// A line ends inside the layer that it should cross.
    EndsInside,
    /// No edge is as near as a maximum asks.
    NothingNear,
    /// A cut is this long, though each of its edges is as long as it should be.
    Oversized(f64),
    /// The thing itself is forbidden.
    Present,
}

/// What to call a feature.
#[derive(Clone, Debug)]
pub(crate) enum Name {
    Label(String),
    Point(Point),
    Anchors,
}

/// A feature's label, if it has one, and a corner.
pub(crate) type Located = (Option<String>, Point);

#[derive(Clone, Copy, Debug)]
pub(crate) enum CycleKind {
    /// Through this many gaps.
    Gaps(usize),
    /// From one anchor to another, through this many gaps.
    Anchors(usize),
    /// With three or four masks: this many features, and whether anchors have a part in it.
    Subgraph(usize, bool),
    /// With three or four masks, no few features are to blame.
    Widespread,
    /// A heuristic broke an edge that lies on no odd cycle.
    None,
}

/// Why a stitch or a split does not break a cycle.
#[derive(Clone, Debug)]
pub(crate) enum Uncut {
    /// One fits here, but its feature is anchored.
    Anchored(Point),
    /// One fits here, and gains nothing.
    NoBetter(Point),
    NoRoom(Name, Obstacle),
}

/// What keeps a cut from parting two neighbours of a feature.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Obstacle {
    ReachesOverlap(Point),
    ReachesLeave {
        gap: f64,
        length: i64,
    },
    Avoided,
    NotWithin,
    /// For a stitch, with the least width of its pieces.
    NoClearPlace {
        length: i64,
        width: Option<i64>,
    },
}

/// What a fix does.
#[derive(Clone, Debug)]
pub(crate) enum Action {
    /// `closes` are the gaps that moving either side alone would close.
    Open {
        at: Point,
        gap: f64,
        by: i64,
        closes: Option<[Point; 2]>,
    },
    /// `to` is in nanometres.
    Widen {
        at: Point,
        from: f64,
        to: Exact,
    },
    Move {
        to: LayerId,
        vias: [Point; 2],
    },
    Stitch {
        at: Point,
        overlap: f64,
    },
    Split {
        at: Point,
        length: i64,
    },
}

impl Finding {
    pub fn too_close(gap: f64, least: f64) -> Self {
        Self::TooClose { gap, least }
    }

    pub fn self_conflict(gap: f64, least: f64) -> Self {
        Self::SelfConflict { gap, least }
    }
}
