//! All that the engine knows of a rule.

use super::{Context, PassError, Settings};
use crate::deck::{Deck, Rule};
use crate::findings::RuleFindings;
use crate::gds_layer::LayerSelector;

pub(crate) trait Pass {
    fn run<'a>(&'a self, context: &Context<'a, '_>) -> Result<RuleFindings<'a>, PassError>;

    /// On the layers that the rule names, as if they were drawn. `None` if it judges a cell as a whole.
    fn reach(&self, settings: Settings) -> Result<Option<Reach>, PassError>;

    /// What it reads beyond the layers that it names.
    fn also_reads(&self, deck: &Deck) -> Vec<LayerSelector>;

    /// Whether it passes only where its layer is empty.
    fn forbids_its_layer(&self) -> bool;
}

/// How far a change to the layout can change what a rule finds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// Shapes further apart than this, in database units, do not act on each other directly.
    pub distance: i64,
    pub spread: Spread,
}

/// What carries a change further than the distance. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spread {
    /// Nothing does, as in a plain spacing.
    Nowhere,
    /// The features that it touches, as when an edge gets longer.
    Features,
    /// The cycles of near features through it: what hangs on one feature alone is coloured apart.
    Cycles,
    /// Every chain of near features.
    Chains,
}

pub(crate) fn run_rule<'a>(
    context: &Context<'a, '_>,
    rule: &'a Rule,
) -> Result<RuleFindings<'a>, PassError> {
    rule.run(context)
}
