//! All pairs of boxes that are near each other: the plane is halved until a tile holds few boxes,
//! and the tiles are swept in parallel. The order of the pairs depends on the boxes alone.

use rayon::prelude::*;

use super::box_tree::BoxTree;
use super::{Batches, Rect};

const TILE_BOXES: usize = 256;
/// A tile of more boxes, which no line halves, is not swept: long boxes may run both ways in it.
const SWEPT_BOXES: usize = 4 * TILE_BOXES;
const SAMPLES: usize = 33;
const PARALLEL_BOXES: usize = 4096;

/// A box with the reach added on its high sides, so that near boxes touch.
#[derive(Clone, Copy)]
struct Item {
    low: [i32; 2],
    high: [i32; 2],
    id: u32,
}

/// What `visit(a, b)` keeps of the pairs `a < b` whose boxes come within `reach` along both axes.
pub(crate) fn near_pairs<T: Send>(
    count: usize,
    bounds: impl Fn(usize) -> Rect + Sync,
    reach: i64,
    visit: impl Fn(u32, u32) -> Option<T> + Sync,
) -> Vec<T> {
    near_pairs_by_tile(count, bounds, reach, visit).into_vec()
}

pub(super) fn near_pairs_by_tile<T: Send>(
    count: usize,
    bounds: impl Fn(usize) -> Rect + Sync,
    reach: i64,
    visit: impl Fn(u32, u32) -> Option<T> + Sync,
) -> Batches<T> {
    Search { second: None, visit }.run(count, bounds, reach)
}

/// The same for pairs of one box from each of two lists, each given as its length and its boxes.
pub(crate) fn near_pairs_between<T: Send>(
    (first, first_bounds): (usize, impl Fn(usize) -> Rect + Sync),
    (second, second_bounds): (usize, impl Fn(usize) -> Rect + Sync),
    reach: i64,
    visit: impl Fn(u32, u32) -> Option<T> + Sync,
) -> Vec<T> {
    if first == 0 || second == 0 {
        return Vec::new();
    }
    let bounds = |id: usize| if id < first { first_bounds(id) } else { second_bounds(id - first) };
    let search = Search { second: Some(first as u32), visit: |a, b| visit(a, b - first as u32) };
    search.run(first + second, bounds, reach).into_vec()
}

struct Search<V> {
    /// With two lists, the id at which the second begins.
    second: Option<u32>,
    visit: V,
}

impl<T: Send, V: Fn(u32, u32) -> Option<T> + Sync> Search<V> {
    fn run(&self, count: usize, bounds: impl Fn(usize) -> Rect + Sync, reach: i64) -> Batches<T> {
        // Clamping keeps every overlap; it can only add pairs at the very rim of the plane.
        let narrow = |n: i64| n.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
        let item = |id: usize| {
            let rect = bounds(id);
            let high = [rect.right + reach, rect.top + reach].map(narrow);
            Item { low: [rect.left, rect.bottom].map(narrow), high, id: id as u32 }
        };
        if count <= TILE_BOXES {
            return Batches(vec![self.sweep((0..count).map(item).collect(), [i32::MIN; 2])]);
        }
        let items = (0..count).into_par_iter().with_min_len(PARALLEL_BOXES).map(item).collect();
        Batches(self.divide(items, [i32::MIN; 2]))
    }

    /// `corner` is the tile's lower left. A pair belongs to the tile that holds the lower left of its overlap.
    fn divide(&self, mut items: Vec<Item>, corner: [i32; 2]) -> Vec<Vec<T>> {
        if let Some(second) = self.second
            && items.iter().all(|item| (item.id < second) == (items[0].id < second))
        {
            return Vec::new();
        }
        let Some((axis, cut)) = choose_cut(&items, corner) else {
            let few = items.len() <= SWEPT_BOXES;
            return vec![if few {
                self.sweep(items, corner)
            } else {
                self.look_up(&items, corner)
            }];
        };
        let upper = split_off(&mut items, axis, cut);
        let mut upper_corner = corner;
        upper_corner[axis] = cut;
        let (mut tiles, more) = if items.len() > PARALLEL_BOXES {
            rayon::join(|| self.divide(items, corner), || self.divide(upper, upper_corner))
        } else {
            (self.divide(items, corner), self.divide(upper, upper_corner))
        };
        tiles.extend(more);
        tiles
    }

    fn look_up(&self, items: &[Item], corner: [i32; 2]) -> Vec<T> {
        let rect = |&Item { low, high, .. }: &Item| {
            Rect::new(low[0].into(), low[1].into(), high[0].into(), high[1].into())
        };
        let listed = items.iter().filter(|item| self.second.is_none_or(|second| item.id >= second));
        let listed: Vec<Item> = listed.copied().collect();
        let (tree, mut found) = (BoxTree::new(listed.iter().map(rect)), Vec::new());
        for a in items.iter().filter(|item| self.second.is_none_or(|second| item.id < second)) {
            tree.each_touching(rect(a), |index| {
                let b = listed[index];
                if a.id < b.id && (0..2).all(|axis| a.low[axis].max(b.low[axis]) >= corner[axis]) {
                    found.extend((self.visit)(a.id, b.id));
                }
            });
        }
        found
    }

    fn sweep(&self, mut items: Vec<Item>, mut corner: [i32; 2]) -> Vec<T> {
        if crowding(&items, 1) < crowding(&items, 0) {
            corner.reverse();
            for item in &mut items {
                item.low.reverse();
                item.high.reverse();
            }
        }
        items.sort_unstable_by_key(|item| item.low[0]);
        let owned_from = items.partition_point(|item| item.low[0] < corner[0]);
        let (mut found, mut near) = (Vec::new(), vec![0; items.len()]);
        for (index, a) in items.iter().enumerate() {
            // Gathered without branching: whether a box is near is too random to predict.
            let mut count = 0;
            for b in items[owned_from.max(index + 1)..].iter().take_while(|b| b.low[0] <= a.high[0])
            {
                let bottom = a.low[1].max(b.low[1]);
                near[count] = b.id;
                count += usize::from((bottom <= a.high[1].min(b.high[1])) & (bottom >= corner[1]));
            }
            for &b in &near[..count] {
                let (a, b) = (a.id.min(b), a.id.max(b));
                if self.second.is_none_or(|second| a < second && second <= b) {
                    found.extend((self.visit)(a, b));
                }
            }
        }
        found.shrink_to_fit();
        found
    }
}

/// Leaves the items that start below the cut, and returns those that reach it.
fn split_off(items: &mut Vec<Item>, axis: usize, cut: i32) -> Vec<Item> {
    let mut upper = Vec::with_capacity(items.len() * 5 / 8);
    items.retain(|item| {
        if item.high[axis] >= cut {
            upper.push(*item);
        }
        item.low[axis] < cut
    });
    if items.len() > PARALLEL_BOXES {
        items.shrink_to_fit();
    }
    upper
}

/// How many boxes a line across the axis meets, on average.
fn crowding(items: &[Item], axis: usize) -> f64 {
    let (mut low, mut high, mut total) = (i32::MAX, i32::MIN, 0);
    for item in items {
        (low, high) = (low.min(item.low[axis]), high.max(item.high[axis]));
        total += i64::from(item.high[axis]) - i64::from(item.low[axis]) + 1;
    }
    total as f64 / (f64::from(high) - f64::from(low) + 1.0)
}

/// A line that halves the items and crosses few, if they are many and there is one.
fn choose_cut(items: &[Item], corner: [i32; 2]) -> Option<(usize, i32)> {
    if items.len() <= TILE_BOXES {
        return None;
    }
    // Golden-ratio steps, since even ones fall into step with the rows of an array.
    let sample: [Item; SAMPLES] = std::array::from_fn(|i| {
        items[((i as f64 * 0.618_033_988_75).fract() * items.len() as f64) as usize]
    });
    let axes = if crowding(&sample, 1) < crowding(&sample, 0) { [1, 0] } else { [0, 1] };
    axes.into_iter().find_map(|axis| {
        let mut lows = sample.map(|item| item.low[axis]);
        lows.sort_unstable();
        let cut =
            lows[SAMPLES / 2..].iter().copied().find(|&cut| cut > corner[axis] && cut > lows[0])?;
        let (lower, upper) = items.iter().fold((0, 0), |(lower, upper), item| {
            (lower + usize::from(item.low[axis] < cut), upper + usize::from(item.high[axis] >= cut))
        });
        (2 * (lower + upper) <= 3 * items.len() && 20 * lower.max(upper) <= 19 * items.len())
            .then_some((axis, cut))
    })
}
