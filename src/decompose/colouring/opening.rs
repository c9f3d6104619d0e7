//! What it takes to open a gap, and whether that would only close another.

use super::coloured::point_beside;
use super::{Coloured, NarrowGap};
use crate::geometry::{Placed, Point, Rect};

impl Coloured<'_> {
    /// How far the parts must move apart, in whole steps of the grid.
    pub(super) fn shortfall(&self, narrow: NarrowGap) -> i64 {
        let NarrowGap { gap, limit, .. } = narrow;
        let overlap = if gap.distance.is_zero() { gap.at.width().min(gap.at.height()) } else { 0 };
        let needed = (limit.approximate() - gap.distance.approximate()).ceil() as i64 + overlap;
        num_integer::Integer::next_multiple_of(&needed.max(1), &self.graph.settings.grid())
    }

    /// If moving either part away brings it into a new conflict that the colours cannot satisfy, where.
    pub(super) fn gaps_closed_by_opening(
        &self,
        parts: [u32; 2],
        narrow: NarrowGap,
    ) -> Option<[Rect; 2]> {
        if narrow.gap.distance.is_zero() {
            return None;
        }
        let [a, b] = parts.map(|part| point_beside(self.graph.part(part), narrow.gap.at, 0));
        let ((x, y), far) = ((b - a).direction(), self.shortfall(narrow) as f64);
        let away = Point::new((x * far).round() as i64, (y * far).round() as i64);
        Some([self.gap_closed_by(parts[0], -away)?, self.gap_closed_by(parts[1], away)?])
    }

    fn gap_closed_by(&self, part: u32, shift: Point) -> Option<Rect> {
        let (graph, drawn) = (&self.graph, self.graph.part(part));
        let (moved, node) =
            (Placed { at: drawn.at + shift, ..drawn }, graph.node_of[part as usize]);
        let clashing = self.colour_of(part).map(|colour| colour != graph.inverted.is_some());
        let around = graph
            .layer
            .parts_in(moved.bounds().grown(graph.spacing.widest().reach()))
            .map(|other| other as u32);
        let mut rivals = around.filter(|&other| {
            graph.node_of[other as usize] != node && self.colour_of(other) == clashing
        });
        rivals.find_map(|other| {
            let closed = graph.spacing.narrowest_gap(moved, graph.part(other))?;
            let is_new = graph.spacing.narrowest_gap(drawn, graph.part(other)).is_none();
            (is_new && self.are_tied(node, graph.node_of[other as usize])).then_some(closed.gap.at)
        })
    }
}
