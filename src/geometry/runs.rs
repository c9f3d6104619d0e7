//! Near pairs among boxes that are numbered in runs, when it is known which runs are near.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Rect;
use super::box_tree::BoxTree;
use crate::threads;

/// A run of more boxes is indexed.
const SHORT_RUN: usize = 24;

pub(crate) struct Runs<'s, B> {
    starts: &'s [u32],
    bounds: B,
    /// For each long run, by its start.
    trees: FxHashMap<u32, BoxTree>,
}

impl<'s, B: Fn(u32) -> Rect + Sync> Runs<'s, B> {
    /// Run `r` is the boxes from `starts[r]` up to `starts[r + 1]`.
    pub fn new(starts: &'s [u32], bounds: B) -> Self {
        let runs = starts.windows(2).map(|ends| ends[0]..ends[1]);
        let long: Vec<Range<u32>> = runs.filter(|run| run.len() > SHORT_RUN).collect();
        let tree = |run: Range<u32>| (run.start, BoxTree::new(run.map(&bounds)));
        let trees = threads::map(&long, |run| tree(run.clone())).into_iter().collect();
        Self { starts, bounds, trees }
    }

    pub fn items(&self, run: u32) -> Range<u32> {
        self.starts[run as usize]..self.starts[run as usize + 1]
    }

    /// Visits the boxes `a < b`, one of each run, that come within `reach` along both axes.
    pub fn each_near_pair(&self, runs: [u32; 2], reach: i64, mut visit: impl FnMut(u32, u32)) {
        let [a, b] = runs.map(|run| self.items(run));
        let (shorter, longer) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let bounds = &self.bounds;
        for a in shorter {
            let window = bounds(a).grown(reach);
            let mut visit = |b: u32| visit(a.min(b), a.max(b));
            if longer.len() > SHORT_RUN {
                let tree = &self.trees[&longer.start];
                tree.each_touching(window, |index| visit(longer.start + index as u32));
            } else {
                longer.clone().filter(|&b| bounds(b).touches(window)).for_each(visit);
            }
        }
    }
}
