//! The same search, for rules that are no `check`.

use super::pair::EdgePair;
use super::relation::EdgeRelation;
use super::search::{PairSearch, Side, Subject};
use crate::deck::Metric;
use crate::geometry::{Edge, Layer, Length, Point, Rect, Shape};
use crate::threads;

/// Two edges that are too near.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facing {
    /// Each with the other on its left.
    pub edges: [Edge; 2],
    /// Their parts that are too near, rounded.
    pub parts: [Edge; 2],
    pub distance: f64,
    pub at: Rect,
}

impl Facing {
    fn of(pair: &EdgePair) -> Self {
        let parts = pair.parts.map(|part| {
            let [from, to] =
                part.ends().map(|it| Point::new(it.re.round() as i64, it.im.round() as i64));
            Edge::new(from, to)
        });
        Self { edges: pair.edges, parts, distance: pair.distance, at: pair.hit().at }
    }

    pub fn moved(self, by: Point) -> Self {
        let [edges, parts] = [self.edges, self.parts].map(|it| it.map(|edge| edge.moved(by)));
        Self { edges, parts, at: self.at.moved(by), ..self }
    }

    /// Of two edges of outlines, whatever lies between them.
    #[inline]
    pub fn across_gap(a: Edge, b: Edge, limit: Length) -> Option<Self> {
        let relation = EdgeRelation { limit, metric: Metric::Euclidean };
        relation.compare(Edge::new(a.to, a.from), Edge::new(b.to, b.from)).as_ref().map(Self::of)
    }

    /// As `notch` finds them.
    pub fn notches(shape: &Shape, limit: Length) -> Vec<Self> {
        Self::within(shape, PairSearch::plain(limit, Metric::Euclidean))
    }

    /// As `width` finds them.
    pub fn necks(shape: &Shape, limit: Length) -> Vec<Self> {
        let search = PairSearch::plain(limit, Metric::Euclidean);
        Self::within(shape, PairSearch { sides: [Side::Inside; 2], ..search })
    }

    fn within(shape: &Shape, search: PairSearch) -> Vec<Self> {
        if shape.is_rectangle() && search.sides[0] == Side::Outside {
            return Vec::new();
        }
        search.within(shape, None).iter().map(Self::of).collect()
    }

    /// As projected `space` finds them on a merged layer, but that no third polygon hides any.
    pub fn slits(layer: &Layer, limit: Length) -> Vec<Self> {
        let search = PairSearch::plain(limit, Metric::Projected);
        let own = threads::map(layer.shapes(), |shape| Self::within(shape, search));
        let own = layer
            .parts()
            .iter()
            .flat_map(|it| own[it.shape as usize].iter().map(|own| own.moved(it.at)));
        let between = layer.near_pairs(limit.reach(), |a, b| {
            let subjects = [a, b].map(|it| Subject { placed: layer.get(it as usize), wide: None });
            subjects[0].placed.distance_below(subjects[1].placed, limit)?;
            let mut pairs = Vec::new();
            search.between(subjects, &mut Vec::new(), &mut pairs);
            Some(pairs)
        });
        own.chain(between.iter().flatten().map(Self::of)).collect()
    }
}
