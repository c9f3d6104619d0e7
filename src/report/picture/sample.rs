//! Which of a group's violations to show, when there is no room for all.

use std::sync::Arc;

use crate::db::CellId;
use crate::findings::{Findings, Locator, Violations};
use crate::geometry::{Point, Rect};
use crate::report::entry::Entry;
use crate::report::repeats::Repeats;
use crate::threads;

/// The most violations of a group whose places are looked at.
const VISITED: usize = 250_000;

/// A whole group, or one from each of [`VISITED`] equal stretches of it.
pub(super) struct Sample<'a> {
    pub group: Violations<'a>,
    /// How many violations it stands for.
    pub total: usize,
}

/// In place of chance. A fixed stride could keep to one column of an array.
fn scrambled(index: usize) -> usize {
    ((index as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
}

impl<'a> Sample<'a> {
    pub fn of(group: &Violations<'a>) -> Self {
        let (total, len) = (group.len, group.len.min(VISITED));
        let in_group = move |index: usize| {
            let [from, to] =
                [index, index + 1].map(|it| (it as u128 * total as u128 / len as u128) as usize);
            from + scrambled(index) % (to - from)
        };
        let places = threads::each(len, |index| (group.place)(in_group(index)));
        let get = group.get.clone();
        let group = Violations {
            len,
            place: Arc::new(move |index| places[index]),
            get: Arc::new(move |index| get(in_group(index))),
            ..*group
        };
        Self { group, total }
    }

    /// Up to `room` entries, the most repeated first, each with whether it repeats an earlier one.
    pub fn entries(
        &self,
        findings: &Findings<'a>,
        (cell, rule): (CellId, &'a str),
        room: usize,
        with_repeats: bool,
    ) -> Vec<(Entry<'a>, bool)> {
        let group = &self.group;
        let different = Repeats::among(findings, cell, rule, group, group.len);
        let chosen = self.choose(&different, room, with_repeats);
        let places = Vec::from_iter(chosen.iter().map(|it| (group.place)(it.1)));
        let locator = Locator::new(findings, cell, rule, Some(&places));
        let placed = threads::each(chosen.len(), |at| {
            let (kind, first) = chosen[at];
            let placement = locator.locate(places[at]);
            Repeats { first, later: Vec::new(), placement, count: different[kind].count }
        });
        let mut entries = Vec::new();
        for (at, mut entry) in Entry::of(findings, rule, group, group.len, placed).enumerate() {
            if let Some((_, line)) = entry.details.iter_mut().find(|it| it.0 == "repeats")
                && group.len < self.total
            {
                *line += &format!(", in a sample of {} of {} violations", group.len, self.total);
            }
            entries.push((entry, at > 0 && chosen[at - 1].0 == chosen[at].0));
        }
        entries
    }

    /// Ascending pairs of an index into `different` and one into the group.
    fn choose(
        &self,
        different: &[Repeats],
        room: usize,
        with_repeats: bool,
    ) -> Vec<(usize, usize)> {
        // The most repeated are sure of a place, but leave half the room to cover the cell.
        let reserved = if with_repeats { room / 2 } else { room };
        let (mut chosen, mut others) = (Vec::new(), Vec::new());
        for (kind, Repeats { first, later, count, .. }) in different.iter().enumerate() {
            let later = if with_repeats { &later[..] } else { &[] };
            let is_sure = kind < reserved && (*count > 1 || different.len() <= reserved);
            // The first placements of all cells would lie in the first few rows.
            let sure = is_sure.then(|| scrambled(kind) % (1 + later.len()));
            for (nth, &index) in [first].into_iter().chain(later).enumerate() {
                if sure == Some(nth) { &mut chosen } else { &mut others }.push((kind, index));
            }
        }
        let centres = Vec::from_iter(others.iter().map(|it| (self.group.place)(it.1).centre()));
        let left = room - chosen.len();
        chosen.extend(spread(&centres).take(left).map(|at| others[at]));
        chosen.sort_unstable();
        chosen
    }
}

/// Indices, in an order that halves the plane again and again and takes a point from every part that
/// has one. So a lone point comes early, however dense a cluster elsewhere is.
fn spread(points: &[Point]) -> impl Iterator<Item = usize> + use<> {
    let corner = Rect::around(points.iter().copied()).unwrap_or_default().low();
    let z_order = |point: Point| {
        let Point { x, y } = point - corner;
        (0..32).fold(0, |key, bit| {
            key | (x as u64 >> bit & 1) << (2 * bit) | (y as u64 >> bit & 1) << (2 * bit + 1)
        })
    };
    let mut keys = threads::each(points.len(), |at| (z_order(points[at]), at));
    keys.sort_unstable();
    let mut order = Vec::from_iter(keys.iter().enumerate().map(|(nth, &(key, at))| {
        let halvings = nth.checked_sub(1).map(|last| (key ^ keys[last].0).leading_zeros());
        (halvings, scrambled(nth), at)
    }));
    order.sort_unstable();
    order.into_iter().map(|it| it.2)
}
