//! An odd cycle as a walk from feature to feature, and a subgraph as a list of gaps.

use super::coloured::Coloured;
use super::graph::EdgeKind;
use crate::colour::Node;
use crate::findings::{Crossing, Step};
use crate::geometry::{Gap, Point, Rect};

impl Coloured<'_> {
    /// `cycle` holds edges, in order. `place_of_cut` is given a candidate's number.
    pub fn steps(&self, cycle: &[u32], place_of_cut: impl Fn(u32) -> Option<Rect>) -> Vec<Step> {
        let (graph, edges) = (&self.graph, &self.graph.problem.edges);
        let (Some(&first), Some(&last)) = (cycle.first(), cycle.last()) else { return Vec::new() };
        let (first, last) = (edges[first as usize], edges[last as usize]);
        let mut next = if first.a == last.a || first.a == last.b { first.a } else { first.b };
        let step = |&index: &u32| {
            let (edge, node) = (edges[index as usize], next);
            next = if node == edge.a { edge.b } else { edge.a };
            self.step(index, node, graph.cut(index).and_then(&place_of_cut))
        };
        cycle.iter().map(step).collect()
    }

    /// The edges of a subgraph, each with both its ends. After the first they go round its middle.
    pub fn steps_round(&self, edges: &[u32]) -> Vec<Step> {
        let step = |&index: &u32| {
            let edge = self.graph.problem.edges[index as usize];
            Step { to: Some(self.step(index, edge.b, None).from), ..self.step(index, edge.a, None) }
        };
        let mut steps: Vec<Step> = edges.iter().map(step).collect();
        let Some(first) = steps.first().map(|step| step.at) else { return steps };
        let middle = steps.iter().map(|step| step.at).fold(first, Rect::hull).centre();
        let angle = |at: Rect| {
            let Point { x, y } = at.centre() - middle;
            libm::atan2(y as f64, x as f64)
        };
        let turn = |step: &Step| (angle(step.at) - angle(first)).rem_euclid(std::f64::consts::TAU);
        steps[1..].sort_by(|a, b| turn(a).total_cmp(&turn(b)));
        steps
    }

    fn step(&self, index: u32, from: Node, mut place: Option<Rect>) -> Step {
        let (graph, edge) = (&self.graph, self.graph.problem.edges[index as usize]);
        let (across, part) = match graph.edge_kinds[index as usize] {
            EdgeKind::Conflict(parts) => {
                let Gap { distance, at } = graph.narrowest_gap(parts).gap;
                place.get_or_insert(at);
                (Crossing::Gap(distance.approximate()), Some(parts[usize::from(from != edge.a)]))
            }
            EdgeKind::Notch(_) => {
                (Crossing::Gap(graph.notch(index).map_or(0.0, |it| it.gap)), None)
            }
            EdgeKind::Cut => (Crossing::Cut, None),
            EdgeKind::Anchor(part) => {
                let colour = graph.problem.dictated(index).unwrap_or_default();
                (Crossing::Anchor(colour.swapped_if(graph.is_inverted(part)).index()), Some(part))
            }
        };
        let at = place.unwrap_or_else(|| graph.place_of(index));
        Step { from: self.name(from, part, at), to: None, across, at }
    }
}
