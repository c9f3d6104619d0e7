//! One number that ranks answers. Each kind of fault outweighs any count of the kinds before it.

use crate::colour::{Cost, Price};

/// Sums saturate.
pub(super) type Weight = u128;

/// A node that changes colour weighs 1.
pub(super) const COST: Weight = 1 << 20;
pub(super) const NO_FIX: Weight = 1 << 76;
/// An exclusive path that is cut twice.
pub(super) const OVERRULED: Weight = 1 << 102;
pub(super) const FORBIDDEN: Weight = 1 << 116;

pub(super) fn of(price: Price) -> Weight {
    match price {
        Price::Fix(cost) => COST * Weight::from(cost),
        Price::NoFix => NO_FIX,
        Price::Fixed => FORBIDDEN,
    }
}

pub(super) fn sum(weights: impl IntoIterator<Item = Weight>) -> Weight {
    weights.into_iter().fold(0, Weight::saturating_add)
}

/// The least cost of an answer that weighs at least `bound`, and has no worse faults than one of `weight`.
pub(super) fn least_cost(bound: Weight, weight: Weight) -> Cost {
    bound.saturating_sub(weight / NO_FIX * NO_FIX).div_ceil(COST) as Cost
}
