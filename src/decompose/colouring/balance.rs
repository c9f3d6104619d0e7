//! Evening out the two masks' areas, by flips that cost nothing.

use std::cmp::Reverse;

/// Up to this many groups, every way to flip them is tried.
const EXHAUSTIVE_GROUPS: usize = 12;

/// Which groups to flip, given how much more of each is on the first mask than on the second.
/// `fixed` is that excess for what may not flip.
pub(super) fn flips(excess: &[i128], fixed: i128) -> Vec<bool> {
    let mut order: Vec<usize> = (0..excess.len()).filter(|&group| excess[group] != 0).collect();
    order.sort_by_key(|&group| Reverse(excess[group].abs()));
    let signed = |group: usize, flip: bool| if flip { -excess[group] } else { excess[group] };
    let (large, small) = order.split_at(order.len().saturating_sub(EXHAUSTIVE_GROUPS));
    let (mut flips, mut total) = (vec![false; excess.len()], fixed);
    for &group in large {
        flips[group] = total.signum() == excess[group].signum();
        total += signed(group, flips[group]);
    }
    let flipped = |choice: u32| {
        small.iter().enumerate().map(move |(bit, &group)| (group, choice >> bit & 1 == 1))
    };
    let imbalance = |&choice: &u32| {
        (total + flipped(choice).map(|(group, flip)| signed(group, flip)).sum::<i128>()).abs()
    };
    flipped((0..1 << small.len()).min_by_key(imbalance).unwrap_or(0))
        .for_each(|(group, flip)| flips[group] = flip);
    flips
}
