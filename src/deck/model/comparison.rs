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

/// The same in a condition, which may also be strict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Below,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Above,
}

impl Relation {
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Below => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::Above => order.is_gt(),
        }
    }

    /// `None` for one that a check cannot have.
    pub fn comparison(self) -> Option<Comparison> {
        match self {
            Self::AtLeast => Some(Comparison::AtLeast),
            Self::AtMost => Some(Comparison::AtMost),
            Self::Equal => Some(Comparison::Exactly),
            Self::Below | Self::Unequal | Self::Above => None,
        }
    }
}
