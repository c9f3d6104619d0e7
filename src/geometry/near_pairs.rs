//! All pairs of boxes that are near each other. The plane is halved into tiles, which are searched in
//! parallel: by bands where the boxes are evenly spread, and else halved until a sweep is short.
//! The order of the pairs depends on the boxes alone.

use rayon::prelude::*;

use super::bands::{self, Bands, Item};
use super::box_tree::BoxTree;
use super::{Batches, Rect};
use crate::threads;

/// The bands of so many boxes stay in the processor's cache.
const BANDED_BOXES: usize = 1 << 18;
const TILE_BOXES: usize = 256;
/// A tile of more boxes, which no line halves, is not swept: long boxes may run both ways in it.
const SWEPT_BOXES: usize = 4 * TILE_BOXES;
const SAMPLES: usize = 33;
const PARALLEL_BOXES: usize = 4096;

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
    Search { second: None, visit }.run(items(count, &bounds, reach))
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
    let first = first as u32;
    let visit = |a, b| visit(a, b - first);
    Search { second: Some(first), visit }
        .run(items(first as usize + second, &bounds, reach))
        .into_vec()
}

fn items(count: usize, bounds: &(dyn Fn(usize) -> Rect + Sync), reach: i64) -> Vec<Item> {
    // Clamping keeps every overlap; it can only add pairs at the very rim of the plane.
    let narrow = |n: i64| n.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
    let item = |id: usize| {
        let rect = bounds(id);
        let high = [rect.right + reach, rect.top + reach].map(narrow);
        Item { low: [rect.left, rect.bottom].map(narrow), high, id: id as u32 }
    };
    match count <= PARALLEL_BOXES {
        true => (0..count).map(item).collect(),
        false => (0..count).into_par_iter().with_min_len(PARALLEL_BOXES).map(item).collect(),
    }
}

struct Search<V> {
    /// With two lists, the id at which the second begins.
    second: Option<u32>,
    visit: V,
}

impl<T: Send, V: Fn(u32, u32) -> Option<T> + Sync> Search<V> {
    fn run(&self, items: Vec<Item>) -> Batches<T> {
        Batches(self.divide(items, [i32::MIN; 2], BANDED_BOXES))
    }

    fn is_wanted(&self, a: &Item, b: &Item) -> bool {
        self.second.is_none_or(|second| (a.id < second) != (b.id < second))
    }

    /// `corner` is the tile's lower left. A pair belongs to the tile that holds the lower left of its overlap.
    /// Bands are tried on up to `banded` boxes.
    fn divide(&self, mut items: Vec<Item>, corner: [i32; 2], banded: usize) -> Vec<Vec<T>> {
        if items.iter().all(|item| !self.is_wanted(item, &items[0])) {
            return Vec::new();
        }
        if (TILE_BOXES..banded).contains(&items.len()) {
            return self.by_bands(items, corner);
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
        let is_large = items.len() > PARALLEL_BOXES;
        let lower = || self.divide(items, corner, banded);
        let upper = || self.divide(upper, upper_corner, banded);
        let (mut tiles, more) =
            if is_large { rayon::join(lower, upper) } else { (lower(), upper()) };
        tiles.extend(more);
        tiles
    }

    fn by_bands(&self, items: Vec<Item>, [left, floor]: [i32; 2]) -> Vec<Vec<T>> {
        let (bands, is_large) = (Bands::new(&items, floor), items.len() > PARALLEL_BOXES);
        drop(items);
        let search = |band: usize| {
            let (items, corner) = (&bands.items[band], [left, bands.floor(band)]);
            let mut found = Vec::new();
            let visit = |a: u32, b: u32| found.extend((self.visit)(a.min(b), a.max(b)));
            match bands::each_pair(items, corner, |a, b| self.is_wanted(a, b), visit) {
                true => found,
                false => Batches(self.divide(items.to_vec(), corner, 0)).into_vec(),
            }
        };
        let count = bands.items.len();
        if is_large { threads::each(count, search) } else { (0..count).map(search).collect() }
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
                let b = &listed[index];
                if a.id < b.id && a.meets(b, corner) {
                    found.extend((self.visit)(a.id, b.id));
                }
            });
        }
        found
    }

    fn sweep(&self, mut items: Vec<Item>, corner: [i32; 2]) -> Vec<T> {
        let axis = usize::from(crowding(&items, 1) < crowding(&items, 0));
        items.sort_unstable_by_key(|item| item.low[axis]);
        let owned_from = items.partition_point(|item| item.low[axis] < corner[axis]);
        let (mut found, mut near) = (Vec::new(), vec![0; items.len()]);
        for (a, next) in items.iter().zip(1..) {
            let (mut count, first) = (0, owned_from.max(next));
            let others = items[first..].iter().take_while(|b| b.low[axis] <= a.high[axis]);
            for b in others {
                near[count] = b.id;
                count += usize::from(a.meets(b, corner) & self.is_wanted(a, b));
            }
            near[..count]
                .iter()
                .for_each(|&b| found.extend((self.visit)(a.id.min(b), a.id.max(b))));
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
