//! Where a kind of fix may be used, and at what cost.

use std::sync::Arc;

use super::spacing::Spacing;
use crate::deck::{Colouring, Fix};
use crate::engine::{Context, PassError};
use crate::geometry::{Layer, Placed, Rect};

struct Block<'a> {
    fix: &'a Fix,
    within: Option<Arc<Layer>>,
    avoid: Option<Arc<Layer>>,
}

/// The deck's blocks for one kind of fix.
pub(crate) struct FixCosts<'a> {
    /// The first that applies holds: later `within` blocks, earlier ones, and then the plain block.
    blocks: Vec<Block<'a>>,
}

impl<'a> FixCosts<'a> {
    pub fn new(
        context: &Context<'a, '_>,
        colouring: &'a Colouring,
        keyword: &str,
    ) -> Result<Self, PassError> {
        let layer = |id: Option<_>| id.map(|id| context.layer(id)).transpose();
        let fixes = colouring.fixes.iter().rev().filter(|fix| fix.kind.keyword() == keyword);
        let blocks = fixes
            .map(|fix| Ok(Block { fix, within: layer(fix.within)?, avoid: layer(fix.avoid)? }));
        let mut blocks: Vec<Block> = blocks.collect::<Result<_, PassError>>()?;
        blocks.sort_by_key(|block| block.within.is_none());
        Ok(Self { blocks })
    }

    /// The deck's plain block, or failing that its first.
    pub fn any(&self) -> Option<&'a Fix> {
        self.blocks.last().map(|block| block.fix)
    }

    /// Whether the place matters.
    pub fn varies(&self) -> bool {
        self.blocks.iter().any(|block| block.within.is_some() || block.avoid.is_some())
    }

    /// For a fix made on this shape, which is within a layer when it shares area with it.
    pub fn on(&self, shape: Placed) -> Option<&'a Fix> {
        self.choose(|layer| meets(layer, shape))
    }

    /// For moving two parts apart.
    pub fn between(&self, spacing: &Spacing, a: Placed, b: Placed) -> Option<&'a Fix> {
        if !self.varies() {
            return self.any();
        }
        let mut gaps = vec![spacing.gap_between(a, b).gap.at];
        spacing.each_narrow_gap(a, b, |narrow| gaps.push(narrow.gap.at));
        self.in_gaps(&gaps)
    }

    /// For a fix made in these gaps. They lie between shapes, so touching a layer is enough.
    pub fn in_gaps(&self, gaps: &[Rect]) -> Option<&'a Fix> {
        self.choose(|layer| {
            gaps.iter()
                .any(|&gap| layer.parts_in(gap).any(|part| layer.get(part).touches_rect(gap)))
        })
    }

    fn choose(&self, meets: impl Fn(&Layer) -> bool) -> Option<&'a Fix> {
        let block = self.blocks.iter().find(|block| block.within.as_deref().is_none_or(&meets))?;
        (!block.avoid.as_deref().is_some_and(&meets)).then_some(block.fix)
    }
}

/// Whether the shape shares area with the layer.
pub(crate) fn meets(layer: &Layer, shape: Placed) -> bool {
    layer.parts_touching(shape).any(|part| layer.get(part).overlaps(shape))
}
