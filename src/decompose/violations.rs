//! What a colouring leaves: its cuts, and the conflicts, removals and anchors that are errors.

use std::sync::Arc;

use super::colouring::Change;
use super::decomposed::Decomposed;
use crate::findings::{
    Action, Code, Crossing, CycleKind, Finding, Remedy, RuleFindings, Severity, Step, Uncut,
    Violation, Violations,
};
use crate::geometry::Rect;

pub(super) fn findings<'a>(this: Arc<Decomposed<'a>>) -> RuleFindings<'a> {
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
        let notes = group(
            cuts.code(),
            &this,
            made.collect(),
            |_, it| it.2,
            |this, (cut, node, _), at| {
                let cuts = this.process.cuts().expect("a graph with a cut has cuts");
                cuts.note(&this.coloured, cut, this.coloured.name(node, None, at))
            },
        );
        Violations { severity: Severity::Note, ..notes }
    });
    let notches = coloured.reported().filter(|&edge| graph.notch(edge).is_some()).collect();
    let code = Code::SelfConflict { is_weighed: true };
    let errors = [
        group(
            code,
            &this,
            notches,
            |this, edge| this.coloured.graph.place_of(edge),
            Decomposed::notch,
        ),
        group(
            Code::OddCycle,
            &this,
            conflicts.collect(),
            |this, it| this.coloured.graph.place_of(it.0),
            Decomposed::conflict,
        ),
        group(
            Code::OddCycle,
            &this,
            coloured.solution.removed.clone(),
            |this, removal| this.coloured.graph.removables[removal as usize].at,
            Decomposed::removal,
        ),
        group(
            Code::AnchorClash,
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
    code: Code,
    this: &Arc<Decomposed<'a>>,
    items: Vec<T>,
    place: fn(&Decomposed<'a>, T) -> Rect,
    get: fn(&Decomposed<'a>, T, Rect) -> Violation,
) -> Violations<'a> {
    let (one, other) = (this.clone(), this.clone());
    Violations::of(code, items, move |&it| place(&one, it), move |&it, at| get(&other, it, at))
}

impl Decomposed<'_> {
    fn conflict(&self, (edge, parts): (u32, [u32; 2]), at: Rect) -> Violation {
        let (coloured, graph) = (&self.coloured, &self.coloured.graph);
        let (narrow, cuts) = (graph.narrowest_gap(parts), self.process.cuts());
        let mut cycle = Vec::new();
        let (cause, uncut) = match coloured.subgraphs() {
            Some(finder) => (
                self.subgraph(finder.through_edge(&graph.problem, edge), Some(edge)),
                cuts.map(|cuts| cuts.unused_in(parts)),
            ),
            None => {
                cycle = coloured.cycles().through_edge(&graph.problem, edge);
                (self.cycle(&cycle), cuts.map(|cuts| cuts.why_uncut(coloured, &cycle)))
            }
        };
        let fix =
            graph.space_fix(parts).map(|fix| coloured.opening(fix, (edge, &cycle), parts, narrow));
        let no_fix = fix.is_none().then(|| graph.space.any().is_some());
        Violation {
            span: narrow.span,
            fix,
            ..self.uncolourable(at, cause, uncut.unwrap_or_default(), no_fix)
        }
    }

    fn notch(&self, edge: u32, at: Rect) -> Violation {
        let graph = &self.coloured.graph;
        let (notch, limit) =
            (graph.notch(edge).expect("the edge is a notch's"), graph.spacing.notch());
        let by = ((limit.approximate() - notch.gap).ceil() as i64).max(1);
        let by = num_integer::Integer::next_multiple_of(&by, &graph.settings.grid());
        let action = Action::Open { at: at.centre(), gap: notch.gap, by, closes: None };
        let fix = graph.space.in_gaps(&[at]).map(|fix| Remedy::new(fix, action));
        Violation { fix, ..notch.violation(graph.settings.unit, limit) }
    }

    fn removal(&self, removal: u32, at: Rect) -> Violation {
        let graph = &self.coloured.graph;
        let removable = &graph.removables[removal as usize];
        let action = match &removable.change {
            Change::Widen { from, to } => Action::Widen { at: at.centre(), from: *from, to: **to },
            Change::Move(route) => {
                Action::Move { to: route.to.id, vias: route.vias.map(Rect::centre) }
            }
        };
        let cause = match self.coloured.subgraphs() {
            Some(finder) => self.subgraph(finder.through_removal(&graph.problem, removal), None),
            None => self.cycle(&self.coloured.cycles().through_removal(&graph.problem, removal)),
        };
        let fix = Some(Remedy::new(removable.fix, action));
        Violation { fix, ..self.uncolourable(at, cause, Vec::new(), None) }
    }

    fn anchor_clash(&self, part: u32, at: Rect) -> Violation {
        let graph = &self.coloured.graph;
        let name = self.coloured.name(graph.node_of[part as usize], None, at);
        let span = graph.colouring.anchors.as_ref().map_or(graph.rule.span, |anchors| anchors.span);
        Violation::new(at, Finding::AnchorClash(name), span)
    }

    fn cycle(&self, edges: &[u32]) -> (CycleKind, Vec<Step>) {
        let cycle = self.coloured.steps(edges, |cut| Some(self.process.cuts()?.place(cut)));
        let gaps = cycle.iter().filter(|step| matches!(step.across, Crossing::Gap(_))).count();
        let kind = if cycle.is_empty() {
            CycleKind::None
        } else if cycle.iter().any(|step| matches!(step.across, Crossing::Anchor(_))) {
            CycleKind::Anchors(gaps)
        } else {
            CycleKind::Gaps(gaps)
        };
        (kind, cycle)
    }

    fn subgraph(
        &self,
        found: Option<(Vec<u32>, usize)>,
        edge: Option<u32>,
    ) -> (CycleKind, Vec<Step>) {
        let Some((edges, features)) = found else {
            return (CycleKind::Widespread, self.coloured.steps_round(edge.as_slice()));
        };
        let is_anchored = edges.iter().any(|&edge| self.coloured.graph.anchored(edge).is_some());
        (CycleKind::Subgraph(features, is_anchored), self.coloured.steps_round(&edges))
    }

    fn uncolourable(
        &self,
        at: Rect,
        (kind, cycle): (CycleKind, Vec<Step>),
        uncut: Vec<Uncut>,
        no_fix: Option<bool>,
    ) -> Violation {
        let span = self.coloured.graph.spacing.plain().span;
        Violation { cycle, ..Violation::new(at, Finding::OddCycle { kind, uncut, no_fix }, span) }
    }
}
