//! A small stand-in for a large shape, so that work on one spot of it does not walk all its edges.

use std::collections::BTreeMap;

use super::boolean::Operand;
use super::{Boolean, Edge, Placed, Point, Rect, Shape};

const MANY_CORNERS: usize = 200;

impl Placed<'_> {
    /// Whether an excerpt is worth making. A rectilinear shape has its rectangles for that.
    pub fn needs_excerpt(self) -> bool {
        !self.shape.is_rectilinear() && self.shape.points().len() > MANY_CORNERS
    }

    /// What the shape covers of the window, if an excerpt is needed and bends no edge.
    pub fn exact_excerpt(self, window: Rect) -> Option<Vec<Shape>> {
        let mut wanted = self.needs_excerpt();
        self.each_edge_in(window, |_, edge| {
            wanted &= edge.is_axis_parallel() || edge.vector().x.abs() == edge.vector().y.abs();
        });
        wanted.then(|| {
            let mut pane = Operand::default();
            pane.add_ring(window.corners());
            Operand::of(self.excerpt(window).iter().map(Shape::placed)).combine(Boolean::And, &pane)
        })
    }

    /// Shapes that cover what this one does inside the window, and anything at all outside it.
    /// Slanted edges are kept whole, so those at 45° stay exact; others may bend by under a unit.
    pub fn excerpt(self, window: Rect) -> Vec<Shape> {
        let (frame, spot) = (window.grown(1), window.low());
        let mut edges = BTreeMap::new();
        self.each_edge_in(window, |index, edge| {
            edges.insert(index, edge);
        });
        // Runs of edges begin and end outside the window, and are closed without entering it.
        let way_round = |end: Point| match (window.left..=window.right).contains(&end.x) {
            true => Point::new(frame.left, end.y),
            false => Point::new(end.x, frame.bottom),
        };
        let (openings, others): (Vec<usize>, Vec<usize>) =
            edges.keys().partition(|&&index| !edges.contains_key(&self.shape.previous(index)));
        let mut rings = Vec::new();
        for mut index in openings.into_iter().chain(others) {
            let Some(first) = edges.get(&index) else { continue };
            let mut ring = vec![first.from];
            while let Some(edge) = edges.remove(&index) {
                ring.push(edge.to);
                index = self.shape.next(index);
            }
            let (start, end) = (ring[0], ring[ring.len() - 1]);
            if start != end {
                ring.extend([way_round(end), frame.low(), way_round(start), start]);
            }
            rings.push(ring);
        }

        // What was left out winds around every point of the window equally often.
        let mut missing = 0;
        let ray = Rect { right: self.bounds().right.max(spot.x), ..Rect::spanning(spot, spot) };
        self.each_edge_in(ray, |_, edge| missing += winding(edge, spot));
        let mut operand = Operand::default();
        for ring in rings {
            missing -= ring.windows(2).map(|e| winding(Edge::new(e[0], e[1]), spot)).sum::<i32>();
            operand.add_ring(ring.into_iter().skip(1));
        }
        let mut corners = frame.corners();
        if missing < 0 {
            corners.reverse();
        }
        (0..missing.abs()).for_each(|_| operand.add_ring(corners));
        operand.merged()
    }
}

/// What the edge adds to the turns around a place just right of the point, and barely above it.
fn winding(edge: Edge, point: Point) -> i32 {
    let rising = i32::from(edge.to.y > point.y) - i32::from(edge.from.y > point.y);
    if edge.side_of(point) == rising { rising } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Region;

    #[test]
    fn an_excerpt_equals_its_shape_inside_the_window() {
        let mut random = fastrand::Rng::with_seed(1);
        // Even coordinates, so that diagonals cross on whole units.
        let mut point = |most| Point::new(2 * random.i64(0..most), 2 * random.i64(0..most));
        for _ in 0..40 {
            let triangles = (0..60).flat_map(|round| {
                let (at, size) = (point(30), (2 + point(12).x) * [1, -1][round % 2]);
                Shape::from_ring(&[at, at + Point::new(size, 0), at + Point::new(0, size)])
            });
            let triangles: Vec<Shape> = triangles.collect();
            for shape in Region::of(triangles.iter().map(Shape::placed)).placed() {
                let low = point(30);
                let window = Rect::spanning(low, low + point(10) + Point::new(2, 2));
                let (pane, excerpt) = (Region::from_rects([window]), shape.excerpt(window));
                let [whole, part] =
                    [Region::of([shape]), Region::of(excerpt.iter().map(Shape::placed))]
                        .map(|region| region.and(&pane));
                assert!(whole.not(&part).is_empty() && part.not(&whole).is_empty(), "{window:?}");
            }
        }
    }
}
