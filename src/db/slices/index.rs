//! Which of a cell's elements lie between two levels.

use crate::geometry::Groups;

/// The elements in a bin of the finest tier, on average.
const PER_BIN: usize = 32;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub span: [i32; 2],
    pub element: u32,
}

/// Each tier's bins are twice as wide as the last one's. An element lies where it begins, in the
/// first tier whose bins are longer than it.
pub(super) struct SpanIndex {
    origin: i64,
    /// The finest bins are two to this power wide.
    power: u32,
    /// Where each tier's bins begin, and where the last one's end.
    tiers: Vec<usize>,
    bins: Groups<Entry>,
}

/// Levels beyond these are refused once they are flattened.
pub(super) fn narrow(level: i64) -> i32 {
    level.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

impl SpanIndex {
    /// There are about `count` entries, which lie within the `span`.
    pub fn new(entries: impl Iterator<Item = Entry> + Clone, count: usize, span: [i32; 2]) -> Self {
        let (origin, length) = (i64::from(span[0]), i64::from(span[1]) - i64::from(span[0]));
        let bits = |length: i64| i64::BITS - length.leading_zeros();
        let power = bits(length / (count / PER_BIN + 1) as i64);
        let mut tiers = vec![0];
        for power in power..=bits(length).max(power) {
            tiers.push(tiers[tiers.len() - 1] + (length >> power) as usize + 1);
        }
        let bin = |entry: Entry| {
            let [low, high] = entry.span.map(i64::from);
            let own = bits(high - low).max(power);
            ((tiers[(own - power) as usize] + ((low - origin) >> own) as usize) as u32, entry)
        };
        let bins = Groups::new(tiers[tiers.len() - 1], entries.map(bin));
        Self { origin, power, tiers, bins }
    }

    pub fn between(&self, span: [i64; 2]) -> impl Iterator<Item = Entry> {
        let [low, high] = span.map(narrow);
        let bins = self.tiers.windows(2).zip(self.power..).flat_map(move |(tier, power)| {
            let [first, last] =
                [low, high].map(|it| ((i64::from(it) - self.origin).max(0) >> power) as usize);
            tier[0] + first.saturating_sub(1)..tier[1].min(tier[0] + last + 1)
        });
        let entries = bins.flat_map(|bin| &self.bins[bin]);
        entries.filter(move |it| it.span[0] <= high && it.span[1] >= low).copied()
    }
}
