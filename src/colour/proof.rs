//! Turns each block's bound on one combined weight into bounds on unfixable edges and on cost.

use super::Cost;
use super::block::Block;
use super::network::Weight;

/// What is proved about some blocks together.
#[derive(Clone, Copy, Default)]
pub(super) struct Proof {
    /// The least cost of the blocks where every edge has a fix.
    certain: Cost,
    /// The least cost of the others, if each breaks only as many unfixable edges as it must.
    conditional: Cost,
    fewest_unfixable: u64,
    /// How many more unfixable edges than that the answer breaks.
    spare: u64,
    /// The most cost that breaking one more could save.
    saving: Weight,
}

impl Proof {
    /// No answer weighs less than `bound`, and the chosen one breaks `unfixable` edges without a fix.
    pub(super) fn new(block: &Block, bound: Weight, unfixable: u64) -> Self {
        let saving = block.unfixable_weight;
        if saving == 0 {
            return Self { certain: bound, ..Self::default() };
        }
        let fewest_unfixable = bound.saturating_sub(block.dearest).div_ceil(saving);
        let conditional = bound.saturating_sub(fewest_unfixable * saving);
        Self {
            certain: 0,
            conditional,
            fewest_unfixable,
            spare: unfixable - fewest_unfixable,
            saving,
        }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.certain += other.certain;
        self.conditional += other.conditional;
        self.fewest_unfixable += other.fewest_unfixable;
        self.spare += other.spare;
        self.saving = self.saving.max(other.saving);
    }

    pub(super) fn fewest_unfixable(&self) -> u64 {
        self.fewest_unfixable
    }

    /// A rival answer may spend the spare unfixable edges in whichever block they save most.
    pub(super) fn lower_bound(&self) -> Cost {
        self.certain + self.conditional.saturating_sub(self.spare.saturating_mul(self.saving))
    }
}
