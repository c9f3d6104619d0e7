//! What a colouring leaves, in words. `colouring` gathers the data.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::colouring::wording::remedy;
use super::colouring::{Change, Crossing, CycleStep, Opening};
use super::decomposed::Decomposed;
use crate::colour::Node;
use crate::deck::Fix;
use crate::findings::{Remedy, RuleFindings, Severity, Step, Violation, Violations};
use crate::geometry::Rect;

pub(super) fn findings<'a>(decomposed: Decomposed<'a>) -> RuleFindings<'a> {
    let this = Arc::new(decomposed);
    let (coloured, graph) = (&this.coloured, &this.coloured.graph);
    let broken = coloured.reported();
    let conflicts = broken.clone().filter_map(|edge| Some((edge, graph.conflict(edge)?)));
    let clashes =
        broken.clone().filter_map(|edge| graph.anchored(edge)).chain(coloured.torn_shifters());
    let cuts = this.process.cuts().map(|cuts| {
        let made = broken.filter_map(|edge| {
            let cut = graph.cut(edge)?;
            Some((cut, graph.problem.edges[edge as usize].a, cuts.place(cut)))
        });
        let notes = group(cuts.kind(), &this, made.collect(), |_, it| it.2, Decomposed::cut);
        Violations { severity: Severity::Note, ..notes }
    });
    let errors = [
        group(
            "odd-cycle",
            &this,
            conflicts.collect(),
            |this, it| this.coloured.graph.place_of(it.0),
            Decomposed::conflict,
        ),
        group(
            "odd-cycle",
            &this,
            coloured.solution.removed.clone(),
            |this, removal| this.coloured.graph.removables[removal as usize].at,
            Decomposed::removal,
        ),
        group(
            "anchor-clash",
            &this,
            clashes.collect(),
            |this, part| this.coloured.graph.part(part).bounds(),
            Decomposed::anchor_clash,
        ),
    ];
    let groups = cuts.into_iter().chain(errors).chain(graph.other.iter().cloned());
    RuleFindings {
        graph: Some((this.summary(), this.clone())),
        ..RuleFindings::new(&graph.rule.name, graph.rule.keyword(), groups)
    }
}

fn group<'a, T: Copy + Send + Sync + 'a>(
    code: &'static str,
    this: &Arc<Decomposed<'a>>,
    items: Vec<T>,
    place: fn(&Decomposed<'a>, T) -> Rect,
    word: fn(&Decomposed<'a>, T, Rect) -> Violation,
) -> Violations<'a> {
    let (placer, worder) = (this.clone(), this.clone());
    let place = move |&item: &T| place(&placer, item);
    Violations::of(code, Severity::Error, items, place, move |&item, at| word(&worder, item, at))
}

impl Decomposed<'_> {
    fn cut(&self, (cut, node, _): (u32, Node, Rect), at: Rect) -> Violation {
        let name = self.coloured.name(node, None, at);
        self.process.cuts().map(|cuts| cuts.note(&self.coloured, cut, &name)).unwrap_or_default()
    }

    fn conflict(&self, (edge, parts): (u32, [u32; 2]), at: Rect) -> Violation {
        let (coloured, graph) = (&self.coloured, &self.coloured.graph);
        let (cycle, narrow) =
            (coloured.cycles().through_edge(&graph.problem, edge), graph.narrowest_gap(parts));
        let mut notes =
            self.process.cuts().map_or_else(Vec::new, |cuts| cuts.why_uncut(coloured, &cycle));
        let fix = graph
            .space_fix(parts)
            .map(|fix| self.opening(fix, coloured.opening(edge, parts, narrow)));
        notes.extend(fix.is_none().then(|| match graph.space.any() {
            Some(_) => "no fix: the deck allows no `fix space` at this gap".into(),
            None => "no fix: the deck declares no `fix space`".into(),
        }));
        Violation { span: narrow.span, fix, notes, ..self.odd_cycle(at, &cycle) }
    }

    fn opening(&self, fix: &Fix, Opening { gap, by, alternatives, closes }: Opening) -> Remedy {
        let unit = self.coloured.graph.settings.unit;
        let (at, by) = (unit.point_text(gap.at.centre()), unit.length_text(by as f64));
        let detail = if gap.distance.is_zero() {
            format!("move the shifters that meet at {at} apart by {by}")
        } else {
            format!("open the {} gap at {at} by {by}", unit.length_text(gap.distance.approximate()))
        };
        let warning = closes.map(|gaps| {
            let [first, second] = gaps.map(|gap| unit.point_text(gap.centre()));
            format!(
                "moving either side alone only closes another odd cycle, at {first} or at {second}"
            )
        });
        Remedy { alternatives, warning, ..remedy(fix, detail) }
    }

    fn removal(&self, removal: u32, at: Rect) -> Violation {
        let graph = &self.coloured.graph;
        let (removable, unit) = (&graph.removables[removal as usize], graph.settings.unit);
        let detail = match &removable.change {
            Change::Widen { from, to } => {
                let (from, to) = (unit.length_text(*from), to.to_f64().unwrap_or_default());
                format!("widen the {from} feature at {} to {to}nm", unit.point_text(at.centre()))
            }
            Change::Move(route) => {
                let [from, to] = route.vias.map(|via| unit.point_text(via.centre()));
                let layer = &graph.settings.deck.layers[route.to.id].name;
                format!("move the wire to {layer} between vias at {from} and {to}")
            }
        };
        let cycle = self.coloured.cycles().through_removal(&graph.problem, removal);
        Violation { fix: Some(remedy(removable.fix, detail)), ..self.odd_cycle(at, &cycle) }
    }

    fn anchor_clash(&self, part: u32, at: Rect) -> Violation {
        let graph = &self.coloured.graph;
        let noun = graph.colouring.process.colour_noun();
        let name = self.coloured.name(graph.node_of[part as usize], None, at);
        let span = graph.colouring.anchors.as_ref().map_or(graph.rule.span, |anchors| anchors.span);
        let message = format!("the anchors put the feature {name} on both {noun}s");
        Violation::new(at, message, span, format!("what overlaps one of these takes its {noun}"))
    }

    fn odd_cycle(&self, at: Rect, cycle: &[u32]) -> Violation {
        let (graph, steps) = (&self.coloured.graph, self.coloured.steps(cycle));
        let (layer, noun) = (graph.layer_name(), graph.colouring.process.colour_noun());
        let gaps = steps.iter().filter(|step| matches!(step.across, Crossing::Gap(_))).count();
        let message = if steps.is_empty() {
            format!("the solver left two {layer} features with {noun}s that clash")
        } else if steps.iter().any(|step| matches!(step.across, Crossing::Anchor(_))) {
            format!(
                "two anchors contradict each other along a path of {} {layer} features",
                gaps + 1
            )
        } else if graph.shifters.is_some() {
            format!("the shifters of {gaps} critical {layer} features cannot be given phases")
        } else if gaps == 1 {
            format!("a {layer} feature conflicts with itself once it is cut")
        } else {
            format!("{gaps} {layer} features cannot be shared between two {noun}s")
        };
        let demand = match graph.shifters {
            Some(_) => "shifters of opposite phases must be this far apart".into(),
            None => format!("features of one {noun} must be this far apart"),
        };
        let step = |CycleStep { node, part, across, edge }| {
            let cut = graph.cut(edge).zip(self.process.cuts());
            let at = cut.map_or_else(|| graph.place_of(edge), |(cut, cuts)| cuts.place(cut));
            let across = match across {
                Crossing::Gap(distance) => graph.settings.unit.length_text(distance.approximate()),
                Crossing::Cut => cut.map_or("", |(_, cuts)| cuts.kind()).into(),
                Crossing::Anchor(colour) => {
                    format!("{} {noun}", ["first", "second"][colour.index()])
                }
            };
            Step { from: self.coloured.name(node, part, at), across, at }
        };
        let cycle = steps.into_iter().map(step).collect();
        Violation { cycle, ..Violation::new(at, message, graph.spacing.plain().span, demand) }
    }
}
