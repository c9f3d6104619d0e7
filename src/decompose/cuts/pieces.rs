//! A layer's features, cut at every candidate.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::plan::Plan;
use super::planner::Planner;
use crate::deck::{Colouring, Fix};
use crate::definitions::{Notch, Spacing};
use crate::engine::{Context, PassError};
use crate::geometry::{Layer, LayerBuilder, Part, Placed, Point, Shape, places_in_runs};

/// By candidate and side, what that side's mask gains in the other side's piece.
pub(super) type Gains = Vec<[Option<Shape>; 2]>;

pub(crate) struct Cuts<'a> {
    pub(super) planner: Planner<'a>,
    pub(super) fix: &'a Fix,
    pub(super) plans: Vec<Arc<Plan>>,
    /// By feature, the plan that cuts it.
    pub(super) planned: Vec<Option<u32>>,
    /// Each feature's pieces and candidates are numbered in a run from these. The last entry ends the last run.
    pub(super) first_piece: Vec<u32>,
    pub(super) first_candidate: Vec<u32>,
    pub pieces: Arc<Layer>,
    /// By feature, once the graph is solved and someone asks.
    pub(super) gains: OnceLock<Vec<OnceLock<Gains>>>,
}

impl<'a> Cuts<'a> {
    /// `fix` is a stitch or a split. `features` is merged, and `near` holds its pairs that are within reach.
    pub fn new(
        context: &Context<'a, '_>,
        colouring: &'a Colouring,
        fix: &'a Fix,
        spacing: &Spacing,
        features: Arc<Layer>,
        near: Vec<[u32; 2]>,
        notches: Vec<(u32, Notch)>,
    ) -> Result<Self, PassError> {
        let planner = Planner::new(context, colouring, fix, spacing, features, near, notches)?;
        let known = context.reuse.map(|reuse| reuse.get()).unwrap_or_default();
        let (plans, planned) = planner.plan_all(&known);

        let (drawn, mut builder) = (&planner.features, LayerBuilder::default());
        let whole = builder.intern_all(drawn);
        let mut intern = |piece: &Shape| builder.intern_copy(piece);
        let pieces = plans.iter().map(|plan| Vec::from_iter(plan.pieces.iter().map(&mut intern)));
        let pieces: Vec<Vec<Part>> = pieces.collect();
        let starts = |count: fn(&Plan) -> usize, uncut: usize| {
            let counts: Vec<usize> = plans.iter().map(|plan| count(plan)).collect();
            let counts = planned.iter().map(|it| it.map_or(uncut, |plan| counts[plan as usize]));
            let ends = counts.scan(0, |end, count| {
                *end += count as u32;
                Some(*end)
            });
            std::iter::once(0).chain(ends).collect::<Vec<u32>>()
        };
        let first_piece = starts(|plan| plan.pieces.len(), 1);
        let first_candidate = starts(|plan| plan.candidates.len(), 0);
        let part = |(feature, index): (usize, usize)| {
            let drawn = drawn.parts()[feature];
            let (part, at) = match planned[feature] {
                Some(plan) => (pieces[plan as usize][index], planner.origin(feature)),
                None => (whole[drawn.shape as usize], drawn.at),
            };
            Part { at: part.at + at, ..part }
        };
        let parts = by_feature(&first_piece).map(part).collect();
        let pieces = Arc::new(Layer::new(builder.finish().shapes().to_vec(), parts));
        let gains = OnceLock::new();
        Ok(Self { planner, fix, plans, planned, first_piece, first_candidate, pieces, gains })
    }

    /// With the place of its origin.
    pub(super) fn plan_of(&self, feature: usize) -> Option<(&Plan, Point)> {
        let plan = self.planned[feature]?;
        Some((&self.plans[plan as usize], self.planner.origin(feature)))
    }

    /// `None` for a part that was added after the pieces.
    pub(super) fn feature_of(&self, piece: u32) -> Option<usize> {
        feature_in(&self.first_piece, piece)
    }

    /// A candidate's feature, its number within that, and its band.
    pub(super) fn locate(&self, candidate: u32) -> (usize, usize, Placed<'_>) {
        let feature = feature_in(&self.first_candidate, candidate).expect("the candidate exists");
        let (plan, at) = self.plan_of(feature).expect("a feature with a candidate has a plan");
        let index = (candidate - self.first_candidate[feature]) as usize;
        (feature, index, plan.candidates[index].band.at(at))
    }

    /// The mask of a piece that the anchors have cut from its feature.
    pub fn precolour(&self, piece: u32) -> Option<usize> {
        let feature = self.feature_of(piece)?;
        let precoloured = self.plan_of(feature)?.0.precoloured.as_ref()?;
        Some(precoloured.masks[(piece - self.first_piece[feature]) as usize])
    }

    /// A stitch that the anchors dictate may lie where the deck offers none. It is then reported.
    pub(super) fn fix_at(&self, band: Placed) -> &'a Fix {
        self.planner.costs.on(band).unwrap_or(self.fix)
    }
}

/// Each piece or candidate, as its feature and its number within that.
pub(super) fn by_feature(firsts: &[u32]) -> impl IndexedParallelIterator<Item = (usize, usize)> {
    places_in_runs(firsts.len() - 1, |feature| firsts[feature] as usize)
}

fn feature_in(firsts: &[u32], item: u32) -> Option<usize> {
    let after = firsts.partition_point(|&first| first <= item);
    (after < firsts.len()).then(|| after - 1)
}
