//! What it takes to open a gap, and whether that would only close another.

use super::coloured::Coloured;
use super::names::point_beside;
use crate::deck::Fix;
use crate::definitions::NarrowGap;
use crate::findings::{Action, Remedy};
use crate::geometry::{Placed, Point, Rect};

impl Coloured<'_> {
    /// With two colours, `cycle` is the one through the edge.
    pub fn opening(
        &self,
        fix: &Fix,
        (edge, cycle): (u32, &[u32]),
        parts: [u32; 2],
        NarrowGap { gap, limit, .. }: NarrowGap,
    ) -> Remedy {
        let graph = &self.graph;
        let overlap = if gap.distance.is_zero() { gap.at.width().min(gap.at.height()) } else { 0 };
        let needed = (limit.approximate() - gap.distance.approximate()).ceil() as i64 + overlap;
        let by = num_integer::Integer::next_multiple_of(&needed.max(1), &graph.settings.grid());
        let others = match self.subgraphs() {
            Some(finder) => finder.alternatives(&graph.problem, &self.solution, edge),
            None => self.cycles().alternatives(&graph.problem, cycle),
        };
        let alternatives = others.into_iter().filter(|&it| graph.conflict(it).is_some());
        // With more colours, a neighbour of the same one may well have another to take.
        let closes = (!gap.distance.is_zero() && self.subgraphs().is_none()).then(|| {
            let [a, b] = parts.map(|part| point_beside(graph.part(part), gap.at, 0));
            let (x, y) = (b - a).direction();
            let away = Point::new((x * by as f64).round() as i64, (y * by as f64).round() as i64);
            Some([self.gap_closed_by(parts[0], -away)?, self.gap_closed_by(parts[1], away)?])
        });
        let alternatives = alternatives.map(|it| graph.place_of(it)).collect();
        let (at, closes) = (gap.at.centre(), closes.flatten().map(|gaps| gaps.map(Rect::centre)));
        let action = Action::Open { at, gap: gap.distance.approximate(), by, closes };
        Remedy { alternatives, ..Remedy::new(fix, action) }
    }

    /// Where moving the part brings it into a new conflict that the colours cannot satisfy.
    fn gap_closed_by(&self, part: u32, shift: Point) -> Option<Rect> {
        let (graph, drawn) = (&self.graph, self.graph.part(part));
        let (moved, node) =
            (Placed { at: drawn.at + shift, ..drawn }, graph.node_of[part as usize]);
        let clashing = self.colour_of(part).map(|it| it.swapped_if(graph.shifters.is_some()));
        let mut around = graph.layer.parts_in(moved.bounds().grown(graph.spacing.widest().reach()));
        around.find_map(|other| {
            let (shape, other_node) = (graph.layer.get(other), graph.node_of[other]);
            (other_node != node && self.colour_of(other as u32) == clashing).then_some(())?;
            moved.distance_below(shape, graph.spacing.widest())?;
            let closed = graph.spacing.narrowest_gap(moved, shape)?;
            let is_new = graph.spacing.narrowest_gap(drawn, shape).is_none();
            (is_new && self.are_tied(node, other_node)).then_some(closed.gap.at)
        })
    }
}
