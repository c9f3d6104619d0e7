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
    /// Anything in the cell, as along a net or across a hole.
    Cell,
}
