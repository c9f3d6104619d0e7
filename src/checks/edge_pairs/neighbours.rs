//! A search applied to whole layers. Two small shapes in the same relative place are compared once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::pair::EdgePair;
use super::search::{PairSearch, Subject};
use super::wide_edges::WideEdges;
use crate::checks::hits::{Batch, Flaw, Hit, Hits};
use crate::geometry::{Edge, Groups, Layer, Part, Placed, Point};

/// A longer list of neighbours is searched through the layer's index instead.
const FEW_NEIGHBOURS: usize = 48;
/// Shapes with more corners, such as rails, seldom meet a neighbour in the same way twice.
const REPEATING_CORNERS: usize = 256;

/// Whether a pair of features, one of each layer, is to be compared at all.
pub(crate) type Counts<'c> = &'c (dyn Fn(usize, usize) -> bool + Sync);

/// Two merged layers, or one taken twice, and which of their features are near each other.
pub(crate) struct Neighbourhood<'a> {
    pub search: PairSearch,
    pub layers: [&'a Layer; 2],
    /// For each feature of the first layer, those of the second.
    forward: Groups,
    /// For each feature of the first layer, those of its own, if that differs from the second.
    siblings: Option<Groups>,
    /// For a wide-metal rule, by shape of the first layer. Only what is near those is listed.
    wide: Option<Vec<WideEdges>>,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(search: PairSearch, layers: [&'a Layer; 2]) -> Self {
        let [first, second] = layers;
        let wide =
            search.wider_than.map(|width| first.per_shape(|_, shape| WideEdges::of(shape, width)));
        let applies = |part: u32| {
            wide.as_ref()
                .is_none_or(|wide| !wide[first.parts()[part as usize].shape as usize].is_empty())
        };
        let reach = search.relation.reach();
        let pairs = if wide.as_ref().is_some_and(|wide| wide.iter().all(WideEdges::is_empty)) {
            Vec::new()
        } else if search.one_layer {
            first.near_pairs(reach, |a, b| (applies(a) || applies(b)).then_some((a, b)))
        } else {
            first.near_pairs_with(second, reach, |a, b| applies(a).then_some((a, b)))
        };
        let both_ways = |pairs: &[(u32, u32)]| {
            Groups::new(first.len(), pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]))
        };
        let forward = match search.one_layer {
            true => both_ways(&pairs),
            false => Groups::new(first.len(), pairs.iter().copied()),
        };
        let may_hide = !search.one_layer && search.shielded && !pairs.is_empty();
        drop(pairs);
        let siblings = may_hide.then(|| both_ways(&first.near_pairs(reach, |a, b| Some((a, b)))));
        Self { search, layers, forward, siblings, wide }
    }

    /// The features of the second layer that are near one of the first.
    pub fn near(&self, part: usize) -> &[u32] {
        &self.forward[part]
    }

    /// One of those, as it lies when the first is at the origin.
    pub fn beside(&self, part: usize, neighbour: u32) -> Placed<'a> {
        let placed = self.layers[1].get(neighbour as usize);
        placed.shape.at(placed.at - self.layers[0].parts()[part].at)
    }

    /// Visits each feature of the first layer, in parallel.
    pub fn visit(&self, visit: impl Fn(&mut Visitor, usize) + Sync) -> Hits {
        Hits::in_batches(self.layers[0].len(), |parts, batch| {
            let (known, pairs, scratch) = Default::default();
            let mut visitor = Visitor { around: self, batch, known, pairs, scratch };
            parts.for_each(|part| visit(&mut visitor, part));
        })
    }

    /// Every pair between two features that nothing hides.
    pub fn pairs_between_features(&self, counts: Counts) -> Hits {
        self.visit(|visitor, part| visitor.report_pairs(part, counts))
    }

    /// Every pair within a feature of the one layer that nothing hides, not even a neighbour.
    pub fn pairs_within_features(&self) -> Hits {
        let layer = self.layers[0];
        let own = self.own_pairs();
        Hits::in_batches(layer.len(), |parts, batch| {
            let mut stored = FxHashMap::default();
            for index in parts {
                let Part { shape, at } = layer.parts()[index];
                let pairs = &own[shape as usize];
                if pairs.is_empty() {
                    continue;
                }
                let hits = pairs.iter().map(EdgePair::hit);
                let start = *stored.entry(shape).or_insert_with(|| batch.store(hits).start);
                for (pair, hit) in pairs.iter().zip(start..) {
                    if !self.is_hidden(pair, index as u32, index as u32) {
                        batch.place(at, hit..hit + 1);
                    }
                }
            }
        })
    }

    /// The features that have no pair and touch nothing.
    pub fn lone_features(&self, with_notches: bool) -> Hits {
        let own = with_notches.then(|| self.own_pairs());
        self.visit(|visitor, part| {
            let Part { shape, at } = self.layers[0].parts()[part];
            let feature = self.layers[0].get(part);
            let is_near = |&neighbour: &u32| {
                !visitor.pairs(part, neighbour).is_empty()
                    || feature.touches(self.layers[1].get(neighbour as usize))
            };
            if own.as_ref().is_none_or(|own| own[shape as usize].is_empty())
                && !self.near(part).iter().any(is_near)
            {
                visitor
                    .batch
                    .add(at, [Hit { at: feature.shape.bounds(), flaw: Flaw::NothingNear }]);
            }
        })
    }

    fn own_pairs(&self) -> Vec<Vec<EdgePair>> {
        self.layers[0].per_shape(|index, shape| {
            self.search.within(shape, self.wide.as_ref().map(|wide| &wide[index]))
        })
    }

    /// Whether a third feature hides a pair between these two, given relative to the first.
    fn is_hidden(&self, pair: &EdgePair, first: u32, second: u32) -> bool {
        let origin = self.layers[0].parts()[first as usize].at;
        let window = pair.window.moved(origin);
        let hidden_in = |which: usize, near: &[u32], own: [u32; 2]| {
            let layer = self.layers[which];
            let may_hide = |_, edge| self.search.third_may_hide(pair, which, edge);
            let hides = |part: usize| {
                if own.contains(&(part as u32)) {
                    return false;
                }
                let placed = layer.get(part);
                placed.bounds().touches(window)
                    && pair.is_hidden_by(placed.shape.at(placed.at - origin), may_hide)
            };
            match near.len() <= FEW_NEIGHBOURS && self.wide.is_none() {
                true => near.iter().any(|&part| hides(part as usize)),
                false => layer.parts_in(window).any(hides),
            }
        };
        // Whatever lies between two features is near the first.
        let near = self.near(first as usize);
        match &self.siblings {
            None => hidden_in(0, near, [first, second]),
            Some(siblings) => {
                hidden_in(1, near, [second; 2])
                    || hidden_in(0, &siblings[first as usize], [first; 2])
            }
        }
    }
}

/// What one batch of features shares.
pub(crate) struct Visitor<'a> {
    around: &'a Neighbourhood<'a>,
    pub batch: &'a mut Batch,
    /// For two shapes and the offset between them: their pairs, and where their hits are stored.
    known: FxHashMap<(u32, u32, Point), Known>,
    pairs: Vec<EdgePair>,
    scratch: Vec<(usize, Edge)>,
}

#[derive(Clone)]
struct Known {
    pairs: Range<u32>,
    first_hit: Option<u32>,
}

impl Visitor<'_> {
    /// The pairs between a feature, at the origin, and one of its neighbours. No third hides any.
    pub fn pairs(&mut self, part: usize, neighbour: u32) -> &[EdgePair] {
        let Range { start, end } = self.compare(part, neighbour, false).pairs;
        &self.pairs[start as usize..end as usize]
    }

    /// Whether the two have a pair that nothing hides.
    pub fn face_each_other(&mut self, part: usize, neighbour: u32) -> bool {
        let around = self.around;
        self.pairs(part, neighbour)
            .iter()
            .any(|pair| !around.is_hidden(pair, part as u32, neighbour))
    }

    /// Reports the pairs of one feature. Within one layer, a pair belongs to its simpler feature.
    pub fn report_pairs(&mut self, part: usize, counts: Counts) {
        let around = self.around;
        let rank = |part: usize| (around.layers[0].get(part).shape.points().len(), part);
        for &neighbour in around.near(part) {
            if around.search.one_layer && rank(neighbour as usize) < rank(part)
                || !counts(part, neighbour as usize)
            {
                continue;
            }
            let Known { pairs, first_hit } = self.compare(part, neighbour, true);
            for (pair, hit) in pairs.zip(first_hit.unwrap_or_default()..) {
                if !around.is_hidden(&self.pairs[pair as usize], part as u32, neighbour) {
                    self.batch.place(around.layers[0].parts()[part].at, hit..hit + 1);
                }
            }
        }
    }

    fn compare(&mut self, part: usize, neighbour: u32, store: bool) -> Known {
        let around = self.around;
        let shapes = [
            around.layers[0].parts()[part].shape,
            around.layers[1].parts()[neighbour as usize].shape,
        ];
        let placed = [around.layers[0].get(part).shape.placed(), around.beside(part, neighbour)];
        let mut compare = || {
            let subjects = [0, 1].map(|which| {
                let wide =
                    around.wide.as_ref().map(|wide| match which == 0 || around.search.one_layer {
                        true => &wide[shapes[which] as usize],
                        false => WideEdges::NONE,
                    });
                Subject { placed: placed[which], wide }
            });
            let start = self.pairs.len();
            around.search.between(subjects, &mut self.scratch, &mut self.pairs);
            let hits = self.pairs[start..].iter().map(EdgePair::hit);
            let first_hit = store.then(|| self.batch.store(hits).start);
            Known { pairs: start as u32..self.pairs.len() as u32, first_hit }
        };
        if placed.iter().any(|placed| placed.shape.points().len() > REPEATING_CORNERS) {
            return compare();
        }
        self.known.entry((shapes[0], shapes[1], placed[1].at)).or_insert_with(compare).clone()
    }
}
