//! Evening out the two masks' areas, by flips that cost nothing.

use std::cmp::Reverse;

/// Up to this many parts, every way to flip them is tried.
const EXHAUSTIVE_PARTS: usize = 12;

/// Which parts to flip, given how much more of each is on the first mask than on the second.
/// `fixed` is that excess for what may not flip.
pub(super) fn flips(excess: &[i128], fixed: i128) -> Vec<bool> {
    let mut order: Vec<usize> = (0..excess.len()).filter(|&part| excess[part] != 0).collect();
    order.sort_by_key(|&part| Reverse(excess[part].abs()));
    let signed = |part: usize, flip: bool| if flip { -excess[part] } else { excess[part] };
    let (large, small) = order.split_at(order.len().saturating_sub(EXHAUSTIVE_PARTS));
    let (mut flips, mut total) = (vec![false; excess.len()], fixed);
    for &part in large {
        flips[part] = total.signum() == excess[part].signum();
        total += signed(part, flips[part]);
    }
    let flipped = |choice: u32| {
        small.iter().enumerate().map(move |(bit, &part)| (part, choice >> bit & 1 == 1))
    };
    let imbalance = |&choice: &u32| {
        (total + flipped(choice).map(|(part, flip)| signed(part, flip)).sum::<i128>()).abs()
    };
    flipped((0..1 << small.len()).min_by_key(imbalance).unwrap_or(0))
        .for_each(|(part, flip)| flips[part] = flip);
    flips
}
