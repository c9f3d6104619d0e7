//! The graph of a layer that is cut: each piece is a node, and conflicts and candidates join them.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::pieces::{Cuts, by_feature};
use super::plan::Plan;
use super::planner::may_repeat;
use crate::colour::{Edge, ExclusivePath, Price};
use crate::decompose::colouring::{ConflictGraph, Near};
use crate::definitions::{FixCosts, Spacing};
use crate::geometry::{Batches, Features, Length, Runs, near_pairs};
use crate::memo::Memo;
use crate::threads;

/// Fewer pairs of features are not worth sharing between threads.
const AT_ONCE: usize = 1 << 10;

impl<'a> Cuts<'a> {
    pub fn nodes(&self) -> Features {
        Features { of_part: (0..self.pieces.len() as u32).collect(), count: self.pieces.len() }
    }

    /// The graph has the nodes of [`Self::nodes`], and no edges yet.
    pub fn add_edges(&self, graph: &mut ConflictGraph<'a>) {
        graph.add_conflicts(self.conflicts(&graph.spacing, &graph.space));
        let first_edge = graph.problem.edges.len() as u32;
        for feature in 0..self.planned.len() {
            let Some((plan, _)) = self.plan_of(feature) else { continue };
            let first = first_edge + self.first_candidate[feature];
            graph.problem.exclusive_paths.extend(plan.exclusions.iter().map(|exclusion| {
                ExclusivePath {
                    ends: exclusion.pieces.map(|piece| self.first_piece[feature] + piece),
                    edges: exclusion.path.iter().map(|candidate| first + candidate).collect(),
                }
            }));
        }
        graph.add_cuts(self.candidate_edges(graph));
        self.add_notches(graph);
        graph.other.push(self.faulty_stitches(graph.settings));
    }

    fn candidate_edges(&self, graph: &ConflictGraph) -> Vec<Edge> {
        let everywhere = (!self.planner.costs.varies()).then(|| graph.cost_of(self.fix));
        let edge = |(feature, index): (usize, usize)| {
            let (plan, at) = self.plan_of(feature).expect("a feature with a candidate has a plan");
            let candidate = &plan.candidates[index];
            let [a, b] = candidate.sides.map(|side| self.first_piece[feature] + side);
            let cost =
                everywhere.unwrap_or_else(|| graph.cost_of(self.fix_at(candidate.band.at(at))));
            Edge { a, b, differ: false, price: Price::Fix(cost) }
        };
        by_feature(&self.first_candidate).map(edge).collect()
    }

    /// Two polygons pay the price of their first conflict. So that is one with the price that the whole features have.
    fn lead_with_common_price(&self, spacing: &Spacing, space: &FixCosts, conflicts: &mut [Near]) {
        let price = |conflicts: &[Near]| {
            let mut gaps = Vec::new();
            for [a, b] in
                conflicts.iter().map(|near| near.parts.map(|it| self.pieces.get(it as usize)))
            {
                spacing.each_narrow_gap(a, b, |narrow| gaps.push(narrow.gap.at));
            }
            space.in_gaps(&gaps).map(|fix| fix.cost)
        };
        let common = price(conflicts);
        conflicts.sort_by_key(|&near| price(&[near]) != common);
    }

    fn conflicts(&self, spacing: &Spacing, space: &FixCosts) -> Batches<Near> {
        let (planner, reach) = (&self.planner, self.planner.rules.reach.reach());
        let runs = Runs::new(&self.first_piece, |piece| self.pieces.get(piece as usize).bounds());
        let (conflict, known) = (spacing.test(&self.pieces, Length::whole(0)), Memo::default());
        let between = |&pair: &[u32; 2]| {
            let firsts = pair.map(|feature| self.first_piece[feature as usize]);
            let search = || {
                let mut found = SmallVec::<[Near; 3]>::new();
                runs.each_near_pair(pair, reach, |a, b| found.extend(conflict(a, b)));
                found
                    .iter_mut()
                    .for_each(|near| (0..2).for_each(|end| near.parts[end] -= firsts[end]));
                found
            };
            let repeats =
                pair.iter().all(|&it| may_repeat(planner.features.get(it as usize).shape));
            let [(first, from), (second, to)] = pair.map(|feature| {
                let (feature, part) =
                    (feature as usize, planner.features.parts()[feature as usize]);
                let planned = self.planned[feature].map(|plan| (Ok(plan), planner.origin(feature)));
                planned.unwrap_or((Err(part.shape), part.at))
            });
            let mut found =
                if repeats { known.get(&(first, second, to - from), search) } else { search() };
            found.iter_mut().for_each(|near| (0..2).for_each(|end| near.parts[end] += firsts[end]));
            if space.varies() && found.len() > 1 {
                self.lead_with_common_price(spacing, space, &mut found);
            }
            found
        };
        let batches: Vec<_> = planner.near.chunks(AT_ONCE).collect();
        let mut conflicts: Vec<Vec<Near>> =
            threads::map(&batches, |it| it.iter().flat_map(between).collect());
        // Anchors may have cut two polygons for one mask from a feature.
        for feature in 0..self.planned.len() {
            if let Some((Plan { pieces, precoloured: Some(given), .. }, _)) = self.plan_of(feature)
            {
                let first = self.first_piece[feature];
                conflicts.push(near_pairs(
                    pieces.len(),
                    |it| pieces[it].bounds(),
                    reach,
                    |a, b| {
                        (given.masks[a as usize] == given.masks[b as usize])
                            .then(|| conflict(first + a, first + b))?
                    },
                ));
            }
        }
        Batches(conflicts)
    }
}
