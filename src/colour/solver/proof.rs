//! Turns each block's bound on one combined weight into bounds on unfixable edges and on cost.

use crate::colour::two::{Block, Weight};
use crate::colour::{Cost, Solution};

/// What is proved about some blocks together.
#[derive(Clone, Copy, Default)]
pub(super) struct Proof {
    /// The least cost of the blocks where every edge has a fix.
    certain: Cost,
    /// The least cost of the others, if each breaks only as many unfixable edges as it must.
    conditional: Cost,
    fewest_unfixable: u64,
    /// The most cost that breaking one more could save.
    saving: Weight,
}

impl Proof {
    /// No answer weighs less than `bound`.
    pub(super) fn new(block: &Block, bound: Weight) -> Self {
        let saving = block.unfixable_weight;
        if saving == 0 {
            return Self { certain: bound, ..Self::default() };
        }
        let fewest_unfixable = bound.saturating_sub(block.dearest).div_ceil(saving);
        let conditional = bound.saturating_sub(fewest_unfixable * saving);
        Self { certain: 0, conditional, fewest_unfixable, saving }
    }

    pub(super) fn merge(&mut self, other: Self) {
        self.certain += other.certain;
        self.conditional += other.conditional;
        self.fewest_unfixable += other.fewest_unfixable;
        self.saving = self.saving.max(other.saving);
    }

    /// On answers with at most so many unfixable edges, which may spend the spare ones where they save most.
    pub(super) fn lower_bound(&self, unfixable: u64) -> Cost {
        let spare = unfixable.saturating_sub(self.fewest_unfixable);
        self.certain + self.conditional.saturating_sub(spare.saturating_mul(self.saving))
    }

    pub(super) fn rules_out_better(&self, solution: &Solution) -> bool {
        (self.fewest_unfixable, self.certain + self.conditional)
            >= (solution.unfixable, solution.cost)
    }
}
