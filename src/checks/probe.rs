//! The kernel applied to shapes: which of their edges to compare, and which pairs count.

use super::kernel::{Frame, Gauge};
use super::marker::Marker;
use super::wide::WideParts;
use crate::geometry::{Distance, Edge, Length, Placed, Point, Rect};

/// Which side of a shape's edges is measured.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Inside,
    Outside,
}

impl Side {
    /// With this side on the left.
    fn orient(self, edge: Edge) -> Edge {
        if self == Self::Inside { edge } else { Edge::new(edge.to, edge.from) }
    }
}

/// Lengths above the first bound and no more than the second.
pub(super) type LengthRange = [Option<Length>; 2];

#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub gauge: Gauge,
    pub sides: [Side; 2],
    pub lengths: [LengthRange; 2],
    /// Both edges are of one layer, so either may take either range of lengths.
    pub one_layer: bool,
    pub parallel_run: Option<Length>,
    pub corners_only: bool,
    /// Whether a pair that another edge hides is dropped.
    pub shielded: bool,
}

/// A placed shape and, for a wide-metal rule, the parts of its edges that the rule applies to.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub placed: Placed<'a>,
    pub wide: Option<&'a WideParts>,
}

/// Two edges that are too near.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub marker: Marker,
    /// The index of the first edge in its shape.
    pub edge: u32,
}

/// Up to this many edges are compared with each other one by one.
const FEW_EDGES: usize = 64;

impl Probe {
    /// The pairs among one shape's own edges.
    pub fn within(&self, subject: Subject) -> Vec<Pair> {
        let (placed, mut found) = (subject.placed, Vec::new());
        let reach = self.gauge.reach();
        for (first, a) in placed.edges().enumerate() {
            // Of two axis-parallel edges that face each other, exactly one runs up or right.
            if placed.shape.is_rectilinear() && a.to < a.from {
                continue;
            }
            placed.each_edge_in(self.window(a, reach), |second, b| {
                if (placed.shape.is_rectilinear() || first < second)
                    && let Some(marker) = self.compare([subject; 2], [(first, a), (second, b)])
                    && !(self.shielded
                        && marker.is_hidden_by(placed, |edge, _| edge != first && edge != second))
                {
                    found.push(Pair { marker, edge: first as u32 });
                }
            });
        }
        found
    }

    /// Adds the pairs of an edge of each shape. `scratch` only saves allocations.
    pub fn between(
        &self,
        subjects: [Subject; 2],
        scratch: &mut Vec<(usize, Edge)>,
        found: &mut Vec<Pair>,
    ) {
        let [first, second] = subjects.map(|subject| subject.placed);
        let reach = self.gauge.reach();
        scratch.clear();
        second.each_edge_in(first.bounds().grown(reach), |index, edge| scratch.push((index, edge)));
        let Some(near) = scratch.iter().map(|(_, edge)| edge.bounds()).reduce(Rect::hull) else {
            return;
        };
        let is_hidden = |marker: &Marker, a: usize, b: usize| {
            marker.is_hidden_by(first, |edge, _| edge != a)
                || match scratch.len() <= FEW_EDGES {
                    true => {
                        scratch.iter().any(|&(index, edge)| index != b && marker.is_cut_by(edge))
                    }
                    false => marker.is_hidden_by(second, |edge, _| edge != b),
                }
        };
        let mut consider = |a: (usize, Edge), b: (usize, Edge)| {
            if let Some(marker) = self.compare(subjects, [a, b])
                && !(self.shielded && is_hidden(&marker, a.0, b.0))
            {
                found.push(Pair { marker, edge: a.0 as u32 });
            }
        };
        first.each_edge_in(near.grown(reach), |index, edge| {
            let window = self.window(edge, reach);
            if scratch.len() <= FEW_EDGES {
                let near = scratch.iter().filter(|(_, other)| other.bounds().touches(window));
                near.for_each(|&other| consider((index, edge), other));
            } else {
                second.each_edge_in(window, |other, b| consider((index, edge), (other, b)));
            }
        });
    }

    /// Whether an edge of a third feature, on the first or second layer, may hide the marker.
    ///
    /// KLayout lets no other feature of the layer that it starts from hide a pair of two layers.
    /// Here one does if it is itself too near the far edge, so that the place is still reported.
    pub fn third_may_hide(&self, marker: &Marker, layer: usize, edge: Edge) -> bool {
        let leading = usize::from(self.sides[1] == Side::Inside);
        self.one_layer
            || layer != leading
            || self.gauge.compare(self.sides[layer].orient(edge), marker.parts[1 - layer]).is_some()
    }

    /// Whether an edge has the length that the first of a pair needs.
    pub fn takes_first(&self, edge: Edge) -> bool {
        in_range(edge, self.lengths[0])
    }

    /// A box around the zone of a first edge.
    #[inline]
    fn window(&self, edge: Edge, reach: i64) -> Rect {
        if !edge.is_axis_parallel() {
            return edge.bounds().grown(reach);
        }
        let Edge { from, to } = self.sides[0].orient(edge);
        let step = Point::new((to.x - from.x).signum(), (to.y - from.y).signum()) * reach;
        Rect::spanning(from - step, to + step + Point::new(-step.y, step.x))
    }

    #[inline]
    fn compare(&self, subjects: [Subject; 2], edges: [(usize, Edge); 2]) -> Option<Marker> {
        let [a, b] = [0, 1].map(|which| self.sides[which].orient(edges[which].1));
        let marker = self.gauge.compare(a, b)?;
        let fits =
            |first, second| in_range(first, self.lengths[0]) && in_range(second, self.lengths[1]);
        let both_ways = [(a, b), (b, a)];
        let is_wide = |which: usize| {
            let (subject, (index, edge)) = (subjects[which], edges[which]);
            let facing = edges[1 - which].1;
            subject
                .wide
                .is_some_and(|wide| wide.faces(index, edge, facing, self.gauge, self.parallel_run))
        };
        let counts = (fits(a, b) || self.one_layer && fits(b, a))
            && (!self.corners_only || both_ways.iter().all(|&(a, b)| Frame::of(a).run(b) <= 0))
            && self
                .parallel_run
                .is_none_or(|run| both_ways.iter().any(|&(a, b)| Frame::of(a).runs_for(b, run)))
            && (subjects[0].wide.is_none() || is_wide(0) || is_wide(1));
        counts.then_some(marker)
    }
}

#[inline]
fn in_range(edge: Edge, [over, up_to]: LengthRange) -> bool {
    let exceeds = |bound: Length| Distance::of(edge.vector()) > bound.into();
    over.is_none_or(exceeds) && !up_to.is_some_and(exceeds)
}
