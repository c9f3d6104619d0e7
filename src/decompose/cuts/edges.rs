//! The graph of a layer that is cut: its nodes, conflicts and joints.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::{Cuts, Kind, Plan, by_section};
use crate::colour::{Edge, Node, Price};
use crate::decompose::colouring::{ConflictGraph, Meaning, Offer, Rivalry};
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
        let (conflicts, mut rivalries) = rayon::join(|| self.conflicts(graph), || self.rivalries());
        // With room for the solver's penalties, so that millions of edges are not copied.
        let edges = conflicts.len() + by_section(&self.first_joint).len();
        graph.problem.edges.reserve(2 * edges);
        graph.meanings.reserve(edges);
        graph.add_conflicts(conflicts, space);
        let (first_edge, joints) = (graph.problem.edges.len() as u32, rivalries.iter_mut());
        joints.flat_map(|rivalry| &mut rivalry.joints).for_each(|joint| *joint += first_edge);
        graph.rivalries = rivalries;
        self.add_joints(graph);
        graph.other.push(self.faulty_stitches(graph.settings));
    }

    /// With the joints' own numbers, not yet those of their edges.
    fn rivalries(&self) -> Vec<Rivalry> {
        let mut rivalries = Vec::new();
        let has_rivals: Vec<bool> = self.plans.iter().map(|plan| !plan.rivals.is_empty()).collect();
        for (section, planned) in self.planned.iter().enumerate() {
            let Some(plan) = planned.filter(|&plan| has_rivals[plan as usize]) else { continue };
            let first_joint = self.first_joint[section];
            let rivals = self.plans[plan as usize].rivals.iter();
            rivalries.extend(rivals.map(|rivals| Rivalry {
                parts: rivals.pieces.map(|piece| self.first_piece[section] + piece),
                joints: rivals.path.iter().map(|joint| first_joint + joint).collect(),
                is_anchored: self.planner.markers.anchors_on(section).next().is_some(),
            }));
        }
        rivalries
    }

    fn add_joints(&self, graph: &mut ConflictGraph<'a>) {
        let mut edges = std::mem::take(&mut graph.problem.edges);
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
        let joints = by_section(&self.first_joint);
        let numbers = 0..joints.len() as u32;
        edges.par_extend(joints.map(edge));
        graph
            .meanings
            .par_extend(numbers.into_par_iter().with_min_len(1 << 12).map(Meaning::Joint));
        graph.problem.edges = edges;
    }
}
