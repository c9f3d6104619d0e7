//! `fix stitch` and `fix split`: cuts features into pieces at every place where a joint may lie,
//! so that the solver chooses joints and conflicts together. Any choice of them gives sound masks.
//!
//! Depends on `colouring`, to which it gives a layer of pieces and the joints between them.

mod bent;
mod boxes;
mod catalogue;
mod conflicts;
mod edges;
mod given;
mod knife;
mod markers;
mod masks;
mod overlap;
mod plan;
mod planner;
mod posed;
mod rails;
mod recall;
mod sections;
mod sift;
mod slanted;
mod straight;
mod wording;
mod zones;

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::colouring::{Offer, Spacing};
use crate::deck::{Fix, TwoColour};
use crate::engine::{Context, PassError};
use crate::geometry::{Layer, LayerBuilder, Part, Placed, Point, Rect, places_in_runs};
use knife::Knife;
use markers::Markers;
use overlap::Overlaps;
use plan::{Joint, Plan};
use planner::Planner;
pub(crate) use posed::KnownPlans;
pub(super) use sections::Drawn;
use sections::{Kind, Sections};

/// A layer's features, cut at every candidate.
pub(super) struct Cuts<'a> {
    planner: Planner,
    offer: Offer<'a>,
    fix: &'a Fix,
    plans: Vec<Plan>,
    /// By section, the plan that cuts it.
    planned: Vec<Option<u32>>,
    /// Each section's pieces and joints are numbered in a run from these. The last entry ends the last run.
    first_piece: Vec<u32>,
    first_joint: Vec<u32>,
    pub pieces: Arc<Layer>,
    /// By section, once the graph is solved and someone asks.
    overlaps: OnceLock<Vec<OnceLock<Box<Overlaps>>>>,
}

impl<'a> Cuts<'a> {
    /// `fix` is a stitch or a split.
    pub fn new(
        context: &Context<'a, '_>,
        deck: &'a TwoColour,
        fix: &'a Fix,
        spacing: &Spacing,
        drawn: Drawn,
    ) -> Result<Self, PassError> {
        let knife = Knife::new(context.settings, deck, spacing, fix)?;
        let anchors = deck.colouring.anchors.iter().flat_map(|anchors| anchors.value);
        let anchors: Vec<_> = anchors.map(|id| context.layer(id)).collect::<Result<_, _>>()?;
        // Anchors of both colours on a trunk may be masks that cut it.
        let may_part = |trunk: Rect| {
            let claims = |anchor: &&Arc<Layer>| {
                anchor.parts_in(trunk).any(|part| anchor.get(part).overlaps_rect(trunk))
            };
            anchors.iter().filter(claims).count() < 2
        };
        let sections = Sections::new(&knife, &drawn, may_part);
        drop(drawn);
        let markers = Markers::new(context, &deck.colouring, fix.kind.keyword(), &sections.layer)?;
        let planner = Planner { knife, sections, markers };
        let offer = Offer::new(context, &deck.colouring, fix.kind.keyword())?;
        let (plans, planned) = planner.plan_all(&offer, context.known_plans);
        Ok(Self::placed(planner, offer, fix, plans, planned))
    }

    fn placed(
        planner: Planner,
        offer: Offer<'a>,
        fix: &'a Fix,
        plans: Vec<Plan>,
        planned: Vec<Option<u32>>,
    ) -> Self {
        let (drawn, mut builder) = (&planner.sections.layer, LayerBuilder::default());
        let whole = builder.intern_all(drawn);
        let pieces = plans.iter().map(|plan| {
            plan.pieces.iter().map(|piece| builder.intern(piece.clone())).collect::<Vec<Part>>()
        });
        let pieces: Vec<Vec<Part>> = pieces.collect();
        let starts = |count: fn(&Plan) -> usize, uncut: usize| {
            let counts: Vec<usize> = plans.iter().map(count).collect();
            let counts = planned.iter().map(|it| it.map_or(uncut, |plan| counts[plan as usize]));
            let ends = counts.scan(0, |end, count| {
                *end += count as u32;
                Some(*end)
            });
            std::iter::once(0).chain(ends).collect::<Vec<u32>>()
        };
        let (first_piece, first_joint) = rayon::join(
            || starts(|plan| plan.pieces.len(), 1),
            || starts(|plan| plan.joints.len(), 0),
        );
        let part = |(section, index): (usize, usize)| {
            let drawn = drawn.parts()[section];
            let (part, at) = match planned[section] {
                Some(plan) => (pieces[plan as usize][index], planner.origin(section)),
                None => (whole[drawn.shape as usize], drawn.at),
            };
            Part { at: part.at + at, ..part }
        };
        let parts = by_section(&first_piece).map(part).collect();
        let pieces = Arc::new(Layer::new(builder.finish().shapes().to_vec(), parts));
        Self {
            planner,
            offer,
            fix,
            plans,
            planned,
            first_piece,
            first_joint,
            pieces,
            overlaps: OnceLock::new(),
        }
    }

    fn plan_of(&self, section: usize) -> Option<(&Plan, Point)> {
        self.planned[section].map(|plan| (&self.plans[plan as usize], self.planner.origin(section)))
    }

    /// `None` for a part that was added after the pieces.
    fn section_of(&self, piece: u32) -> Option<usize> {
        section_in(&self.first_piece, piece)
    }

    /// A joint's section, its number within that, and its band.
    fn locate(&self, joint: u32) -> (usize, usize, Placed<'_>) {
        let section = section_in(&self.first_joint, joint).expect("the joint exists");
        let (plan, at) = self.plan_of(section).expect("a section with a joint is cut");
        let index = (joint - self.first_joint[section]) as usize;
        (section, index, plan.joints[index].band.at(at))
    }

    /// The colour that the anchors give a piece of a section that they have cut, and its polygon on that mask.
    fn dictated(&self, piece: u32) -> Option<(bool, u32)> {
        let section = self.section_of(piece)?;
        let (given, first) = (self.plan_of(section)?.0.given.as_ref()?, self.first_piece[section]);
        let (colour, leader) = given.pieces[(piece - first) as usize];
        Some((colour, first + leader))
    }

    /// A stitch that the anchors dictate may lie where the deck offers none. It is then reported.
    fn fix_at(&self, band: Placed) -> &'a Fix {
        self.offer.on(band).unwrap_or(self.fix)
    }
}

/// Each piece or joint, as its section and its number within that.
fn by_section(firsts: &[u32]) -> impl IndexedParallelIterator<Item = (usize, usize)> {
    places_in_runs(firsts.len() - 1, |section| firsts[section] as usize)
}

fn section_in(firsts: &[u32], item: u32) -> Option<usize> {
    let after = firsts.partition_point(|&first| first <= item);
    (after < firsts.len()).then(|| after - 1)
}
