//! How a measured value has to compare with its limit.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    AtLeast,
    AtMost,
    Exactly,
}

impl Comparison {
    /// Whether a value that compares so with the limit passes.
    pub fn allows(self, order: Ordering) -> bool {
        !(self.has_minimum() && order.is_lt() || self.has_maximum() && order.is_gt())
    }

    pub fn has_minimum(self) -> bool {
        self != Self::AtMost
    }

    pub fn has_maximum(self) -> bool {
        self != Self::AtLeast
    }
}
