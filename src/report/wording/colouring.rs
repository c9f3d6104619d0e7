//! Cycles, cuts and fixes in words.

use num_traits::ToPrimitive;

use super::Wording;
use crate::deck::{Colouring, ProcessSettings};
use crate::findings::{Action, Crossing, CycleKind, Name, ORDINALS, Obstacle, Remedy, Step, Uncut};

/// A longer cycle is shown by its two ends.
const CYCLE_STEPS: usize = 12;

impl Wording<'_> {
    fn graph(&self) -> Option<&Colouring> {
        self.rule?.colouring()
    }

    fn has_shifters(&self) -> bool {
        self.graph().is_some_and(|graph| graph.process.shifters().is_some())
    }

    fn is_phase_shifted(&self) -> bool {
        self.graph().is_some_and(|graph| match graph.process {
            ProcessSettings::DarkField(_) | ProcessSettings::BrightField(_) => true,
            ProcessSettings::MultiPatterning(_) => false,
        })
    }

    pub(super) fn layer(&self) -> &str {
        self.graph().map_or("", |graph| &self.deck.layers[graph.layer].name)
    }

    pub(super) fn colour_noun(&self) -> &'static str {
        if self.is_phase_shifted() { "phase" } else { "mask" }
    }

    pub(super) fn cut_noun(&self) -> &'static str {
        if self.is_phase_shifted() { "split" } else { "stitch" }
    }

    pub fn feature(&self, name: &Name) -> String {
        match name {
            Name::Label(label) => label.clone(),
            Name::Point(at) => self.unit.point_text(*at),
            Name::Anchors => "anchors".into(),
        }
    }

    pub(super) fn keep_apart(&self) -> String {
        match self.has_shifters() {
            true => "shifters of opposite phases must be this far apart".into(),
            false => format!("features of one {} must be this far apart", self.colour_noun()),
        }
    }

    pub(super) fn colour_conflict(&self, gap: &str, least: &str) -> String {
        let which = match self.has_shifters() {
            true => "shifters of opposite phases".into(),
            false => format!("polygons of one {}", self.colour_noun()),
        };
        format!("two {} {which} are {gap} apart, less than {least}", self.layer())
    }

    pub(super) fn odd_cycle(&self, kind: CycleKind) -> String {
        let (layer, noun) = (self.layer(), self.colour_noun());
        match kind {
            CycleKind::None => {
                format!("the solver left two {layer} features with {noun}s that clash")
            }
            CycleKind::Anchors(gaps) => {
                format!(
                    "two anchors contradict each other along a path of {} {layer} features",
                    gaps + 1
                )
            }
            CycleKind::Gaps(gaps) if self.has_shifters() => {
                format!("the shifters of {gaps} critical {layer} features cannot be given phases")
            }
            CycleKind::Subgraph(features, true) => {
                format!(
                    "the anchors leave {features} {layer} features no way to be shared between {}",
                    self.masks()
                )
            }
            CycleKind::Widespread => {
                format!(
                    "two {layer} features share a mask, and no few features near them are to blame"
                )
            }
            CycleKind::Gaps(1) | CycleKind::Subgraph(1, _) => {
                format!("a {layer} feature conflicts with itself once it is cut")
            }
            CycleKind::Gaps(features) | CycleKind::Subgraph(features, _) => {
                format!("{features} {layer} features cannot be shared between {}", self.masks())
            }
        }
    }

    fn masks(&self) -> String {
        let count = self.graph().map_or(2, |graph| graph.outputs.len());
        format!("{} {}s", ["two", "three", "four"][count - 2], self.colour_noun())
    }

    /// `cycle` is not empty.
    pub fn cycle(&self, cycle: &[Step]) -> String {
        let step = |step: &Step| {
            let across = match step.across {
                Crossing::Gap(gap) => self.unit.length_text(gap),
                Crossing::Cut => self.cut_noun().into(),
                Crossing::Anchor(it) => {
                    format!("{} {}", ORDINALS[it], self.colour_noun())
                }
            };
            format!("{} ─{across}─ ", self.feature(&step.from))
        };
        if cycle[0].to.is_some() {
            let whole = |it: &Step| Some(step(it) + &self.feature(it.to.as_ref()?));
            let more =
                cycle.len().checked_sub(CYCLE_STEPS + 1).map(|it| format!("{} more", it + 1));
            let shown = cycle.iter().take(CYCLE_STEPS).filter_map(whole);
            return Vec::from_iter(shown.chain(more)).join(", ");
        }
        let (text, first) =
            (|it: &[Step]| it.iter().map(step).collect::<String>(), self.feature(&cycle[0].from));
        if cycle.len() <= CYCLE_STEPS {
            return text(cycle) + &first;
        }
        let (head, tail) = (&cycle[..CYCLE_STEPS / 2], &cycle[cycle.len() - CYCLE_STEPS / 2..]);
        format!("{}… {} more … {}{first}", text(head), cycle.len() - CYCLE_STEPS, text(tail))
    }

    pub(super) fn uncut(&self, why: &Uncut) -> String {
        let kind = self.cut_noun();
        let fits =
            |at, but| format!("no {kind}: one fits at {}, but {but}", self.unit.point_text(at));
        match why {
            Uncut::Anchored(at) => fits(*at, "that feature is anchored"),
            Uncut::NoBetter(at) => fits(
                *at,
                "any answer that uses it to resolve this conflict leaves others, or costs no less",
            ),
            Uncut::NoRoom(name, obstacle) => {
                format!("no {kind} in {}: {}", self.feature(name), self.obstacle(*obstacle))
            }
        }
    }

    fn obstacle(&self, obstacle: Obstacle) -> String {
        match obstacle {
            Obstacle::ReachesOverlap(at) => {
                format!("its neighbours' reaches overlap at {}", self.unit.point_text(at))
            }
            Obstacle::ReachesLeave { gap, length } => {
                let (gap, length) = (self.unit.length_text(gap), self.length(length));
                format!("its neighbours' reaches leave {gap} between them, and it takes {length}")
            }
            Obstacle::Avoided => "between its neighbours, no place off `avoid` has room".into(),
            Obstacle::NotWithin => "between its neighbours, no place on `within` has room".into(),
            Obstacle::NoClearPlace { length, width } => {
                let wide =
                    width.map(|it| format!(" and leaves both pieces {} wide", self.length(it)));
                let (length, wide) = (self.length(length), wide.unwrap_or_default());
                format!("no {length} between its neighbours is clear of every reach{wide}")
            }
        }
    }

    pub fn fix(&self, fix: &Remedy) -> String {
        let (point, text) = (|at| self.unit.point_text(at), |it| self.unit.length_text(it));
        match fix.action {
            Action::Open { at, gap: 0.0, by, .. } if self.has_shifters() => {
                format!("move the shifters that meet at {} apart by {}", point(at), self.length(by))
            }
            Action::Open { at, gap, by, .. } => {
                format!("open the {} gap at {} by {}", text(gap), point(at), self.length(by))
            }
            Action::Widen { at, from, to } => {
                let to = to.to_f64().unwrap_or_default();
                format!("widen the {} feature at {} to {to}nm", text(from), point(at))
            }
            Action::Move { to, vias } => {
                let (layer, [from, to]) = (&self.deck.layers[to].name, vias.map(point));
                format!("move the wire to {layer} between vias at {from} and {to}")
            }
            Action::Stitch { at, overlap } => {
                format!("overlap the two masks by {} at {}", text(overlap), point(at))
            }
            Action::Split { at, length } => {
                let (at, length) = (point(at), self.length(length));
                format!("change phase at {at}, through {length} of 60° and 120° shifters")
            }
        }
    }

    /// Why the fix may not be enough.
    pub fn caveat(&self, fix: &Remedy) -> Option<String> {
        let Action::Open { closes: Some(gaps), .. } = fix.action else { return None };
        let [first, second] = gaps.map(|at| self.unit.point_text(at));
        Some(format!(
            "moving either side alone only closes another odd cycle, at {first} or at {second}"
        ))
    }
}
