//! Which edges of a feature belong to a line end.
//!
//! A line end is a run of short edges between convex corners, over which the outline turns back,
//! and whose ends are at most `tip` apart: one edge if it is square, more if chamfered or round.

use std::iter::successors;

use rustc_hash::FxHashMap;

use crate::geometry::{Distance, Edge, Length, Shape};

/// Half a turn, less what rounding can take from a slanted end.
const TURNED_BACK: f64 = 170_f64.to_radians();
/// Corners that turn less are those of a curve: a dodecagon's are, an octagon's are not.
const GENTLE: f64 = 37_f64.to_radians();

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum EdgeRole {
    Side,
    /// Short and between marked corners, like a chamfer or the flat of a taper, but in no line end.
    Either,
    End,
}

pub(super) struct LineEnds<'s> {
    shape: &'s Shape,
    tip: Length,
    /// For short edges of a slanted shape, whose roles take a walk along the outline.
    known: FxHashMap<usize, EdgeRole>,
}

impl<'s> LineEnds<'s> {
    pub fn new(shape: &'s Shape, tip: Length) -> Self {
        Self { shape, tip, known: FxHashMap::default() }
    }

    /// A line end's corners belong to it, so a side counts as the line end for what lies wholly past it.
    pub fn role_towards(&mut self, index: usize, edge: Edge, other: Edge) -> EdgeRole {
        let (ends, mut role) = ([other.from, other.to], self.role(index));
        if ends.iter().all(|&end| edge.vector().dot(end - edge.to) >= 0) {
            role = role.max(self.role(self.shape.next(index)));
        }
        if ends.iter().all(|&end| edge.vector().dot(end - edge.from) <= 0) {
            role = role.max(self.role(self.shape.previous(index)));
        }
        role
    }

    fn role(&mut self, edge: usize) -> EdgeRole {
        if !self.is_short(edge) {
            return EdgeRole::Side;
        }
        if self.shape.is_rectilinear() {
            return EdgeRole::End;
        }
        let role = self.known.get(&edge).copied().unwrap_or_else(|| {
            if self.is_in_line_end(edge) {
                EdgeRole::End
            } else if self.turn(edge).max(self.turn(self.shape.next(edge))) < GENTLE {
                EdgeRole::Side
            } else {
                EdgeRole::Either
            }
        });
        self.known.insert(edge, role);
        role
    }

    fn is_in_line_end(&self, edge: usize) -> bool {
        let (shape, end) = (self.shape, self.shape.next(edge));
        // The corners before and after the edge that a run may reach, each with the turn up to it.
        let back = successors(Some((edge, self.turn(edge))), |&(corner, turn)| {
            let before = shape.previous(corner);
            (before != end && self.is_short(before) && self.are_near(before, end))
                .then(|| (before, turn + self.turn(before)))
        });
        let on = successors(Some((end, self.turn(end))), |&(corner, turn)| {
            let after = shape.next(corner);
            (after != edge && self.is_short(corner) && self.are_near(after, edge))
                .then(|| (after, turn + self.turn(after)))
        });
        let on: Vec<(usize, f64)> = on.collect();
        back.into_iter().any(|(first, turn)| {
            let last = on.get(on.partition_point(|(_, more)| turn + more < TURNED_BACK));
            last.is_some_and(|&(last, _)| self.are_near(first, last))
        })
    }

    /// Whether the edge is no longer than `tip`, and lies between convex corners.
    fn is_short(&self, edge: usize) -> bool {
        let end = self.shape.next(edge);
        self.are_near(edge, end) && self.shape.is_convex_at(edge) && self.shape.is_convex_at(end)
    }

    fn are_near(&self, a: usize, b: usize) -> bool {
        Distance::of(self.shape.points()[a] - self.shape.points()[b]) <= self.tip.into()
    }

    /// In radians, to the left.
    fn turn(&self, corner: usize) -> f64 {
        let [u, v] = [self.shape.previous(corner), corner].map(|it| self.shape.edge(it).vector());
        libm::atan2(u.cross(v) as f64, u.dot(v) as f64)
    }
}
