use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::Rect;

/// Finds which of a list of rectangles touch a window.
#[derive(Debug)]
pub(crate) struct RectIndex(RTree<GeomWithData<Rectangle<[i64; 2]>, u32>>);

fn envelope(rect: Rect) -> AABB<[i64; 2]> {
    AABB::from_corners([rect.left, rect.bottom], [rect.right, rect.top])
}

impl RectIndex {
    pub fn new(rects: impl IntoIterator<Item = Rect>) -> Self {
        let entries = rects
            .into_iter()
            .zip(0..)
            .map(|(rect, index)| GeomWithData::new(envelope(rect).into(), index));
        Self(RTree::bulk_load(entries.collect()))
    }

    /// Positions in the list, in an order that depends on the list alone.
    pub fn touching(&self, window: Rect) -> impl Iterator<Item = usize> + use<'_> {
        self.0.locate_in_envelope_intersecting(envelope(window)).map(|entry| entry.data as usize)
    }
}

/// A [`RectIndex`] that is built only once it pays: a text report asks a few times, and scanning a
/// list that often is quicker than indexing it.
#[derive(Debug, Default)]
pub(crate) struct LazyIndex {
    scans: AtomicUsize,
    index: OnceLock<RectIndex>,
}

impl LazyIndex {
    const SHORT_LIST: usize = 32;
    const SCANS_BEFORE_INDEX: usize = 100;

    /// Ascending positions in the list, which must be the same at each call.
    pub fn touching(&self, rects: impl ExactSizeIterator<Item = Rect>, window: Rect) -> Vec<usize> {
        let scan_is_quicker =
            || self.scans.fetch_add(1, Ordering::Relaxed) < Self::SCANS_BEFORE_INDEX;
        if rects.len() <= Self::SHORT_LIST || (self.index.get().is_none() && scan_is_quicker()) {
            return rects
                .enumerate()
                .filter(|(_, rect)| rect.touches(window))
                .map(|(index, _)| index)
                .collect();
        }
        let mut found: Vec<usize> =
            self.index.get_or_init(|| RectIndex::new(rects)).touching(window).collect();
        found.sort_unstable();
        found
    }
}
