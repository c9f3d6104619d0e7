use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::{ConflictGraph, Meaning, balance};
use crate::colour::{self, CycleFinder, Node, Price, Solution, Solver};
use crate::decompose::recount;
use crate::findings::{Decomposition, FIX_KINDS, GraphSummary, Link, Mask, MaskRole, RuleFindings};
use crate::geometry::{Groups, Placed, Point, Rect};

/// A solved graph.
pub(crate) struct Coloured<'a> {
    pub graph: ConflictGraph<'a>,
    pub solution: Solution,
    solver: Solver,
    /// The broken edges that are not reported, since another joins the same two polygons.
    repeats: Vec<u32>,
    /// By node; false for what a removal took away, and for what one would have left.
    present: Vec<bool>,
    cycles: OnceLock<CycleFinder>,
    members: OnceLock<Groups>,
    flip_groups: OnceLock<Vec<u32>>,
}

impl<'a> ConflictGraph<'a> {
    pub fn solve(mut self, solver: Solver) -> Coloured<'a> {
        let mut solution = solver.solve(&self.problem);
        recount::improve(&self.problem, solver, &mut solution);
        self.add_overruled(&mut solution);
        let repeats = self.discount_repeats(&mut solution);
        let present = colour::presence(&self.problem, &solution.removed);
        if self.anchor.is_some() || self.colouring.balance {
            self.flip_parts(&mut solution, &present);
        }
        Coloured {
            graph: self,
            solution,
            solver,
            repeats,
            present,
            cycles: OnceLock::new(),
            members: OnceLock::new(),
            flip_groups: OnceLock::new(),
        }
    }

    /// Gives the anchor the first colour, and balances what is free.
    fn flip_parts(&self, solution: &mut Solution, present: &[bool]) {
        let part_of = colour::parts(&self.problem, solution);
        let mut excess = vec![0; part_of.iter().max().map_or(0, |&last| last as usize + 1)];
        if self.colouring.balance {
            let areas: Vec<i128> =
                self.layer.shapes().iter().map(|shape| shape.twice_area()).collect();
            for ((part, &node), index) in self.layer.parts().iter().zip(&self.node_of).zip(0..) {
                let sign =
                    if solution.colours[node as usize] == self.is_inverted(index) { 1 } else { -1 };
                excess[part_of[node as usize] as usize] +=
                    sign * i128::from(present[node as usize]) * areas[part.shape as usize];
            }
        }
        let anchored = self
            .anchor
            .map(|node| (part_of[node as usize] as usize, solution.colours[node as usize]));
        let fixed = anchored.map_or(0, |(part, flip)| {
            std::mem::take(&mut excess[part]) * if flip { -1 } else { 1 }
        });
        let mut flips = balance::flips(&excess, fixed);
        anchored.into_iter().for_each(|(part, flip)| flips[part] = flip);
        solution
            .colours
            .iter_mut()
            .zip(part_of)
            .for_each(|(colour, part)| *colour ^= flips[part as usize]);
    }
}

impl<'a> Coloured<'a> {
    /// Whether the part takes the second colour; `None` if a removal leaves it out.
    pub fn colour_of(&self, part: u32) -> Option<bool> {
        let node = self.graph.node_of[part as usize] as usize;
        self.present[node].then(|| self.solution.colours[node] != self.graph.is_inverted(part))
    }

    /// The index of the part's mask; `None` if a removal leaves it out.
    pub fn mask_of(&self, part: u32) -> Option<usize> {
        self.colour_of(part).map(usize::from)
    }

    /// The candidates that are cut.
    pub fn cuts(&self) -> impl Iterator<Item = u32> {
        self.joints()
    }

    pub fn parts_by_colour(&self) -> [Mask; 2] {
        let colours = self.mask_colours();
        [(MaskRole::First, false), (MaskRole::Second, true)].map(|(role, colour)| {
            let layer = self.graph.layer.filtered(|part| colours[part] == Some(colour));
            Mask { role, number: self.graph.colouring.outputs[usize::from(colour)], layer }
        })
    }

    /// The joints that are cut.
    pub fn joints(&self) -> impl Iterator<Item = u32> {
        self.solution.broken.iter().filter_map(|&edge| match self.graph.meanings[edge as usize] {
            Meaning::Joint(joint) => Some(joint),
            _ => None,
        })
    }

    /// The broken edges that are paid for.
    pub fn reported(&self) -> impl Iterator<Item = u32> {
        self.solution
            .broken
            .iter()
            .copied()
            .filter(|edge| self.repeats.binary_search(edge).is_err())
    }

    pub fn cycles(&self) -> &CycleFinder {
        self.cycles.get_or_init(|| CycleFinder::new(&self.graph.problem, &self.solution))
    }

    /// Whether neither node's colour can change without the other's.
    pub fn are_tied(&self, a: Node, b: Node) -> bool {
        let groups =
            self.flip_groups.get_or_init(|| colour::parts(&self.graph.problem, &self.solution));
        groups[a as usize] == groups[b as usize]
    }

    pub fn parts_of(&self, node: Node) -> &[u32] {
        &self.members.get_or_init(|| {
            Groups::new(self.graph.problem.nodes, self.graph.node_of.iter().copied().zip(0..))
        })[node as usize]
    }

    pub fn findings(self) -> RuleFindings<'a> {
        let (summary, this) = (self.summary(), Arc::new(self));
        let groups = Self::violations(&this).into_iter().chain(this.graph.other.iter().cloned());
        let rule = this.graph.rule;
        RuleFindings {
            graph: Some((summary, this.clone())),
            ..RuleFindings::new(&rule.name, rule.keyword(), groups)
        }
    }

    fn summary(&self) -> GraphSummary {
        let (graph, solution) = (&self.graph, &self.solution);
        let (mut fixes, mut unresolved) =
            ([0; 5], solution.removed.len() + self.torn_shifters().len());
        let mut count = |kind: &str| {
            fixes
                .iter_mut()
                .zip(FIX_KINDS)
                .for_each(|(count, name)| *count += usize::from(name == kind))
        };
        for edge in self.reported() {
            match (graph.meanings[edge as usize], graph.problem.edges[edge as usize].price) {
                (Meaning::Joint(_), _) => count(graph.style.joint_kind()),
                (_, price) => {
                    unresolved += 1;
                    if matches!(price, Price::Fix(_)) {
                        count("space");
                    }
                }
            }
        }
        solution
            .removed
            .iter()
            .for_each(|&removal| count(graph.removables[removal as usize].fix.kind.keyword()));
        let scale = graph.colouring.cost_scale() as f64;
        GraphSummary {
            features: graph.features,
            conflicts: graph.conflicts,
            cost: solution.cost as f64 / scale,
            lower_bound: solution.lower_bound as f64 / scale,
            optimal: solution.optimal,
            unresolved,
            fixes,
            solver: self.solver.method.name(),
            handed_over: solution.handed_over,
            shares: graph.colouring.balance.then(|| self.shares()).flatten(),
        }
    }

    fn shares(&self) -> Option<[f64; 2]> {
        let masks = self.masks();
        let areas = [MaskRole::First, MaskRole::Second].map(|role| {
            let merged =
                masks.iter().filter(|mask| mask.role == role).map(|mask| mask.layer.merged());
            merged
                .map(|layer| layer.iter().map(|placed| placed.shape.twice_area()).sum::<i128>())
                .sum::<i128>() as f64
        });
        (areas != [0.0; 2]).then(|| areas.map(|area| area / (areas[0] + areas[1])))
    }
}

impl Decomposition for Coloured<'_> {
    fn masks(&self) -> Vec<Mask> {
        self.graph.style.masks(self)
    }

    fn links(&self, wanted: &(dyn Fn(Rect) -> bool + Sync)) -> Vec<Link> {
        let link = |(edge, meaning): (usize, &Meaning)| {
            let &Meaning::Conflict(parts) = meaning else { return None };
            let [a, b] = parts.map(|part| self.graph.part(part));
            (parts.iter().all(|&part| self.colour_of(part).is_some())
                && wanted(a.bounds().between(b.bounds())))
            .then(|| {
                let gap = self.graph.narrowest_gap(parts).gap.at;
                let depth = self.graph.spacing.plain().ceil() / 3;
                Link {
                    ends: [a, b].map(|part| point_beside(part, gap, depth)),
                    broken: self.solution.broken.binary_search(&(edge as u32)).is_ok(),
                }
            })
        };
        self.graph.meanings.par_iter().enumerate().filter_map(link).collect()
    }
}

/// A point of the shape, up to `depth` inside it, across from the middle of the gap.
pub(super) fn point_beside(shape: Placed, gap: Rect, depth: i64) -> Point {
    let (middle, mut candidates) = (gap.centre(), Vec::new());
    shape.each_rect_in(gap.grown(1), |rect| {
        let core = rect.grown(-depth.min(rect.width() / 2).min(rect.height() / 2));
        candidates.push(Point::new(
            middle.x.clamp(core.left, core.right),
            middle.y.clamp(core.bottom, core.top),
        ));
    });
    if candidates.is_empty() {
        shape.each_edge_in(gap.grown(1), |_, edge| candidates.push(edge.nearest_point(middle)));
    }
    candidates
        .into_iter()
        .min_by_key(|&point| ((point - middle).dot(point - middle), point))
        .unwrap_or(shape.bounds().centre())
}
