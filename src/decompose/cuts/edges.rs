//! The graph of a layer that is cut: its nodes, conflicts and joints.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Cuts, Kind, Plan, by_section};
use crate::colour::{Edge, ExclusivePath, Node, Price};
use crate::decompose::colouring::{ConflictGraph, Offer};
use crate::geometry::Features;

/// Marks a piece that is a node of its own.
const OWN: u32 = u32::MAX;

impl<'a> Cuts<'a> {
    /// Each piece is a node, but for those that hold a branch's foot: they belong to the trunk.
    pub fn nodes(&self) -> Features {
        let sections = &self.planner.sections;
        let trunk_of = |(piece, (section, _)): (usize, (usize, usize))| {
            let Kind::Branch { trunk } = sections.kinds[section] else { return OWN };
            let foot = sections.foot(section).unwrap_or_default();
            if self.planned[section].is_none() || self.pieces.get(piece).overlaps_rect(foot) {
                self.first_piece[trunk as usize]
            } else {
                OWN
            }
        };
        let pieces = by_section(&self.first_piece).enumerate();
        let (mut of_part, mut count): (Vec<u32>, _) = (pieces.map(trunk_of).collect(), 0);
        for piece in 0..of_part.len() {
            let trunk = of_part[piece];
            of_part[piece] = if trunk == OWN { count } else { of_part[trunk as usize] };
            count += u32::from(trunk == OWN);
        }
        Features { of_part, count: count as usize }
    }

    /// The graph has the nodes of [`Self::nodes`], and no edges yet.
    pub fn add_edges(&self, graph: &mut ConflictGraph<'a>, space: Offer<'a>) {
        graph.add_conflicts(self.conflicts(graph), space);
        graph.problem.exclusive_paths = self.exclusive_paths(graph);
        self.add_joints(graph);
        graph.other.push(self.faulty_stitches(graph.settings));
    }

    /// The joints' edges are the next to be added.
    fn exclusive_paths(&self, graph: &ConflictGraph) -> Vec<ExclusivePath> {
        let mut paths = Vec::new();
        let has_rivals: Vec<bool> = self.plans.iter().map(|plan| !plan.rivals.is_empty()).collect();
        for (section, planned) in self.planned.iter().enumerate() {
            let Some(plan) = planned.filter(|&plan| has_rivals[plan as usize]) else { continue };
            let first_joint = graph.problem.edges.len() as u32 + self.first_joint[section];
            let rivals = self.plans[plan as usize].rivals.iter();
            paths.extend(rivals.map(|rivals| {
                ExclusivePath {
                    ends: rivals
                        .pieces
                        .map(|piece| graph.node_of[(self.first_piece[section] + piece) as usize]),
                    edges: rivals.path.iter().map(|joint| first_joint + joint).collect(),
                }
            }));
        }
        paths
    }

    fn add_joints(&self, graph: &mut ConflictGraph<'a>) {
        let everywhere = (!self.offer.varies()).then(|| graph.cost_of(self.fix));
        // A compact copy, which stays in the cache.
        let sides = |plan: &Plan| plan.joints.iter().map(|joint| joint.sides).collect();
        let sides: Vec<SmallVec<[[u32; 2]; 3]>> = self.plans.iter().map(sides).collect();
        let edge = |(section, index): (usize, usize)| {
            let plan = self.planned[section].expect("a section with a joint is cut");
            let node = |side: u32| graph.node_of[(self.first_piece[section] + side) as usize];
            let [a, b]: [Node; 2] = sides[plan as usize][index].map(node);
            let cost = everywhere.unwrap_or_else(|| {
                let band = &self.plans[plan as usize].joints[index].band;
                graph.cost_of(self.fix_at(band.at(self.planner.origin(section))))
            });
            Edge { a, b, differ: false, price: Price::Fix(cost) }
        };
        graph.add_cuts(by_section(&self.first_joint).map(edge).collect());
    }
}
