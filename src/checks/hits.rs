//! Violations in a compact form: what repeats with a shape is stored once.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::deck::Comparison;
pub(super) use crate::findings::Flaw;
use crate::geometry::{Layer, Point, Rect, Shape};
use crate::threads;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hit {
    pub at: Rect,
    pub flaw: Flaw,
}

impl Hit {
    pub fn measured(at: Rect, value: f64) -> Self {
        Self { at, flaw: Flaw::Measured(value) }
    }
}

/// Hits relative to a shape's origin, and the origins at which runs of them occur.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Batch {
    patterns: Vec<Hit>,
    runs: Vec<Run>,
    len: u32,
}

/// Consecutive patterns, which go on until the next run begins.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Run {
    origin: Point,
    pattern: u32,
    /// The number of hits before it in its batch.
    start: u32,
}

impl Batch {
    /// Stores hits that occur nowhere yet.
    pub fn store(&mut self, hits: impl IntoIterator<Item = Hit>) -> Range<u32> {
        let start = self.patterns.len() as u32;
        self.patterns.extend(hits);
        start..self.patterns.len() as u32
    }

    pub fn place(&mut self, origin: Point, stored: Range<u32>) {
        let goes_on = |run: &Run| {
            run.origin == origin && run.pattern + (self.len - run.start) == stored.start
        };
        if !stored.is_empty() && !self.runs.last().is_some_and(goes_on) {
            self.runs.push(Run { origin, pattern: stored.start, start: self.len });
        }
        self.len += stored.len() as u32;
    }

    pub fn add(&mut self, origin: Point, hits: impl IntoIterator<Item = Hit>) {
        let stored = self.store(hits);
        self.place(origin, stored);
    }

    fn get(&self, index: u32) -> Hit {
        let run = self.runs[self.runs.partition_point(|run| run.start <= index) - 1];
        let hit = self.patterns[(run.pattern + (index - run.start)) as usize];
        Hit { at: hit.at.moved(run.origin), ..hit }
    }
}

/// The violations of one check in one cell, in an order that depends on the layout alone.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Hits {
    /// Each with the number of hits before it, and how far it is moved.
    batches: Vec<(usize, Arc<Batch>, Point)>,
    len: usize,
}

impl Hits {
    fn push(&mut self, mut batch: Batch) {
        if batch.len > 0 {
            batch.patterns.shrink_to_fit();
            batch.runs.shrink_to_fit();
            let start = self.len;
            self.len += batch.len as usize;
            self.batches.push((start, batch.into(), Point::ORIGIN));
        }
    }

    fn from_batches(batches: impl IntoIterator<Item = Batch>) -> Self {
        let mut hits = Self::default();
        batches.into_iter().for_each(|batch| hits.push(batch));
        hits
    }

    pub fn of(hits: impl IntoIterator<Item = Hit>) -> Self {
        let mut batch = Batch::default();
        batch.add(Point::ORIGIN, hits);
        Self::from_batches([batch])
    }

    /// What `find` sees in each distinct shape, wherever that is placed.
    pub fn per_shape(layer: &Layer, find: impl Fn(&Shape) -> Vec<Hit> + Sync) -> Self {
        let mut batch = Batch::default();
        let stored: Vec<_> = layer
            .per_shape(|_, shape| find(shape))
            .into_iter()
            .map(|hits| batch.store(hits))
            .collect();
        layer
            .parts()
            .iter()
            .for_each(|part| batch.place(part.at, stored[part.shape as usize].clone()));
        Self::from_batches([batch])
    }

    /// Fills a batch from each stretch of `0..count`, in parallel.
    pub fn in_batches(count: usize, fill: impl Fn(Range<usize>, &mut Batch) + Sync) -> Self {
        let size = (count / 16).clamp(1 << 10, 1 << 15);
        let batches = threads::each(count.div_ceil(size), |index| {
            let mut batch = Batch::default();
            fill(index * size..count.min((index + 1) * size), &mut batch);
            batch
        });
        Self::from_batches(batches)
    }

    /// What breaks the minimum and the maximum, as far as the comparison has them.
    pub fn beyond(
        comparison: Comparison,
        below: impl FnOnce() -> Self,
        above: impl FnOnce() -> Self,
    ) -> Self {
        let below = comparison.has_minimum().then(below).unwrap_or_default();
        below.and(comparison.has_maximum().then(above).unwrap_or_default())
    }

    pub fn and(mut self, more: Self) -> Self {
        self.add_moved(&more, Point::ORIGIN);
        self
    }

    pub fn add_moved(&mut self, more: &Self, by: Point) {
        let moved = more.batches.iter().map(|it| (self.len + it.0, it.1.clone(), it.2 + by));
        self.batches.extend(Vec::from_iter(moved));
        self.len += more.len;
    }

    /// Those at whose place `keep` holds. It sees each once.
    pub fn filtered(&self, mut keep: impl FnMut(Rect) -> bool) -> Self {
        Self::from_batches(self.batches.iter().map(|(_, batch, by)| {
            let mut kept = Batch { patterns: batch.patterns.clone(), ..Batch::default() };
            let ends = batch.runs.iter().skip(1).map(|run| run.start).chain([batch.len]);
            for (run, end) in batch.runs.iter().zip(ends) {
                for pattern in run.pattern..run.pattern + (end - run.start) {
                    if keep(batch.patterns[pattern as usize].at.moved(run.origin + *by)) {
                        kept.place(run.origin + *by, pattern..pattern + 1);
                    }
                }
            }
            kept
        }))
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, index: usize) -> Hit {
        let (start, batch, by) =
            &self.batches[self.batches.partition_point(|it| it.0 <= index) - 1];
        let hit = batch.get((index - start) as u32);
        Hit { at: hit.at.moved(*by), ..hit }
    }
}
