//! An odd cycle as a walk from feature to feature.

use super::coloured::Coloured;
use super::graph::EdgeKind;
use crate::colour::Colour;
use crate::findings::{Crossing, Step};
use crate::geometry::Rect;

impl Coloured<'_> {
    /// `cycle` holds edges, in order. `place_of_cut` is given a candidate's number.
    pub fn steps(&self, cycle: &[u32], place_of_cut: impl Fn(u32) -> Option<Rect>) -> Vec<Step> {
        let (graph, edges) = (&self.graph, &self.graph.problem.edges);
        let (Some(&first), Some(&last)) = (cycle.first(), cycle.last()) else { return Vec::new() };
        let (first, last) = (edges[first as usize], edges[last as usize]);
        let mut next = if first.a == last.a || first.a == last.b { first.a } else { first.b };
        let step = |&index: &u32| {
            let (edge, node) = (edges[index as usize], next);
            let (across, part) = match graph.edge_kinds[index as usize] {
                EdgeKind::Conflict(parts) => {
                    let distance = graph.narrowest_gap(parts).gap.distance;
                    (
                        Crossing::Gap(distance.approximate()),
                        Some(parts[usize::from(node != edge.a)]),
                    )
                }
                EdgeKind::Notch(_) => {
                    (Crossing::Gap(graph.notch(index).map_or(0.0, |it| it.gap)), None)
                }
                EdgeKind::Cut => (Crossing::Cut, None),
                EdgeKind::Anchor(part) => {
                    let colour = Colour::FIRST.swapped_if(edge.differ != graph.is_inverted(part));
                    (Crossing::Anchor(colour.index()), Some(part))
                }
            };
            next = if node == edge.a { edge.b } else { edge.a };
            let at =
                graph.cut(index).and_then(&place_of_cut).unwrap_or_else(|| graph.place_of(index));
            Step { from: self.name(node, part, at), across, at }
        };
        cycle.iter().map(step).collect()
    }
}
