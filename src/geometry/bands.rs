//! Near pairs among evenly spread boxes, without comparing to sort. The boxes are dealt into
//! horizontal bands, and within each band into columns that hold about one box.

use super::Groups;

/// A band is about this many times as high as the mean box, and so holds few boxes twice.
const MEAN_HEIGHTS: i64 = 2;
const FEWEST_PER_BAND: usize = 64;
/// A band in which the mean box would be compared with more than this many is left to other means.
const MOST_COMPARED: usize = 48;

/// A box with the reach added on its high sides, so that near boxes touch.
#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    pub low: [i32; 2],
    pub high: [i32; 2],
    pub id: u32,
}

impl Item {
    /// Whether the two touch, with the lower left of their overlap nowhere before the corner.
    #[inline]
    pub fn meets(&self, other: &Self, corner: [i32; 2]) -> bool {
        let along = |axis: usize| {
            let low = self.low[axis].max(other.low[axis]);
            (low <= self.high[axis].min(other.high[axis])) & (low >= corner[axis])
        };
        along(0) & along(1)
    }
}

pub(super) struct Bands {
    /// Each holds the boxes that meet it.
    pub items: Groups<Item>,
    bottom: i64,
    /// The bands are two to this power high.
    power: u32,
}

impl Bands {
    /// What lies below the `floor` is left out.
    pub fn new(items: &[Item], floor: i32) -> Self {
        let span = |item: &Item| [item.low[1].max(floor), item.high[1].max(floor)].map(i64::from);
        let (mut bottom, mut top, mut heights) = (i64::MAX, i64::MIN, 0);
        for [low, high] in items.iter().map(span) {
            (bottom, top, heights) = (bottom.min(low), top.max(low), heights + high - low + 1);
        }
        let most = (items.len() / FEWEST_PER_BAND).max(1) as i64;
        let height = (MEAN_HEIGHTS * heights / items.len() as i64).max((top - bottom) / most);
        let power = (height + height / 2).ilog2();
        // No overlap begins above the highest bottom.
        let band = move |level: i64| ((level.min(top) - bottom) >> power) as u32;
        let dealt = items.iter().flat_map(|item| {
            let [first, last] = span(item).map(band);
            (first..last + 1).map(move |band| (band, *item))
        });
        Self { items: Groups::new(band(top) as usize + 1, dealt), bottom, power }
    }

    pub fn floor(&self, band: usize) -> i32 {
        (self.bottom + ((band as i64) << self.power)) as i32
    }
}

/// Visits the ids of the boxes of a band that meet, unless they are too crowded. Returns whether it did.
#[inline]
pub(super) fn each_pair(
    items: &[Item],
    corner: [i32; 2],
    is_wanted: impl Fn(&Item, &Item) -> bool,
    mut visit: impl FnMut(u32, u32),
) -> bool {
    let lefts = items.iter().map(|item| item.low[0].max(corner[0]));
    let (Some(first), Some(last)) = (lefts.clone().min(), lefts.max()) else { return true };
    let per_unit = ((items.len() as u64) << 32) / (u64::from(last.abs_diff(first)) + 1);
    let column =
        |x: i32| ((u64::from(x.clamp(first, last).abs_diff(first)) * per_unit) >> 32) as u32;
    let columns = Groups::new(items.len(), items.iter().map(|item| (column(item.low[0]), *item)));
    let (items, end) = (columns.items(), |item: &Item| columns.end(column(item.high[0]) as usize));
    let ends = Vec::from_iter(items.iter().map(end));
    let compared: usize = ends.iter().zip(1..).map(|(end, next)| end - next).sum();
    if compared > MOST_COMPARED * items.len() {
        return false;
    }

    // Gathered without branching: whether a box is near is too random to predict.
    let (mut pairs, mut count) = (vec![[0u32; 2]; 2 * items.len()], 0);
    for ((a, end), next) in items.iter().zip(ends).zip(1..) {
        for b in &items[next..end] {
            pairs[count] = [a.id, b.id];
            count += usize::from(a.meets(b, corner) & is_wanted(a, b));
        }
        if count >= items.len() || next == items.len() {
            let pairs = &pairs[..std::mem::take(&mut count)];
            pairs.iter().for_each(|&[a, b]| visit(a, b));
        }
    }
    true
}
