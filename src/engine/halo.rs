//! From a pass's reach to the features that it has to see around a change.

use super::block_forest::BlockForest;
use super::{Pass, PassError, Reach, Settings, Spread};
use crate::deck::LayerOperator::{And, Not, Or, Xor};
use crate::deck::{Exact, LayerOp, Rule, Spanned};
use crate::geometry::{Layer, Length, Rect};

/// The rule's reach on the drawn layers. `None` if it judges a cell as a whole.
pub(crate) fn reach(settings: Settings, rule: &Rule) -> Result<Option<Reach>, PassError> {
    let Some(mut reach) = rule.reach(settings)? else { return Ok(None) };
    let layers = &settings.deck.layers;
    for id in layers.needed_for(rule.layers()) {
        // Both of two neighbours grow, and a square corner reaches further than a side.
        let moved = |by: &[Exact]| {
            let most = by.iter().copied().max().unwrap_or_default();
            Ok::<_, PassError>(4 * settings.length(Spanned::new(most, layers[id].span))?.ceil())
        };
        let (distance, spread) = match layers[id].op {
            LayerOp::Drawn(_) => continue,
            LayerOp::Grow(_, by) | LayerOp::Shrink(_, by) => (moved(&[by])?, Spread::Nowhere),
            LayerOp::GrowSides(_, ref by) | LayerOp::ShrinkSides(_, ref by) => {
                (moved(&**by)?, Spread::Nowhere)
            }
            LayerOp::Binary(And | Or | Not | Xor, ..) => (0, Spread::Nowhere),
            LayerOp::Binary(..)
            | LayerOp::Select(..)
            | LayerOp::Edges(..)
            | LayerOp::Labelled(..) => (0, Spread::Chains),
            LayerOp::Bands(_, ref by) => (moved(&**by)?, Spread::Chains),
            LayerOp::Corners(_, by, _) => (moved(&[by])?, Spread::Chains),
            LayerOp::Holes(_) | LayerOp::Boxes(_) => (0, Spread::Cell),
            LayerOp::Mask { rule, .. } => match settings.deck.rules[rule].reach(settings)? {
                Some(graph) => (graph.distance, Spread::Chains),
                None => return Ok(None),
            },
            // Light has no last reach, and the tiles lie where the whole cell puts them.
            LayerOp::Printed(_) => return Ok(None),
            // A fault's box may span whole features.
            LayerOp::Faults(probe) => match settings.deck.probes[probe].reach(settings)? {
                Some(check) => (2 * check.distance + 2, check.spread.max(Spread::Chains)),
                None => return Ok(None),
            },
        };
        // A computed feature may be made of many drawn ones, or be only a part of one.
        if reach.spread.max(spread) > Spread::Nowhere {
            reach.spread = reach.spread.max(spread).max(Spread::Chains);
        }
        reach.distance += distance;
    }
    Ok(Some(reach))
}

/// Which features of a cell belong together under one reach. That is the same in any orientation.
pub(crate) struct Halo {
    reach: Reach,
    /// Empty unless a change spreads from one feature to the next.
    blocks: BlockForest,
}

impl Halo {
    /// `features` holds the merged features of every layer that the rule reads.
    pub fn new(reach: Reach, features: &Layer) -> Self {
        if !matches!(reach.spread, Spread::Cycles | Spread::Chains) {
            return Self { reach, blocks: BlockForest::default() };
        }
        let limit = Length::whole(reach.distance + 1);
        let near = features.near_pairs(reach.distance, |a, b| {
            features.get(a as usize).distance_below(features.get(b as usize), limit).map(|_| [a, b])
        });
        Self { reach, blocks: BlockForest::new(features.len(), &near) }
    }

    /// The features, ascending, that decide what shapes added within `change` do to the findings.
    /// There are none if those shapes are out of reach.
    pub fn around(&self, features: &Layer, change: Rect) -> Vec<u32> {
        let distance = self.reach.distance;
        let within = |window: Rect| features.parts_in(window).map(|feature| feature as u32);
        let reached: Vec<u32> = within(change.grown(distance)).collect();
        let bounds = reached.iter().map(|&feature| features.get(feature as usize).bounds());
        let Some(hull) = bounds.reduce(Rect::hull) else { return reached };
        match self.reach.spread {
            Spread::Nowhere => within(change.grown(2 * distance)).collect(),
            Spread::Features => within(hull.hull(change).grown(2 * distance)).collect(),
            Spread::Cycles => self.blocks.between(&reached),
            Spread::Chains => self.blocks.trees_of(&reached),
            Spread::Cell => (0..features.len() as u32).collect(),
        }
    }
}
