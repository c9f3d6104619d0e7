//! What it takes to open a gap, and whether that would only close another.

use super::coloured::Coloured;
use super::names::point_beside;
use super::spacing::NarrowGap;
use crate::geometry::{Gap, Placed, Point, Rect};

pub(crate) struct Opening {
    pub gap: Gap,
    /// How far the parts must move apart, in whole steps of the grid.
    pub by: i64,
    /// Other gaps, any one of which would do at the same cost.
    pub alternatives: Vec<Rect>,
    /// If moving either part away brings it into a new conflict that the colours cannot satisfy, where.
    pub closes: Option<[Rect; 2]>,
}

impl Coloured<'_> {
    pub fn opening(
        &self,
        edge: u32,
        parts: [u32; 2],
        NarrowGap { gap, limit, .. }: NarrowGap,
    ) -> Opening {
        let graph = &self.graph;
        let overlap = if gap.distance.is_zero() { gap.at.width().min(gap.at.height()) } else { 0 };
        let needed = (limit.approximate() - gap.distance.approximate()).ceil() as i64 + overlap;
        let by = num_integer::Integer::next_multiple_of(&needed.max(1), &graph.settings.grid());
        let others = self.cycles().alternatives(&graph.problem, &self.solution, edge).into_iter();
        let alternatives = others.filter(|&it| graph.conflict(it).is_some());
        let closes = (!gap.distance.is_zero()).then(|| {
            let [a, b] = parts.map(|part| point_beside(graph.part(part), gap.at, 0));
            let (x, y) = (b - a).direction();
            let away = Point::new((x * by as f64).round() as i64, (y * by as f64).round() as i64);
            Some([self.gap_closed_by(parts[0], -away)?, self.gap_closed_by(parts[1], away)?])
        });
        let alternatives = alternatives.map(|it| graph.place_of(it)).collect();
        Opening { gap, by, alternatives, closes: closes.flatten() }
    }

    fn gap_closed_by(&self, part: u32, shift: Point) -> Option<Rect> {
        let (graph, drawn) = (&self.graph, self.graph.part(part));
        let (moved, node) =
            (Placed { at: drawn.at + shift, ..drawn }, graph.node_of[part as usize]);
        let clashing = self.colour_of(part).map(|it| it.swapped_if(graph.shifters.is_some()));
        let mut around = graph.layer.parts_in(moved.bounds().grown(graph.spacing.widest().reach()));
        around.find_map(|other| {
            let (shape, other_node) = (graph.layer.get(other), graph.node_of[other]);
            (other_node != node && self.colour_of(other as u32) == clashing).then_some(())?;
            let closed = graph.spacing.narrowest_gap(moved, shape)?;
            let is_new = graph.spacing.narrowest_gap(drawn, shape).is_none();
            (is_new && self.are_tied(node, other_node)).then_some(closed.gap.at)
        })
    }
}
