//! One cell's error, met again in each of its placements.

use rustc_hash::FxHashMap;

use crate::db::CellId;
use crate::findings::{Findings, Locator, Placement, Violations};
use crate::geometry::Rect;
use crate::threads;

pub(super) struct Repeats {
    /// The first of them, as an index into its group.
    pub first: usize,
    /// The others, ascending.
    pub later: Vec<usize>,
    pub placement: Option<Placement>,
    pub count: usize,
}

impl Repeats {
    /// Groups the first `visited` violations, the most repeated first.
    pub fn among(
        findings: &Findings,
        cell: CellId,
        rule: &str,
        group: &Violations,
        visited: usize,
    ) -> Vec<Self> {
        let alone = |first| Self { first, later: Vec::new(), placement: None, count: 1 };
        if findings.layout.cells[cell].instances.is_empty() {
            return (0..visited).map(alone).collect();
        }
        let places: Vec<Rect> = threads::each(visited, |index| (group.place)(index));
        let few = places.len() < findings.layout.cells[cell].instances.len();
        let locator = Locator::new(findings, cell, rule, few.then_some(&places));
        let key = |&place: &Rect| {
            locator.locate(place).map(|found| (found.cell, found.at, found.origin()))
        };
        let keys: Vec<_> = threads::map(&places, key);
        let (mut all, mut known) = (Vec::<Self>::new(), FxHashMap::default());
        // Two violations at one place of one placement are not repeats of each other.
        let mut earlier_here = FxHashMap::default();
        for (index, key) in keys.into_iter().enumerate() {
            let Some((cell, at, origin)) = key else {
                all.push(alone(index));
                continue;
            };
            let rank = *earlier_here
                .entry((cell, places[index], origin))
                .and_modify(|rank| *rank += 1)
                .or_insert(0u32);
            let position = *known.entry((cell, at, rank)).or_insert_with(|| {
                all.push(Self { placement: locator.locate(places[index]), ..alone(index) });
                all.len() - 1
            });
            if all[position].first != index {
                all[position].later.push(index);
                all[position].count += 1;
            }
        }
        all.sort_by_key(|repeats| std::cmp::Reverse(repeats.count));
        all
    }
}
