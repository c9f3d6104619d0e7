//! The edge relation applied to shapes: which of their edges to compare, and which pairs count.

use super::pair::EdgePair;
use super::parallel_run::in_long_runs;
use super::relation::{EdgeRelation, parallel_run};
use super::segment::{Interval, Segment};
use super::wide_edges::WideEdges;
use crate::checks::hits::Hit;
use crate::deck::{Axis, Check, Exact, Metric, PairFilter, Spanned};
use crate::engine::{PassError, Settings};
use crate::geometry::{Distance, Edge, Length, Placed, Point, Rect, Shape};

/// Up to this many edges are compared with each other one by one.
const FEW_EDGES: usize = 64;

/// Which side of a shape's edges is measured.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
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
type LengthRange = [Option<Length>; 2];

#[derive(Clone, Copy)]
pub(crate) struct PairSearch {
    pub relation: EdgeRelation,
    pub sides: [Side; 2],
    /// Both edges are of one layer, so either may take either range of lengths.
    pub one_layer: bool,
    /// Whether a pair that another edge hides is dropped.
    pub shielded: bool,
    pub lengths: [LengthRange; 2],
    pub parallel_run: Option<Length>,
    pub corners_only: bool,
    pub wider_than: Option<Length>,
    pub direction: Option<Axis>,
    pub abutting: bool,
}

/// A placed shape and, for a wide-metal rule, the parts of its edges that the rule applies to.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub placed: Placed<'a>,
    pub wide: Option<&'a WideEdges>,
}

impl PairSearch {
    /// For the spaces of one layer. Other measures change what differs.
    pub fn new(settings: Settings, check: &Check, filter: &PairFilter) -> Result<Self, PassError> {
        let length = |nanometres: Option<Exact>| {
            nanometres
                .map(|length| settings.length(Spanned::new(length, check.measure_span)))
                .transpose()
        };
        let [edge, other] = filter.lengths;
        Ok(Self {
            lengths: [
                [length(edge.over)?, length(edge.up_to)?],
                [length(other.over)?, length(other.up_to)?],
            ],
            parallel_run: length(filter.parallel_run)?,
            corners_only: filter.corners_only,
            wider_than: length(filter.wider_than)?,
            direction: filter.direction,
            abutting: filter.abutting,
            ..Self::plain(settings.length(check.limit)?, filter.metric)
        })
    }

    pub fn plain(limit: Length, metric: Metric) -> Self {
        Self {
            relation: EdgeRelation { limit, metric },
            sides: [Side::Outside; 2],
            one_layer: true,
            shielded: true,
            lengths: [[None; 2]; 2],
            parallel_run: None,
            corners_only: false,
            wider_than: None,
            direction: None,
            abutting: false,
        }
    }

    /// Finds every pair up to the limit itself, which is raised by at most 2^-31 of a unit.
    pub fn for_maximum(self) -> Self {
        const FINEST: i128 = 1 << 31;
        let raised = Exact::new((self.relation.limit.exact() * FINEST).to_integer() + 1, FINEST);
        let limit = Length::new(raised).unwrap_or(self.relation.limit);
        Self { relation: EdgeRelation { limit, ..self.relation }, shielded: false, ..self }
    }

    /// Whether every pair that is too near counts, if it lies in the direction.
    pub fn is_unfiltered(&self) -> bool {
        self.lengths == [[None; 2]; 2]
            && self.parallel_run.or(self.wider_than).is_none()
            && !self.corners_only
            && !self.abutting
    }

    /// The violations among one shape's own edges.
    pub fn hits_within(&self, shape: &Shape) -> Vec<Hit> {
        let wide = self.wider_than.map(|width| WideEdges::of(shape, width));
        self.within(shape, wide.as_ref()).iter().map(EdgePair::hit).collect()
    }

    pub(super) fn within(&self, shape: &Shape, wide: Option<&WideEdges>) -> Vec<EdgePair> {
        let (placed, mut found) = (shape.placed(), Vec::new());
        let subjects = [Subject { placed, wide }; 2];
        if wide.is_some_and(WideEdges::is_empty) {
            return found;
        }
        for (first, a) in placed.edges().enumerate() {
            // Of two axis-parallel edges that face each other, exactly one runs up or right.
            if shape.is_rectilinear() && a.to < a.from {
                continue;
            }
            self.each_candidate(a, placed, |second, b| {
                if (shape.is_rectilinear() || first < second)
                    && let Some(pair) = self.compare(subjects, [(first, a), (second, b)])
                    && !(self.shielded
                        && pair.is_hidden_by(placed, |edge, _| edge != first && edge != second))
                {
                    found.push(pair);
                }
            });
        }
        self.drop_short_runs(subjects, &mut found, 0);
        found
    }

    /// Adds the pairs of an edge of each shape. `listed` only saves allocations.
    pub(super) fn between(
        &self,
        subjects: [Subject; 2],
        listed: &mut Vec<(usize, Edge)>,
        found: &mut Vec<EdgePair>,
    ) {
        let [first, second] = subjects.map(|subject| subject.placed);
        let (reach, start) = (self.relation.reach(), found.len());
        // The box of a slanted wire may hold far more of a large shape than is near the wire.
        let (mut near, mut is_listed) = (second.bounds(), false);
        if first.shape.is_rectilinear() || second.shape.points().len() <= FEW_EDGES {
            listed.clear();
            second.each_edge_in(first.bounds().grown(reach), |index, edge| {
                listed.push((index, edge))
            });
            let Some(hull) = listed.iter().map(|(_, edge)| edge.bounds()).reduce(Rect::hull) else {
                return;
            };
            (near, is_listed) = (hull, listed.len() <= FEW_EDGES);
        }
        let is_hidden = |pair: &EdgePair| {
            let [a, b] = pair.indices;
            pair.is_hidden_by(first, |edge, _| edge != a)
                || match is_listed {
                    true => listed.iter().any(|&(index, edge)| index != b && pair.is_cut_by(edge)),
                    false => pair.is_hidden_by(second, |edge, _| edge != b),
                }
        };
        let mut consider = |a: (usize, Edge), b: (usize, Edge)| {
            found.extend(
                self.compare(subjects, [a, b]).filter(|pair| !(self.shielded && is_hidden(pair))),
            );
        };
        first.each_edge_in(near.grown(reach), |index, edge| {
            if is_listed {
                let window = self.window(edge);
                let near = listed.iter().filter(|(_, other)| other.bounds().touches(window));
                near.for_each(|&other| consider((index, edge), other));
            } else {
                self.each_candidate(edge, second, |other, b| consider((index, edge), (other, b)));
            }
        });
        self.drop_short_runs(subjects, found, start);
    }

    /// Whether an edge of a third feature, on the first or second layer, may hide the pair.
    ///
    /// KLayout lets no other feature of the layer that it starts from hide a pair of two layers.
    /// Here one does if it is itself too near the far edge, so that the place is still reported.
    pub(super) fn third_may_hide(&self, pair: &EdgePair, layer: usize, edge: Edge) -> bool {
        let leading = usize::from(self.sides[1] == Side::Inside);
        self.one_layer
            || layer != leading
            || self.is_unfiltered()
                && self.is_square_to_direction(edge)
                && self
                    .relation
                    .compare(self.sides[layer].orient(edge), pair.edges[1 - layer])
                    .is_some()
    }

    /// Whether an edge has the length and the direction that the first of a pair needs.
    pub fn takes_first(&self, edge: Edge) -> bool {
        in_range(edge, self.lengths[0]) && self.is_square_to_direction(edge)
    }

    #[inline]
    fn is_square_to_direction(&self, edge: Edge) -> bool {
        self.direction.is_none_or(|axis| [edge.vector().x, edge.vector().y][axis as usize] == 0)
    }

    /// Visits the shape's edges that may be in the zone of a first edge.
    #[inline]
    fn each_candidate(&self, edge: Edge, shape: Placed, visit: impl FnMut(usize, Edge)) {
        match edge.is_axis_parallel() {
            true => shape.each_edge_in(self.window(edge), visit),
            false => shape.each_edge_near(edge, self.relation.reach(), visit),
        }
    }

    /// A box around the zone of a first edge.
    #[inline]
    fn window(&self, edge: Edge) -> Rect {
        let reach = self.relation.reach();
        if !edge.is_axis_parallel() {
            return edge.bounds().grown(reach);
        }
        let Edge { from, to } = self.sides[0].orient(edge);
        let step = Point::new((to.x - from.x).signum(), (to.y - from.y).signum()) * reach;
        Rect::spanning(from - step, to + step + Point::new(-step.y, step.x))
    }

    #[inline]
    fn compare(&self, subjects: [Subject; 2], edges: [(usize, Edge); 2]) -> Option<EdgePair> {
        let pair =
            EdgePair { indices: edges.map(|it| it.0), ..self.compare_edges(edges.map(|it| it.1))? };
        let is_wide = |which| !self.stretches(subjects, &pair, which).is_empty();
        (self.wider_than.is_none() || (0..2).any(is_wide)).then_some(pair)
    }

    /// By all that the two edges alone decide.
    #[inline]
    pub(super) fn compare_edges(&self, edges: [Edge; 2]) -> Option<EdgePair> {
        let [a, b] = [0, 1].map(|which| self.sides[which].orient(edges[which]));
        let pair = self.relation.compare(a, b)?;
        let fits =
            |first, second| in_range(first, self.lengths[0]) && in_range(second, self.lengths[1]);
        let counts = (fits(a, b) || self.one_layer && fits(b, a))
            && (!self.corners_only || parallel_run(a, b).max(parallel_run(b, a)) <= 0)
            && edges.iter().all(|&edge| self.is_square_to_direction(edge))
            && !(self.abutting && a.distance_to(b).is_zero());
        counts.then_some(pair)
    }

    /// What counts of a pair's first or second edge: all of it, or its wide stretches that are too near.
    fn stretches(&self, subjects: [Subject; 2], pair: &EdgePair, which: usize) -> Vec<Interval> {
        let [edge, facing] = [which, 1 - which].map(|which| Segment::from(pair.edges[which]));
        match subjects[which].wide {
            Some(wide) => wide
                .within(pair.indices[which], self.relation.near_interval(edge, facing))
                .collect(),
            None => vec![[0.0, edge.length]],
        }
    }

    /// Among the pairs from `start` on.
    fn drop_short_runs(&self, subjects: [Subject; 2], pairs: &mut Vec<EdgePair>, start: usize) {
        let Some(least) = self.parallel_run else { return };
        let (found, limit) = (pairs.split_off(start), self.relation.limit.approximate());
        let stretches = |pair: &EdgePair, which| self.stretches(subjects, pair, which);
        let is_long = in_long_runs(&found, limit, least.approximate(), stretches);
        pairs.extend(
            found.into_iter().zip(is_long).filter_map(|(pair, is_long)| is_long.then_some(pair)),
        );
    }
}

#[inline]
fn in_range(edge: Edge, [over, up_to]: LengthRange) -> bool {
    let exceeds = |bound: Length| Distance::of(edge.vector()) > bound.into();
    over.is_none_or(exceeds) && !up_to.is_some_and(exceeds)
}
