//! A solved graph's errors, in words.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::{Coloured, ConflictGraph, Meaning, NarrowGap, Takeaway};
use crate::colour::Node;
use crate::deck::{Fix, FixKind, Span, Spanned};
use crate::findings::{Measurement, Remedy, Severity, Step, Violation, Violations};
use crate::geometry::{Gap, Length, Rect};

impl<'a> Coloured<'a> {
    pub(super) fn violations(this: &Arc<Self>) -> Vec<Violations<'a>> {
        let broken = |kind: fn(&Meaning) -> bool| {
            this.reported().filter(|&edge| kind(&this.graph.meanings[edge as usize])).collect()
        };
        let group = |code,
                     items: Vec<u32>,
                     place: fn(&Self, u32) -> Rect,
                     word: fn(&Self, u32, Rect) -> Violation| {
            let (placer, worder) = (this.clone(), this.clone());
            Violations::of(
                code,
                Severity::Error,
                items,
                move |&item| place(&placer, item),
                move |&item, at| word(&worder, item, at),
            )
        };
        let edge_place = |this: &Self, edge| this.graph.place_of(edge);
        let joints: Vec<u32> = broken(|meaning| matches!(meaning, Meaning::Joint(_)));
        vec![
            Violations {
                severity: Severity::Note,
                ..group(this.graph.style.joint_kind(), joints, edge_place, Self::joint)
            },
            group(
                "odd-cycle",
                broken(|meaning| matches!(meaning, Meaning::Conflict(_))),
                edge_place,
                Self::conflict,
            ),
            group(
                "odd-cycle",
                this.solution.removed.clone(),
                |this, removal| this.graph.removables[removal as usize].at,
                Self::removal,
            ),
            group(
                "anchor-clash",
                broken(|meaning| matches!(meaning, Meaning::Anchor(_))),
                edge_place,
                |this, edge, at| this.anchor_clash(this.graph.problem.edges[edge as usize].b, at),
            ),
            group(
                "anchor-clash",
                this.torn_shifters(),
                |this, part| this.graph.part(part).bounds(),
                |this, part, at| this.anchor_clash(this.graph.node_of[part as usize], at),
            ),
        ]
    }

    fn conflict(&self, edge: u32, at: Rect) -> Violation {
        let graph = &self.graph;
        let Meaning::Conflict(parts) = graph.meanings[edge as usize] else {
            unreachable!("the group holds conflicts")
        };
        let narrow = graph.narrowest_gap(parts);
        let cycle = self.cycles().through_edge(&graph.problem, edge);
        let mut violation = self.odd_cycle(at, &cycle);
        violation.notes = graph.style.why_uncut(self, &cycle);
        violation.span = narrow.span;
        match graph.space_fix(parts) {
            Some(fix) => violation.fix = Some(self.opening(edge, parts, narrow, fix)),
            None if graph.space.any().is_some() => {
                violation.notes.push("no fix: the deck allows no `fix space` at this gap".into())
            }
            None => violation.notes.push("no fix: the deck declares no `fix space`".into()),
        }
        violation
    }

    fn joint(&self, edge: u32, at: Rect) -> Violation {
        let Meaning::Joint(joint) = self.graph.meanings[edge as usize] else {
            unreachable!("the group holds joints")
        };
        let name = self.name(self.graph.problem.edges[edge as usize].a, None, at);
        self.graph.style.word_joint(self, joint, &name)
    }

    fn opening(&self, edge: u32, parts: [u32; 2], narrow: NarrowGap, fix: &Fix) -> Remedy {
        let (graph, unit) = (&self.graph, self.graph.settings.unit);
        let (at, by) = (
            unit.point_text(narrow.gap.at.centre()),
            unit.length_text(self.shortfall(narrow) as f64),
        );
        let detail = if narrow.gap.distance.is_zero() {
            format!("move the shifters that meet at {at} apart by {by}")
        } else {
            format!(
                "open the {} gap at {at} by {by}",
                unit.length_text(narrow.gap.distance.approximate())
            )
        };
        let alternatives =
            self.cycles().alternatives(&graph.problem, &self.solution, edge).into_iter();
        let alternatives = alternatives
            .filter(|&other| matches!(graph.meanings[other as usize], Meaning::Conflict(_)));
        let warning = self.gaps_closed_by_opening(parts, narrow).map(|gaps| {
            let [first, second] = gaps.map(|gap| unit.point_text(gap.centre()));
            format!(
                "moving either side alone only closes another odd cycle, at {first} or at {second}"
            )
        });
        Remedy {
            alternatives: alternatives.map(|other| graph.place_of(other)).collect(),
            warning,
            ..remedy(fix, detail)
        }
    }

    fn removal(&self, removal: u32, at: Rect) -> Violation {
        let (graph, unit) = (&self.graph, self.graph.settings.unit);
        let removable = &graph.removables[removal as usize];
        let detail = match (&removable.takeaway, removable.fix.kind) {
            (Takeaway::Widen(width), FixKind::Widen { to }) => {
                let to = to.to_f64().unwrap_or_default();
                format!(
                    "widen the {} feature at {} to {to}nm",
                    unit.length_text(*width),
                    unit.point_text(at.centre())
                )
            }
            (Takeaway::Move(route), _) => route.detail(graph),
            (Takeaway::Widen(..), _) => unreachable!("only `fix widen` widens"),
        };
        Violation {
            fix: Some(remedy(removable.fix, detail)),
            ..self.odd_cycle(at, &self.cycles().through_removal(&graph.problem, removal))
        }
    }

    fn anchor_clash(&self, node: Node, at: Rect) -> Violation {
        let (graph, noun) = (&self.graph, self.graph.style.colour_noun());
        let name = self.name(node, None, at);
        let span = graph.colouring.anchors.map_or(graph.rule.span, |anchors| anchors.span);
        Violation::new(
            at,
            format!("the anchors put the feature {name} on both {noun}s"),
            span,
            format!("what overlaps one of these takes its {noun}"),
        )
    }

    fn odd_cycle(&self, at: Rect, cycle: &[u32]) -> Violation {
        let (graph, noun) = (&self.graph, self.graph.style.colour_noun());
        let layer = &graph.settings.deck.layers[graph.colouring.layer].name;
        let count = |kind: fn(&Meaning) -> bool| {
            cycle.iter().filter(|&&edge| kind(&graph.meanings[edge as usize])).count()
        };
        let conflicts = count(|meaning| matches!(meaning, Meaning::Conflict(_)));
        let message = match graph.inverted {
            _ if cycle.is_empty() => {
                format!("the solver left two {layer} features with {noun}s that clash")
            }
            _ if count(|meaning| matches!(meaning, Meaning::Anchor(_))) > 0 => {
                format!(
                    "two anchors contradict each other along a path of {} {layer} features",
                    conflicts + 1
                )
            }
            Some(_) => format!(
                "the shifters of {conflicts} critical {layer} features cannot be given phases"
            ),
            None if conflicts == 1 => {
                format!("a {layer} feature conflicts with itself once it is cut")
            }
            None => format!("{conflicts} {layer} features cannot be shared between two {noun}s"),
        };
        let demand = match graph.inverted {
            Some(_) => "shifters of opposite phases must be this far apart".into(),
            None => format!("features of one {noun} must be this far apart"),
        };
        Violation {
            cycle: self.steps(cycle),
            ..Violation::new(at, message, graph.spacing.plain().span, demand)
        }
    }

    fn steps(&self, cycle: &[u32]) -> Vec<Step> {
        let (graph, edges) = (&self.graph, &self.graph.problem.edges);
        let (Some(&first), Some(&last)) = (cycle.first(), cycle.last()) else { return Vec::new() };
        let (first, last) = (edges[first as usize], edges[last as usize]);
        let mut node = if first.a == last.a || first.a == last.b { first.a } else { first.b };
        let step = |&index: &u32| {
            let edge = edges[index as usize];
            let (at, across, part) = match graph.meanings[index as usize] {
                Meaning::Conflict(parts) => {
                    let gap = graph.narrowest_gap(parts).gap;
                    (
                        gap.at,
                        graph.settings.unit.length_text(gap.distance.approximate()),
                        Some(parts[usize::from(node != edge.a)]),
                    )
                }
                Meaning::Joint(_) => (graph.place_of(index), graph.style.joint_kind().into(), None),
                Meaning::Anchor(part) => {
                    let second = edge.differ != graph.is_inverted(part);
                    (
                        graph.place_of(index),
                        format!(
                            "{} {}",
                            if second { "second" } else { "first" },
                            graph.style.colour_noun()
                        ),
                        Some(part),
                    )
                }
            };
            let from = self.name(node, part, at);
            node = if node == edge.a { edge.b } else { edge.a };
            Step { from, across, at }
        };
        cycle.iter().map(step).collect()
    }
}

const KEEP_CLEAR: &str = "features must keep this far from the outline";

pub(super) fn no_outline<'a>(features: Option<Rect>, span: Span) -> Violations<'a> {
    let message = "the cell has no outline, so its guard band cannot be checked";
    let word = move |_: &_, at| Violation::new(at, message, span, KEEP_CLEAR);
    Violations::of("no-outline", Severity::Error, Vec::from_iter(features), |&at| at, word)
}

pub(super) fn guard_band<'a>(
    graph: &ConflictGraph<'a>,
    gaps: Vec<Gap>,
    band: Spanned<Length>,
) -> Violations<'a> {
    let (unit, name) =
        (graph.settings.unit, &graph.settings.deck.layers[graph.colouring.layer].name);
    let word = move |gap: &Gap, at| {
        let (measured, required) = (gap.distance.approximate(), band.approximate());
        let [distance, limit] = [measured, required].map(|it| unit.length_text(it));
        let message = format!("a {name} feature is {distance} from the outline, less than {limit}");
        let measurement = Some(Measurement::of_lengths(unit, measured, required));
        Violation { measurement, ..Violation::new(at, message, band.span, KEEP_CLEAR) }
    };
    Violations::of("guard-band", Severity::Error, gaps, |gap| gap.at, word)
}

pub(crate) fn remedy(fix: &Fix, detail: String) -> Remedy {
    Remedy {
        kind: fix.kind.keyword(),
        cost: fix.cost.to_f64().unwrap_or_default(),
        detail,
        ..Remedy::default()
    }
}
