//! Findings in words. Every format takes its sentences from here.

mod checks;
mod colouring;
mod nets;
mod warnings;

pub(crate) use warnings::warning;
pub(super) use warnings::warnings;

use crate::db::Unit;
use crate::deck::{Deck, Rule, RuleKind};
use crate::findings::{Finding, Findings, Flaw, Located, Misfit, Violation};

pub(crate) struct Words {
    /// One line, without the cell's name or the place.
    pub message: String,
    /// What the broken deck text demands, to be shown under it.
    pub demand: String,
    /// Further lines of explanation.
    pub notes: Vec<String>,
}

/// Words the findings of one rule.
#[derive(Clone, Copy)]
pub(crate) struct Wording<'a> {
    findings: &'a Findings<'a>,
    deck: &'a Deck,
    unit: Unit,
    rule: Option<&'a Rule>,
}

const KEEP_CLEAR: &str = "features must keep this far from the outline";
const ROOM: &str = "each side of a critical feature needs a shifter this wide";

impl<'a> Wording<'a> {
    pub fn new(findings: &'a Findings<'a>, rule: &str) -> Self {
        let (deck, unit) = (findings.deck, findings.layout.unit);
        Self { findings, deck, unit, rule: findings.rule_named(rule) }
    }

    /// What the deck says of the rule in its own words.
    pub fn note(&self) -> Option<&'a str> {
        self.rule?.note()
    }

    pub fn of(&self, violation: &Violation) -> Words {
        let (layer, noun, mut notes) = (self.layer(), self.colour_noun(), Vec::new());
        let (text, whole) = (|it: &f64| self.unit.length_text(*it), |it: &i64| self.length(*it));
        let checked = |subject, flaw| match self.rule.map(|rule| &rule.kind) {
            Some(RuleKind::Check(check)) => self.check(check, subject, flaw, violation.measurement),
            _ => unreachable!("only a check measures"),
        };
        let said = |message: String, demand: &str| (message, demand.to_owned());
        let (message, demand) = match &violation.finding {
            Finding::Check(flaw) => checked(None, *flaw),
            Finding::Interference(feature, sources) => {
                notes.extend(sources.iter().map(|(source, share)| {
                    format!(
                        "{:.0}% of the light comes from {}",
                        100.0 * share,
                        self.located(source)
                    )
                }));
                checked(Some(self.located(feature)), Flaw::Present)
            }
            Finding::TooClose { gap, least } => {
                let [gap, least] = [gap, least].map(text);
                let how = format!("{gap} apart, less than {least} whatever their colours");
                said(
                    format!("two {layer} features are {how}"),
                    "any two features must be this far apart",
                )
            }
            Finding::GuardBand { gap, band } => {
                let [gap, band] = [gap, band].map(text);
                said(
                    format!("a {layer} feature is {gap} from the outline, less than {band}"),
                    KEEP_CLEAR,
                )
            }
            Finding::NoOutlineForBand => said(
                "the cell has no outline, so its guard band cannot be checked".into(),
                KEEP_CLEAR,
            ),
            Finding::NoOutlineToAbut => said(
                "the cell has no outline of its own, so no abutment was tried".into(),
                "a library cell needs a shape on this layer",
            ),
            Finding::Unshifted => said(
                format!(
                    "a tapered, curved or jogged {layer} line of critical width gets no shifters"
                ),
                "what is this narrow needs straight, parallel sides",
            ),
            Finding::NoShifterRoom { width } => {
                let width = whole(width);
                said(
                    format!(
                        "{layer} lies where a critical feature needs room for its {width} shifter"
                    ),
                    ROOM,
                )
            }
            Finding::SliverShifter { least } => {
                said(format!("{layer} leaves a shifter narrower than {}", whole(least)), ROOM)
            }
            Finding::OddCycle { kind, uncut, no_fix } => {
                notes.extend(uncut.iter().map(|why| self.uncut(why)));
                notes.extend(no_fix.map(|is_declared| match is_declared {
                    true => "no fix: the deck allows no `fix space` at this gap".into(),
                    false => "no fix: the deck declares no `fix space`".into(),
                }));
                (self.odd_cycle(*kind), self.keep_apart())
            }
            Finding::AnchorClash(name) => (
                format!(
                    "the anchors put the feature {} on more than one {noun}",
                    self.feature(name)
                ),
                format!("what overlaps one of these takes its {noun}"),
            ),
            Finding::Stitch(name) => said(
                format!("the feature {} is stitched from two masks", self.feature(name)),
                "a feature may change mask where that parts its neighbours",
            ),
            Finding::Split(name) => said(
                format!("the feature {} is split between the phases", self.feature(name)),
                "a feature may change phase where it is clear of its neighbours",
            ),
            Finding::ShortStitch { overlap, least } => said(
                format!(
                    "a {} overlaps by {}, less than {}",
                    self.cut_noun(),
                    text(overlap),
                    text(least)
                ),
                "the pieces must overlap this far",
            ),
            Finding::MisplacedStitch => said(
                format!("a {} lies where the deck allows none", self.cut_noun()),
                "this says where a feature may be cut",
            ),
            Finding::NarrowPiece { least } => said(
                format!("a stitched piece is narrower than {}", whole(least)),
                "no piece may be narrower",
            ),
            Finding::SelfConflict { gap, least } => (
                format!(
                    "a {layer} polygon is {} from itself on one {noun}, less than {}",
                    text(gap),
                    text(least)
                ),
                format!("two sides of a notch on one {noun} must be this far apart"),
            ),
            Finding::Slit { gap, least } => said(
                format!("a mask of {layer} has a slit of {}, less than {}", text(gap), text(least)),
                "no gap in a phase mask, or in the trim mask over shifters, may be narrower",
            ),
            Finding::Mismatch { is_missing } => said(
                match is_missing {
                    true => format!("the masks lack a part that {layer} needs"),
                    false => format!("the masks print something that is not on {layer}"),
                },
                "the masks together must be this layer",
            ),
            Finding::ColourConflict { gap, least } => {
                (self.colour_conflict(&text(gap), &text(least)), self.keep_apart())
            }
            Finding::BrokenAnchor => (
                format!("a part of {layer} is not on the {noun} that its anchor asks for"),
                format!("what overlaps one of these takes its {noun}"),
            ),
            Finding::MissingShifters => said(
                format!(
                    "a critical {layer} feature does not lie between shifters of opposite phases"
                ),
                ROOM,
            ),
            Finding::LooseStitch => said(
                format!("a {} does not lead from one {noun} to the other", self.cut_noun()),
                "a cut has each colour alone on one of its sides",
            ),
            Finding::PhasesOutOfOrder => said(
                "the phases of a split do not abut in the order 0°, 60°, 120°, 180°".into(),
                "a feature changes phase only through both of its steps",
            ),
            Finding::CrowdedSplit => (
                format!("a partial shifter is too near another {layer} feature"),
                self.keep_apart(),
            ),
            Finding::BadCertificate(misfit) => said(
                format!("the certificate does not fit: {}", misfit_text(*misfit)),
                "a certificate holds for one deck and one layout",
            ),
            Finding::RailClash => (
                "the cells need opposite colours on a rail that they share".into(),
                self.keep_apart(),
            ),
            Finding::UnprovedAbutment => (
                "the pair may colour worse than its cells, whose own optimum is not proved".into(),
                self.keep_apart(),
            ),
            Finding::UnroutedNet { cell, net } => {
                self.unrouted(&self.findings.cells[*cell].nets, *net)
            }
        };
        Words { message, demand, notes }
    }

    fn length(&self, units: i64) -> String {
        self.unit.length_text(units as f64)
    }

    fn located(&self, (label, corner): &Located) -> String {
        let name = label.as_deref().unwrap_or("the feature");
        format!("{name} at {}", self.unit.point_text(*corner))
    }
}

fn misfit_text(misfit: Misfit) -> &'static str {
    match misfit {
        Misfit::Absent => "it has no proof for this graph in this cell",
        Misfit::NoVertex => "it names a feature that the graph does not have",
        Misfit::NoEdge => "it crosses a gap that is no conflict",
        Misfit::EvenCycle => "one of its cycles can be coloured",
        Misfit::OtherColours => "it is for another number of masks",
        Misfit::BadSubgraph => "one of its subgraphs is malformed, or too wide to check",
        Misfit::Overloaded => "it charges a fix more than it costs",
        Misfit::BadNumber => "a number in it is zero or too large",
    }
}
