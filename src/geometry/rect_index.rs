use std::ops::Range;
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
    /// Of each stretch of the list. Neighbours in a list mostly lie together, so a scan skips most stretches.
    hulls: OnceLock<Vec<Rect>>,
    index: OnceLock<RectIndex>,
}

impl LazyIndex {
    const SHORT_LIST: usize = 32;
    const STRETCH: usize = 256;
    const SCANS_BEFORE_INDEX: usize = 100;

    /// Ascending positions in a list of so many rectangles, which must be the same at each call.
    pub fn touching(&self, count: usize, rect: impl Fn(usize) -> Rect, window: Rect) -> Vec<usize> {
        let touches = |&index: &usize| rect(index).touches(window);
        if count <= Self::SHORT_LIST {
            return (0..count).filter(touches).collect();
        }
        if self.index.get().is_none()
            && self.scans.fetch_add(1, Ordering::Relaxed) < Self::SCANS_BEFORE_INDEX
        {
            let stretches = (0..count).step_by(Self::STRETCH);
            let stretches = stretches.map(|first| first..count.min(first + Self::STRETCH));
            let hull = |stretch: Range<usize>| stretch.map(&rect).reduce(Rect::hull);
            let hulls = self.hulls.get_or_init(|| stretches.clone().filter_map(hull).collect());
            let near = stretches.zip(hulls).filter(|(_, hull)| hull.touches(window));
            return near.flat_map(|(stretch, _)| stretch).filter(touches).collect();
        }
        let index = self.index.get_or_init(|| RectIndex::new((0..count).map(rect)));
        let mut found: Vec<usize> = index.touching(window).collect();
        found.sort_unstable();
        found
    }
}
