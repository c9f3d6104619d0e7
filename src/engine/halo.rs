//! From a pass's reach to the features that it has to see around a change.

use super::block_forest::BlockForest;
use super::{Pass, PassError, Reach, Settings, Spread};
use crate::deck::{LayerOp, LayerOperator, Rule, Spanned};
use crate::geometry::{Layer, Length, Rect};

/// The rule's reach on the drawn layers. `None` if it judges a cell as a whole.
pub(crate) fn reach(settings: Settings, rule: &Rule) -> Result<Option<Reach>, PassError> {
    let Some(mut reach) = rule.reach(settings)? else { return Ok(None) };
    let layers = &settings.deck.layers;
    for id in layers.needed_for(rule.layers()) {
        // A computed feature may be made of many drawn ones, or be only a part of one.
        let mut is_pointwise = reach.spread == Spread::Nowhere;
        match layers[id].op {
            LayerOp::Drawn(_) => continue,
            LayerOp::Grow(_, by) | LayerOp::Shrink(_, by) => {
                // Both of two neighbours grow, and a square corner reaches further than a side.
                reach.distance += 4 * settings.length(Spanned::new(by, layers[id].span))?.ceil();
            }
            LayerOp::Mask { rule, .. } => {
                let Some(graph) = settings.deck.rules[rule].reach(settings)? else {
                    return Ok(None);
                };
                (reach.distance, is_pointwise) = (reach.distance + graph.distance, false);
            }
            LayerOp::Binary(operator, ..) => {
                use LayerOperator::*;
                is_pointwise &= match operator {
                    And | Or | Not | Xor => true,
                    Interacting | Inside | Outside => false,
                };
            }
        }
        if !is_pointwise {
            reach.spread = Spread::Chains;
        }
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
        if reach.spread < Spread::Cycles {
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
        }
    }
}
