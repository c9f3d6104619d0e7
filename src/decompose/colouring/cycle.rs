//! An odd cycle as a walk from feature to feature.

use super::coloured::Coloured;
use super::graph::EdgeKind;
use crate::colour::{Colour, Node};
use crate::geometry::Distance;

pub(crate) struct CycleStep {
    /// The node that it leaves, and the part of that node which the edge is about.
    pub node: Node,
    pub part: Option<u32>,
    pub edge: u32,
    pub across: Crossing,
}

pub(crate) enum Crossing {
    Gap(Distance),
    Cut,
    Anchor(Colour),
}

impl Coloured<'_> {
    /// `cycle` holds edges, in order.
    pub fn steps(&self, cycle: &[u32]) -> Vec<CycleStep> {
        let (graph, edges) = (&self.graph, &self.graph.problem.edges);
        let (Some(&first), Some(&last)) = (cycle.first(), cycle.last()) else { return Vec::new() };
        let (first, last) = (edges[first as usize], edges[last as usize]);
        let mut next = if first.a == last.a || first.a == last.b { first.a } else { first.b };
        let step = |&index: &u32| {
            let (edge, node) = (edges[index as usize], next);
            let (across, part) = match graph.edge_kinds[index as usize] {
                EdgeKind::Conflict(parts) => {
                    let distance = graph.narrowest_gap(parts).gap.distance;
                    (Crossing::Gap(distance), Some(parts[usize::from(node != edge.a)]))
                }
                EdgeKind::Cut => (Crossing::Cut, None),
                EdgeKind::Anchor(part) => {
                    let colour = Colour::FIRST.swapped_if(edge.differ != graph.is_inverted(part));
                    (Crossing::Anchor(colour), Some(part))
                }
            };
            next = if node == edge.a { edge.b } else { edge.a };
            CycleStep { node, part, edge: index, across }
        };
        cycle.iter().map(step).collect()
    }
}
