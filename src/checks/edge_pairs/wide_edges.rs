//! The stretches of a shape's edges that have wide metal behind them.

use super::inset::{Inset, InsetEdge, depth_for};
use super::segment::{Interval, Segment, TOLERANCE, cosine, unite};
use crate::geometry::{Length, Shape};

#[derive(Default)]
pub(crate) struct WideEdges {
    /// By edge, and back from its end, as a space sees it. Sorted and disjoint. A stretch goes on
    /// past a concave corner, under a bump that is too small to be wide itself.
    stretches: Vec<(usize, Interval)>,
}

impl WideEdges {
    pub const NONE: &Self = &Self { stretches: Vec::new() };

    pub fn of(shape: &Shape, wider_than: Length) -> Self {
        let Some(depth) = depth_for(shape, wider_than) else { return Self::default() };
        let length = |index| Segment::from(shape.edge(index)).length;
        let mut stretches = Vec::new();
        for InsetEdge { index, along, .. } in Inset::new(shape).edges_at(depth) {
            // The square that fits there reaches the depth further each way.
            let mut own = [length(index) - along[1] - depth, length(index) - along[0] + depth];
            for forwards in [true, false] {
                let step = |edge| if forwards { shape.next(edge) } else { shape.previous(edge) };
                let excess = if forwards { -own[0] } else { own[1] - length(index) };
                // It covers the chamfers and facets that the inset has lost.
                let (mut rest, mut edge) = (excess, step(index));
                while rest > TOLERANCE
                    && edge != index
                    && cosine(shape.edge(index), shape.edge(edge)) > 0.25
                {
                    let (whole, covered) = (length(edge), rest.min(length(edge)));
                    stretches.push((
                        edge,
                        if forwards { [whole - covered, whole] } else { [0.0, covered] },
                    ));
                    (rest, edge) = (rest - whole, step(edge));
                }
                if excess > 0.0 && shape.is_convex_at(if forwards { step(index) } else { index }) {
                    own[usize::from(!forwards)] = if forwards { 0.0 } else { length(index) };
                }
            }
            stretches.push((index, own));
        }
        unite(&mut stretches);
        Self { stretches }
    }

    pub fn is_empty(&self) -> bool {
        self.stretches.is_empty()
    }

    /// The stretches of an edge that reach into an interval of it.
    pub fn within(&self, index: usize, [low, high]: Interval) -> impl Iterator<Item = Interval> {
        // A stretch may be a little longer than it should, and an interval may be one point.
        let slack = if high - low > 0.01 { 1e-3 } else { -1e-3 };
        let first = self
            .stretches
            .partition_point(|&(edge, along)| (edge, along[1]) < (index, low + slack));
        let later = self.stretches[first..].iter();
        later
            .take_while(move |(edge, along)| *edge == index && along[0] <= high - slack)
            .map(|stretch| stretch.1)
    }
}
