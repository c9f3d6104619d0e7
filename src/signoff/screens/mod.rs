//! Quick proofs that a rule finds nothing new in a pair. Where none holds, the rule is run.

mod extents;
mod meeting;
mod rails;
mod strips;

pub(super) use extents::Extents;
pub(super) use rails::Rails;
pub(super) use strips::Strips;
