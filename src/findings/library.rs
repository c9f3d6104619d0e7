//! What `library` finds beyond the cells alone.

use serde::{Deserialize, Serialize};

use super::{CellFindings, Code, Findings, Severity, Violation};
use crate::deck::LayerId;
use crate::geometry::{Point, Rect};

/// Where the second cell of a pair is put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Side {
    /// With the bottoms of the outlines level.
    Right,
    /// Upside down, so that the two tops meet, with the left edges in line.
    Above,
    /// Upside down, so that the two bottoms meet.
    Below,
}

impl Side {
    pub const ALL: [Self; 3] = [Self::Right, Self::Above, Self::Below];

    pub fn name(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Above => "above",
            Self::Below => "below",
        }
    }
}

/// Two cells whose outlines abut. The first has the lower left of its outline at the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pair {
    /// Indices into [`Findings::cells`].
    pub cells: [usize; 2],
    pub side: Side,
    /// Left to right.
    pub mirrored: [bool; 2],
}

impl Pair {
    /// Of one ordered pair of cells.
    pub const ARRANGEMENTS: usize = 12;

    pub fn names<'f>(self, findings: &'f Findings) -> [&'f str; 2] {
        self.cells.map(|index| findings.name_of(findings.cells[index].cell))
    }

    /// Its mirror image about the edge that its cells share. Only a one-sided sizing tells the two apart.
    pub fn twin(self) -> Self {
        let Self { cells: [first, second], side, mirrored: [one, other] } = self;
        let mirrored = if side == Side::Right { [!other, !one] } else { [other, one] };
        Self { cells: [second, first], side, mirrored }
    }

    /// Where a place in this pair lies in its twin. `outlines` are by cell.
    pub fn place_in_twin(self, at: Rect, outlines: &[Rect]) -> Rect {
        let [first, second] = self.cells.map(|cell| outlines[cell]);
        let reflect = |Point { x, y }| match self.side {
            Side::Right => Point::new(first.width() + second.width() - x, y),
            Side::Above => Point::new(x, first.height() + second.height() - y),
            Side::Below => Point::new(x, -y),
        };
        Rect::spanning(reflect(at.low()), reflect(at.high()))
    }
}

/// An error that neither cell has alone.
#[derive(Clone, Debug)]
pub(crate) struct Clash<'a> {
    pub rule: &'a str,
    pub code: Code,
    pub violation: Violation,
}

pub(crate) struct Abutment<'a> {
    pub pair: Pair,
    /// Never empty.
    pub clashes: Vec<Clash<'a>>,
}

impl Abutment<'_> {
    pub fn fails(&self) -> bool {
        self.clashes.iter().any(|clash| clash.violation.waived.is_none())
    }
}

pub(crate) struct Library<'a> {
    /// By cell, the bounds of its outline. Cells without one come after these in the findings.
    pub outlines: Vec<Rect>,
    /// Those with clashes, in the order of their pairs.
    pub abutments: Vec<Abutment<'a>>,
    /// The rules that measure a whole cell, and so mean nothing for a pair.
    pub alone_only: Vec<&'a str>,
    /// `None` if no graph ran.
    pub placeable: Option<Placeable<'a>>,
}

/// Which cells can be coloured however they are placed in rows.
pub(crate) struct Placeable<'a> {
    /// By rule of the deck: the masks of the bottom and top rails, under which the most cells can be.
    pub rail_colours: Vec<Option<[usize; 2]>>,
    /// By cell, why it cannot.
    pub cells: Vec<Option<Unplaceable<'a>>>,
}

#[derive(Clone)]
pub(crate) struct Unplaceable<'a> {
    pub rule: &'a str,
    pub hindrance: Hindrance,
}

#[derive(Clone)]
pub(crate) enum Hindrance {
    /// It is not one rectangle.
    Outline,
    /// That of the rows.
    Height(i64),
    /// They are not those of most cells.
    Rails,
    /// The graph would differ in the cell's mirror image.
    Lopsided,
    /// This feature joins the two rails.
    Strap(Rect),
    /// The graph has cuts, and this feature on a rail is slanted.
    SlantedRail(Rect),
    /// The graph has cuts, and the anchors on this feature do not just give its rail one mask.
    AnchoredRail(Rect),
    /// A layer that the graph reads comes too near the outline.
    Input(LayerId, Rect),
    /// With the rails' colours given.
    Error(Box<Violation>),
}

impl Hindrance {
    pub fn yields_to_repair(&self) -> bool {
        matches!(self, Self::Error(_))
    }
}

/// The three criteria of Gao, Shi, Chen and Yan, "A Phase-Compatibility Rule Checker for Standard
/// Cell Layout Designed with Alternating PSM". The first two are `None` if no graph ran.
pub(crate) struct Criteria {
    pub room: Option<bool>,
    pub colourable: Option<bool>,
    /// `None` if no rule ran on pairs.
    pub neighbours: Option<bool>,
    /// How many cells, itself included, it cannot abut in some arrangement.
    pub unsafe_beside: usize,
}

impl Library<'_> {
    pub fn tried(&self) -> usize {
        self.outlines.len().pow(2) * Pair::ARRANGEMENTS
    }

    /// How many abutments fail, and how many would but for waivers.
    pub fn failing_and_waived(&self) -> [usize; 2] {
        let failing = self.abutments.iter().filter(|abutment| abutment.fails()).count();
        [failing, self.abutments.len() - failing]
    }

    /// The failing abutments of each ordered pair of cells that has any.
    pub fn by_cells(&self) -> impl Iterator<Item = Vec<&Abutment<'_>>> {
        let runs = self.abutments.chunk_by(|a, b| a.pair.cells == b.pair.cells);
        runs.map(|run| run.iter().filter(|abutment| abutment.fails()).collect::<Vec<_>>())
            .filter(|failing| !failing.is_empty())
    }

    /// By cell.
    pub fn criteria(&self, findings: &Findings) -> Vec<Criteria> {
        // A pair fails in some arrangement just when its reverse does, so rows are enough.
        let mut unsafe_beside = vec![0; self.outlines.len()];
        self.by_cells().for_each(|failing| unsafe_beside[failing[0].pair.cells[0]] += 1);
        let criteria = |(cell, unsafe_beside): (&CellFindings, usize)| {
            let graphs = || cell.rules.iter().filter(|rule| rule.graph.is_some());
            let free_of = |codes: &[Code]| {
                let mut groups = graphs().flat_map(|rule| &rule.groups);
                !groups.any(|group| group.severity != Severity::Note && codes.contains(&group.code))
            };
            let notch = |is_weighed| Code::SelfConflict { is_weighed };
            let judged = |codes| graphs().next().map(|_| free_of(codes));
            Criteria {
                room: judged(&[Code::NoShifterRoom, Code::TooClose]),
                colourable: judged(&[Code::OddCycle, Code::AnchorClash, notch(true), notch(false)]),
                neighbours: (cell.rules.len() > self.alone_only.len())
                    .then(|| unsafe_beside == 0 && free_of(&[Code::GuardBand])),
                unsafe_beside,
            }
        };
        findings.cells.iter().zip(unsafe_beside).map(criteria).collect()
    }
}
