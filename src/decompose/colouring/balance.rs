//! Evening out the masks' areas, by renaming the colours of whole groups, which costs nothing.

use std::cmp::Reverse;

use crate::colour::Colour;

/// For the smallest groups every combination is tried, as long as there are at most this many.
const COMBINATIONS: usize = 1 << 12;

/// By colour.
type Areas = [i128; 4];

fn with(mut total: Areas, group: &Areas, order: &[Colour]) -> Areas {
    order.iter().zip(group).for_each(|(colour, area)| total[colour.index()] += area);
    total
}

/// Which of the `orders` each group takes. The `anchored` group's is given.
pub(super) fn orders(
    areas: &[Areas],
    orders: &[Vec<Colour>],
    anchored: Option<(usize, usize)>,
) -> Vec<usize> {
    let (colours, mut chosen, mut total) = (orders[0].len(), vec![0; areas.len()], [0; 4]);
    if let Some((group, order)) = anchored {
        (chosen[group], total) = (order, with(total, &areas[group], &orders[order]));
    }
    // The sum of the differences between each two masks.
    let spread = |areas: Areas| {
        let pairs = (0..colours).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.map(|(a, b)| (areas[a] - areas[b]).abs()).sum::<i128>()
    };
    let is_free =
        |&group: &usize| anchored.is_none_or(|it| it.0 != group) && spread(areas[group]) != 0;
    let mut free: Vec<usize> = (0..areas.len()).filter(is_free).collect();
    free.sort_by_key(|&group| Reverse(spread(areas[group])));
    let (large, small) =
        free.split_at(free.len().saturating_sub(COMBINATIONS.ilog(orders.len()) as usize));
    for &group in large {
        let after = |order: usize| with(total, &areas[group], &orders[order]);
        chosen[group] = (0..orders.len()).min_by_key(|&order| spread(after(order))).unwrap_or(0);
        total = after(chosen[group]);
    }
    let choices = |combination: usize| {
        small.iter().zip(0..).map(move |(&group, digit)| {
            (group, combination / orders.len().pow(digit) % orders.len())
        })
    };
    let after = |&combination: &usize| {
        spread(
            choices(combination)
                .fold(total, |total, (group, order)| with(total, &areas[group], &orders[order])),
        )
    };
    choices((0..orders.len().pow(small.len() as u32)).min_by_key(after).unwrap_or(0))
        .for_each(|(group, order)| chosen[group] = order);
    chosen
}
