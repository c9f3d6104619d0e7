//! How a cell's shapes are spread from one side to the other, and where it is best cut.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

/// A level at which something begins.
pub(crate) struct Level {
    pub at: i64,
    /// How many shapes begin below it.
    pub before: u64,
    /// As a border: the shapes of the cells that stand on it, less the figures that cross it.
    pub merit: i64,
    /// Whether it is the first at or above the origin of a large placed cell.
    pub begins_block: bool,
}

#[derive(Default)]
pub(super) struct Profile {
    /// By level: the shapes of small cells, and the figures that begin there.
    starts: FxHashMap<i32, [u64; 2]>,
    ends: FxHashMap<i32, u64>,
    blocks: BTreeSet<i32>,
}

impl Profile {
    pub fn add_cells(&mut self, level: i32, shapes: u64) {
        self.starts.entry(level).or_default()[0] += shapes;
    }

    pub fn add_block(&mut self, origin: i32) {
        self.blocks.insert(origin);
    }

    pub fn add_figure(&mut self, [low, high]: [i32; 2]) {
        self.starts.entry(low).or_default()[1] += 1;
        *self.ends.entry(high).or_default() += 1;
    }

    pub fn levels(self) -> Vec<Level> {
        let (mut starts, mut ends) = (Vec::from_iter(self.starts), Vec::from_iter(self.ends));
        starts.sort_unstable();
        ends.sort_unstable();
        let (mut ends, mut before, mut crossing) = (ends.into_iter().peekable(), 0, 0);
        let mut blocks = self.blocks.into_iter().peekable();
        let level = |(at, [placed, figures]): (i32, [u64; 2])| {
            while let Some((_, ended)) = ends.next_if(|end| end.0 < at) {
                crossing -= ended;
            }
            let begins_block = std::iter::from_fn(|| blocks.next_if(|&it| it <= at)).count() > 0;
            let level = Level {
                at: at.into(),
                before,
                merit: placed as i64 - crossing as i64,
                begins_block,
            };
            (before, crossing) = (before + placed + figures, crossing + figures);
            level
        };
        starts.into_iter().map(level).collect()
    }
}
