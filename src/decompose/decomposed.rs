//! A solved graph with its process: what the reports ask for figures, masks and pictures.

use super::colouring::{Coloured, point_beside};
use super::process::Process;
use super::proof;
use crate::colour::Price;
use crate::findings::{Decomposition, FIX_KINDS, GraphSummary, Link, Mask, Proof};
use crate::geometry::Rect;
use crate::threads;

pub(super) struct Decomposed<'a> {
    pub process: Box<dyn Process<'a> + 'a>,
    pub coloured: Coloured<'a>,
}

impl Decomposed<'_> {
    pub fn summary(&self) -> GraphSummary {
        let Coloured { graph, solution, .. } = &self.coloured;
        let cuts = self.coloured.cuts().count();
        let is_opened = |&edge: &u32| {
            graph.cut(edge).is_none()
                && matches!(graph.problem.edges[edge as usize].price, Price::Fix(_))
        };
        let fixes = FIX_KINDS.map(|kind| {
            let removals = solution.removed.iter().map(|&it| &graph.removables[it as usize]);
            match kind {
                "space" => self.coloured.reported().filter(is_opened).count(),
                _ if self.process.cuts().is_some_and(|cuts| cuts.code().name() == kind) => cuts,
                _ => removals.filter(|it| it.fix.kind.keyword() == kind).count(),
            }
        });
        let scale = graph.colouring.cost_scale() as f64;
        GraphSummary {
            features: graph.drawn.features,
            conflicts: graph.drawn.conflicts,
            cost: solution.cost as f64 / scale,
            lower_bound: solution.lower_bound as f64 / scale,
            optimal: solution.optimal,
            unresolved: self.coloured.reported().count() - cuts
                + solution.removed.len()
                + self.coloured.torn_shifters().len(),
            fixes,
            solver: graph.settings.solver.method.name(),
            handed_over: solution.handed_over,
            shares: graph.colouring.balance.then(|| self.shares()).flatten(),
        }
    }

    fn shares(&self) -> Option<Vec<f64>> {
        let area = |mask: &Mask| {
            mask.layer.merged().iter().map(|it| it.shape.twice_area()).sum::<i128>() as f64
        };
        let colours = self.coloured.graph.problem.colours.count();
        let areas: Vec<f64> = self.masks()[..colours].iter().map(area).collect();
        let total: f64 = areas.iter().sum();
        (total > 0.0).then(|| areas.iter().map(|area| area / total).collect())
    }
}

impl Decomposition for Decomposed<'_> {
    fn masks(&self) -> Vec<Mask> {
        self.process.masks(&self.coloured)
    }

    fn proof(&self) -> Option<Proof> {
        Some(proof::of(&self.coloured, &|part| self.process.name_of(&self.coloured, part)))
    }

    fn gaps_like(&self, gap: Rect) -> Vec<Rect> {
        let graph = &self.coloured.graph;
        graph
            .spacing
            .gaps_like(gap, &graph.layer, &graph.node_of, |node| self.coloured.parts_of(node))
    }

    fn links(&self, wanted: &(dyn Fn(Rect) -> bool + Sync)) -> Vec<Link> {
        let Coloured { graph, solution, .. } = &self.coloured;
        let link = |edge: u32| {
            let parts = graph.conflict(edge)?;
            let [a, b] = parts.map(|part| graph.part(part));
            let is_present = parts.iter().all(|&part| self.coloured.colour_of(part).is_some());
            (is_present && wanted(a.bounds().between(b.bounds()))).then(|| {
                let (gap, depth) =
                    (graph.narrowest_gap(parts).gap.at, graph.spacing.plain().ceil() / 3);
                Link {
                    ends: [a, b].map(|part| point_beside(part, gap, depth)),
                    broken: solution.broken.binary_search(&edge).is_ok(),
                }
            })
        };
        threads::flat_each(graph.problem.edges.len(), |edge| link(edge as u32))
    }
}
