//! Bucket elimination (Dechter) for terms that may each depend on several yes-or-no choices.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::tally::Weight;

/// No effort buys a table over more choices, which keeps memory in bounds.
const WIDEST: usize = 22;

/// A weight for each combination of some choices, given by their places in the order. The first changes fastest.
struct Table {
    scope: Vec<usize>,
    weights: Vec<Weight>,
}

/// Fewest neighbours first. `None` if the tables would have more entries than `work`.
fn order(scopes: &[Vec<u32>], work: &mut u64) -> Option<Vec<u32>> {
    let mut neighbours: FxHashMap<u32, FxHashSet<u32>> = FxHashMap::default();
    for scope in scopes {
        scope.iter().for_each(|&choice| neighbours.entry(choice).or_default().extend(scope));
    }
    let mut waiting: BTreeSet<_> = neighbours.iter().map(|(&it, near)| (near.len(), it)).collect();
    let mut order = Vec::new();
    while let Some((width, choice)) = waiting.pop_first() {
        *work = work.checked_sub((width <= WIDEST).then(|| 1 << width)?)?;
        let near = neighbours.remove(&choice)?;
        for &other in near.iter().filter(|&&other| other != choice) {
            let theirs = neighbours.get_mut(&other)?;
            waiting.remove(&(theirs.len(), other));
            theirs.extend(&near);
            theirs.remove(&choice);
            waiting.insert((theirs.len(), other));
        }
        order.push(choice);
    }
    Some(order)
}

/// Makes the choices so that the terms weigh least together, and returns that weight.
/// `weigh` reads only the choices in its term's scope.
pub(super) fn minimise(
    scopes: &[Vec<u32>],
    weigh: impl Fn(usize, &[bool]) -> Weight,
    choices: &mut [bool],
    work: &mut u64,
) -> Option<Weight> {
    let order = order(scopes, work)?;
    let places: FxHashMap<u32, usize> = order.iter().copied().zip(0..).collect();
    let tidy = |mut scope: Vec<usize>| {
        scope.sort_unstable();
        scope.dedup();
        scope
    };
    // The last bucket holds what depends on no choice.
    let mut buckets: Vec<Vec<Table>> = (0..=order.len()).map(|_| Vec::new()).collect();
    for (term, scope) in scopes.iter().enumerate() {
        let scope = tidy(scope.iter().map(|choice| places[choice]).collect());
        let weights = (0..1usize << scope.len()).map(|entry| {
            scope
                .iter()
                .enumerate()
                .for_each(|(bit, &it)| choices[order[it] as usize] = entry >> bit & 1 == 1);
            weigh(term, choices)
        });
        let weights = weights.collect();
        buckets[scope[0]].push(Table { scope, weights });
    }
    let mut steps = Vec::new();
    for place in 0..order.len() {
        let tables = std::mem::take(&mut buckets[place]);
        let scope = tidy(tables.iter().flat_map(|it| it.scope.iter().copied()).collect());
        let mut sums: Vec<Weight> = vec![0; 1 << scope.len()];
        for table in &tables {
            let mut entries = vec![0u32];
            for other in &scope {
                let (stride, half) =
                    (table.scope.binary_search(other).map_or(0, |bit| 1 << bit), entries.len());
                entries.extend_from_within(..);
                entries[half..].iter_mut().for_each(|entry| *entry += stride);
            }
            for (sum, entry) in sums.iter_mut().zip(entries) {
                *sum = sum.saturating_add(table.weights[entry as usize]);
            }
        }
        let (best, weights): (Vec<bool>, _) =
            sums.chunks(2).map(|it| (it[1] < it[0], it[0].min(it[1]))).unzip();
        buckets[*scope.get(1).unwrap_or(&order.len())]
            .push(Table { scope: scope[1..].to_vec(), weights });
        steps.push((scope, best));
    }
    for (scope, best) in steps.iter().rev() {
        let entry = scope[1..]
            .iter()
            .rev()
            .fold(0, |entry, &it| 2 * entry + usize::from(choices[order[it] as usize]));
        choices[order[scope[0]] as usize] = best[entry];
    }
    Some(buckets[order.len()].iter().map(|it| it.weights[0]).fold(0, Weight::saturating_add))
}
