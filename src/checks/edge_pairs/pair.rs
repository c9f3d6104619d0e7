//! Two edges that are too near each other, and whether another edge hides them.

use super::segment::{Segment, TOLERANCE};
use crate::checks::hits::Hit;
use crate::geometry::{Edge, Placed, Rect};

#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgePair {
    /// Each with the other on its left.
    pub edges: [Edge; 2],
    /// Of the edges in their shapes.
    pub indices: [usize; 2],
    /// The parts of the edges that are too near.
    pub parts: [Segment; 2],
    /// For display.
    pub distance: f64,
    /// Whatever hides the pair passes through this box, which is small however long the parts are.
    pub window: Rect,
}

impl EdgePair {
    pub fn new(edges: [Edge; 2], parts: [Segment; 2], distance: f64) -> Self {
        let window = Segment::new(parts[0].from, parts[1].ends()[1]).bounds(0.99);
        Self { edges, indices: [0; 2], parts, distance, window }
    }

    pub fn hit(&self) -> Hit {
        Hit::measured(self.parts[0].bounds(0.5).hull(self.parts[1].bounds(0.5)), self.distance)
    }

    /// Whether one of the shape's edges that `may_hide`, given its index, hides the pair.
    #[inline]
    pub fn is_hidden_by(&self, shape: Placed, may_hide: impl Fn(usize, Edge) -> bool) -> bool {
        let mut hidden = false;
        shape.each_edge_in(self.window, |index, edge| {
            hidden = hidden || may_hide(index, edge) && self.is_cut_by(edge);
        });
        hidden
    }

    /// Whether the edge meets both of the lines that join the ends of the parts.
    #[inline]
    pub fn is_cut_by(&self, edge: Edge) -> bool {
        // What lies behind either edge hides nothing, even if it comes up to a corner of the pair.
        let is_behind = |own: &Edge| {
            own.side_of(edge.from) + own.side_of(edge.to) < 0
                && own.side_of(edge.from) * own.side_of(edge.to) >= 0
        };
        if !edge.bounds().touches(self.window) || self.edges.iter().any(is_behind) {
            return false;
        }
        let ([a, b], edge) = (self.parts.map(Segment::ends), Segment::from(edge));
        let sides = [Segment::new(a[0], b[1]), Segment::new(b[0], a[1])];
        // Nor does one that only comes up to the line between two corners.
        let only_grazes = self.parts.iter().all(|part| part.length <= TOLERANCE)
            && edge.ends().iter().any(|&end| sides[0].local(end).im.abs() <= TOLERANCE);
        !only_grazes && sides.iter().all(|side| side.meets(edge))
    }
}
