use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use smallvec::SmallVec;

use super::Rect;
use super::box_tree::BoxTree;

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

pub(crate) type Found = SmallVec<[usize; 8]>;

/// An index that is built only once it pays: a text report asks a few times, and scanning a list
/// that often is quicker than indexing it.
#[derive(Debug, Default)]
pub(crate) struct LazyIndex {
    scans: AtomicUsize,
    /// Of each stretch of the list. Neighbours in a list mostly lie together, so a scan skips most stretches.
    hulls: OnceLock<Vec<Rect>>,
    index: OnceLock<Box<BoxTree>>,
}

impl LazyIndex {
    const SHORT_LIST: usize = 32;
    const STRETCH: usize = 256;
    const SCANS_BEFORE_INDEX: usize = 100;

    /// Ascending positions in a list of so many rectangles, which must be the same at each call.
    pub fn touching(&self, count: usize, rect: impl Fn(usize) -> Rect, window: Rect) -> Found {
        let touches = |&index: &usize| rect(index).touches(window);
        if count <= Self::SHORT_LIST {
            // Without branching, since which of them touch is too random to predict.
            let mut bits = (0..count).fold(0u32, |bits, it| bits | u32::from(touches(&it)) << it);
            let mut found = Found::new();
            while bits != 0 {
                found.push(bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
            return found;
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
        let index = self.index.get_or_init(|| Box::new(BoxTree::new((0..count).map(&rect))));
        let mut found = Found::new();
        index.each_touching(window, |index| found.push(index));
        found.retain(|index| touches(index));
        found.sort_unstable();
        found
    }
}
