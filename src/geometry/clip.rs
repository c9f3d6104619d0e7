//! Booleans of one shape with others, of which only the part that is near it is walked.

use std::collections::BTreeMap;

use super::boolean::Operand;
use super::convex::Convex;
use super::edge::ring_edges;
use super::{Boolean, Placed, Point, Rect, Shape};

impl Placed<'_> {
    /// What the tools cover of this shape, for `And`, or leave of it, for `Not`.
    pub fn clipped<'t>(
        self,
        operation: Boolean,
        tools: impl IntoIterator<Item = Placed<'t>>,
    ) -> Vec<Shape> {
        debug_assert!(matches!(operation, Boolean::And | Boolean::Not));
        let (tools, bounds) = (Vec::from_iter(tools), self.bounds());
        let rectilinear = tools.iter().chain([&self]).all(|it| it.shape.is_rectilinear());
        let hull = self.shape.as_convex().map_or(bounds.into(), |hull| hull.moved(self.at));
        let mut near = Operand::valid_in(hull);
        for tool in tools {
            if tool.shape.is_small()
                || tool.shape.points().len() <= self.shape.points().len()
                || bounds.covers(tool.bounds())
            {
                near.add(tool);
            } else if rectilinear {
                let mut rects = Vec::new();
                self.each_rect_in(tool.bounds(), |own| tool.each_rect_in(own, |it| rects.push(it)));
                rects.sort_unstable();
                rects.dedup();
                rects.into_iter().for_each(|rect| near.add_ring(rect.between(bounds).corners()));
            } else {
                tool.add_outline_in(&hull, &mut near);
            }
        }
        Operand::of([self]).combine(operation, &near)
    }

    /// Whether the two share some area.
    pub fn overlaps(self, other: Placed) -> bool {
        if !self.bounds().overlaps(other.bounds()) {
            return false;
        }
        let mut found = false;
        if self.shape.is_rectilinear() && other.shape.is_rectilinear() {
            self.each_rect_pair(other, 0, |a, b| found |= a.overlaps(b));
            return found;
        }
        // An overlap may be too thin to survive a boolean's rounding, but then edges cross.
        let (mut outlines_meet, (small, large)) = (false, self.simpler_first(other));
        self.each_edge_pair(other, 0, |a, b| {
            found |= a.crosses(b);
            outlines_meet = outlines_meet || a.distance_to(b).is_zero();
        });
        found
            || match outlines_meet {
                true => !small.clipped(Boolean::And, [large]).is_empty(),
                false => self.touches(other),
            }
    }

    /// Whether the shape shares some area with the rectangle.
    pub fn overlaps_rect(self, rect: Rect) -> bool {
        if !self.shape.is_rectilinear() {
            return Shape::rectangle(rect).is_some_and(|rect| self.overlaps(rect.placed()));
        }
        let mut found = false;
        self.each_rect_in(rect, |tile| found |= tile.overlaps(rect));
        found
    }

    /// Adds rings that wind around each point of the window as the shape does, made of the edges
    /// that touch it. Those are kept whole, since a cut would bend them.
    fn add_outline_in(self, window: &Convex, operand: &mut Operand) {
        let mut edges = BTreeMap::new();
        self.each_edge_at(window, 0, |index, edge| _ = edges.insert(index, edge));
        let frame = edges.values().fold(window.bounds(), |all, it| all.hull(it.bounds())).grown(1);
        // Chains of edges begin and end outside the window, and are closed by way of the frame.
        let way_out = |end: Point| {
            let side = ring_edges(&window.0).find(|side| side.side_of(end) < 0);
            let Point { x, y } = side.expect("a chain ends outside the window").vector();
            let exit = match (y.abs() > x.abs(), y > 0, x > 0) {
                (true, rising, _) => {
                    Point { x: if rising { frame.right } else { frame.left }, ..end }
                }
                (false, _, below) => {
                    Point { y: if below { frame.bottom } else { frame.top }, ..end }
                }
            };
            let corner = match exit.y == frame.top {
                true => Point { x: frame.left, ..exit },
                false => Point { y: frame.bottom, ..exit },
            };
            [exit, corner]
        };
        // What is left out winds around every point of the window equally often.
        let mut missing = i32::from(self.covers_beside(window.0[0]));
        let (openings, others): (Vec<usize>, Vec<usize>) =
            edges.keys().partition(|&&index| !edges.contains_key(&self.shape.previous(index)));
        for mut index in openings.into_iter().chain(others) {
            let Some(start) = edges.get(&index).map(|first| first.from) else { continue };
            let mut ring = Vec::new();
            while let Some(edge) = edges.remove(&index) {
                ring.push(edge.to);
                index = self.shape.next(index);
            }
            if let Some(&end) = ring.last().filter(|&&end| end != start) {
                ring.extend(way_out(end).into_iter().chain([frame.low()]));
                ring.extend(way_out(start).into_iter().rev().chain([start]));
            }
            missing -= ring_edges(&ring).map(|edge| edge.winding(window.0[0])).sum::<i32>();
            operand.add_ring(ring);
        }
        let mut corners = frame.corners();
        if missing < 0 {
            corners.reverse();
        }
        (0..missing.abs()).for_each(|_| operand.add_ring(corners));
    }
}
