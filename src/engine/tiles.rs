//! Cuts a large cell into tiles: strips right across it, so that rows of cells stay whole.

use std::hash::BuildHasher;
use std::sync::OnceLock;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Artwork, Share};
use crate::db::{CellId, Label, Layout, LayoutError, Level, Slice, Slicer};
use crate::gds_layer::{GdsLayer, LayerSelector};
use crate::geometry::{Direction, Layer, Strip};
use crate::threads;

/// The shapes in the smallest tile. All that it needs fits in a core's cache.
const SMALLEST: u64 = 1 << 15;
/// Times the root of the cell's shapes, this gives a square chip's tile some six rows.
const PER_ROOT: u64 = 16;
/// With fewer tiles, a cell is run whole.
const FEWEST: u64 = 8;

#[derive(Clone, Copy, Default)]
pub(crate) struct Tiling<'a> {
    /// In a tile, if the user says.
    pub shapes: Option<u64>,
    pub share: Share<'a>,
    /// If no more will be asked of a graph than its first errors, how many. It changes no result.
    pub asked: Option<usize>,
}

/// Some layers of a cell that is large enough for tiles.
pub(crate) struct Tiler<'a> {
    slicer: Slicer<'a>,
    least: u64,
    is_given: bool,
    reach: i64,
    profiles: [OnceLock<Vec<Level>>; 2],
}

#[derive(Clone)]
pub(crate) struct Tiles(pub Vec<Strip>);

/// Which tiles hold the same shapes.
pub(crate) struct Repeats {
    /// By kind, its first tile.
    pub firsts: Vec<usize>,
    /// By tile.
    pub kinds: Vec<usize>,
}

impl<'a> Tiler<'a> {
    /// Borders go where few shapes come within `reach` of the next tile.
    pub fn new(
        tiling: Tiling,
        (layout, cell): (&'a Layout, CellId),
        layers: Vec<LayerSelector>,
        reach: i64,
    ) -> Option<Self> {
        let count = layout.cells[cell].count_on_any(&layers);
        let least = tiling.shapes.unwrap_or(SMALLEST.max(PER_ROOT * count.isqrt()));
        let is_given = tiling.shapes.is_some();
        (count / least >= if is_given { 2 } else { FEWEST }).then_some(())?;
        let slicer = Slicer::new(layout, cell, layers, least / 8)?;
        Some(Self { slicer, least, is_given, reach, profiles: Default::default() })
    }

    /// Rules out most cells at once.
    pub fn may_pay(tiling: Tiling, (layout, cell): (&Layout, CellId)) -> bool {
        let all = Vec::from_iter(layout.cells[cell].layers().map(LayerSelector::from));
        layout.cells[cell].count_on_any(&all) >= tiling.shapes.unwrap_or(SMALLEST * FEWEST)
    }

    pub fn origin(&self) -> (&'a Layout, CellId) {
        (self.slicer.layout, self.slicer.cell)
    }

    /// Whether the user set the size, so that tiles are wanted even where they do not pay.
    pub fn is_given(&self) -> bool {
        self.is_given
    }

    /// Tiles of about `times` the least size, if there would be enough of them.
    pub fn cut(&self, direction: Direction, times: u64) -> Option<Tiles> {
        let size = self.least * times;
        if times > 1 && (self.is_given || self.slicer.count() / size < FEWEST) {
            return None;
        }
        let (mut strips, mut last) = (Vec::new(), Strip::all(direction));
        let (mut rest, mut before) = (self.profile(direction), 0);
        // Of the levels that come soon after the size is reached, the best is likely at a rail.
        loop {
            // The count starts afresh with a block, so that each of its placements is cut alike.
            let mut ahead = rest.iter().take_while(|it| it.before <= before + size + size / 4);
            before =
                ahead.find(|it| it.begins_block && it.at > last.low).map_or(before, |it| it.before);
            rest = &rest[rest.partition_point(|it| it.before < before + size)..];
            let soon = rest.iter().enumerate();
            let soon = soon.take_while(|it| it.0 == 0 || it.1.before <= before + size + size / 4);
            let Some((_, level)) = soon.min_by_key(|it| -it.1.merit) else { break };
            strips.push(Strip { high: level.at, ..last });
            (last.low, before) = (level.at, level.before);
        }
        strips.push(last);
        (strips.len() > 1).then_some(Tiles(strips))
    }

    fn profile(&self, direction: Direction) -> &[Level] {
        let known = &self.profiles[usize::from(direction == Direction::Columns)];
        known.get().unwrap_or_else(|| {
            let profile = self.slicer.profile(direction, self.reach);
            known.get_or_init(|| profile)
        })
    }

    /// For work that learns much from each different shape, and would learn it again in every tile.
    /// Its tiles are small only if they repeat.
    pub fn cut_sparingly(&self, direction: Direction) -> Option<Tiles> {
        let small = self.cut(direction, 1)?;
        let pays = self.is_given || 4 * self.repeats(&small, [0; 2]).firsts.len() <= small.0.len();
        if pays { Some(small) } else { self.cut(direction, (16 * SMALLEST).div_ceil(self.least)) }
    }

    /// Tiles are alike if all is, to so far below and above them.
    pub fn repeats(&self, tiles: &Tiles, [below, above]: [i64; 2]) -> Repeats {
        let signature =
            |tile: usize| self.slicer.slice(tiles.0[tile].widened(below, above)).signature();
        // Most tiles that are like no other differ in their height or in how much they hold.
        let profile = self.profile(tiles.middle().direction);
        let before = |at| profile.get(profile.partition_point(|it| it.at < at)).map(|it| it.before);
        let size = |it: &Strip| Some((it.high - it.low, before(it.high)? - before(it.low)?));
        let sizes = Repeats::of(tiles.0.iter().map(size));
        let mut alike = vec![0; sizes.firsts.len()];
        sizes.kinds.iter().for_each(|&kind| alike[kind] += 1);
        let hashes = threads::each(tiles.0.len(), |tile| {
            (alike[sizes.kinds[tile]] > 1).then_some(())?;
            let hashes = signature(tile)?.into_iter().map(|it| FxBuildHasher.hash_one(it));
            Some(hashes.fold(0u64, |sum, hash| sum.wrapping_add(hash ^ hash >> 29)))
        });
        let mut known = FxHashMap::default();
        let likely = Vec::from_iter(
            hashes
                .into_iter()
                .enumerate()
                .map(|(tile, hash)| hash.map_or(tile, |hash| *known.entry(hash).or_insert(tile))),
        );
        let sorted = |tile: usize| {
            let mut elements = signature(tile)?;
            elements.sort_unstable();
            Some(elements)
        };
        let firsts = threads::each(likely.len(), |tile| match likely[tile] {
            first if first != tile && sorted(first) == sorted(tile) => first,
            _ => tile,
        });
        Repeats::of(firsts)
    }

    /// The parts that meet the strip, each whole.
    pub fn window(&self, strip: Strip) -> impl Artwork {
        Window { slicer: &self.slicer, slice: self.slicer.slice(strip) }
    }
}

impl Tiles {
    /// Half of the shapes lie on either side of it.
    pub fn middle(&self) -> Strip {
        self.0[self.0.len() / 2]
    }
}

impl Repeats {
    /// Tiles with equal keys are of one kind.
    pub fn of<K: Eq + std::hash::Hash>(keys: impl IntoIterator<Item = K>) -> Self {
        let (mut known, mut firsts) = (FxHashMap::default(), Vec::new());
        let kinds = keys.into_iter().enumerate().map(|(tile, key)| {
            *known.entry(key).or_insert_with(|| {
                firsts.push(tile);
                firsts.len() - 1
            })
        });
        let kinds = kinds.collect();
        Self { firsts, kinds }
    }

    /// The tiles, and how many of them are different.
    pub fn counts(&self) -> [usize; 2] {
        [self.kinds.len(), self.firsts.len()]
    }
}

struct Window<'s, 'a> {
    slicer: &'s Slicer<'a>,
    slice: Slice,
}

impl Artwork for Window<'_, '_> {
    fn shapes(&self, selector: LayerSelector) -> Result<Layer, LayoutError> {
        self.slicer.flatten(&self.slice, selector)
    }

    fn layers(&self) -> Vec<GdsLayer> {
        (self.slicer.layout, self.slicer.cell).layers()
    }

    fn labels(&self, layer: u16) -> Result<Vec<Label>, LayoutError> {
        (self.slicer.layout, self.slicer.cell).labels(layer)
    }
}
