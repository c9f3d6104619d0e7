use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::convex::Convex;
use super::near_pairs::near_pairs_by_tile;
use super::rect_index::Found;
use super::sparse::SparseIndex;
use super::{Batches, LazyIndex, Placed, Point, Rect, Shape, near_pairs_between};
use crate::threads;

/// The parts that one thread looks up in a [`SparseIndex`] at a time.
const LOOKUPS: usize = 1 << 10;

/// One of a layer's distinct shapes, with its lower left at `at`.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct Part {
    pub shape: u32,
    pub at: Point,
}

/// A flat layer: distinct shapes, and where each is placed. Unless it is merged, parts may overlap.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Layer {
    /// The bounds of each start at the origin. Some may be placed nowhere.
    shapes: Arc<Vec<Arc<Shape>>>,
    parts: Vec<Part>,
    /// No two parts touch, so each is a feature.
    pub(super) is_merged: bool,
    #[serde(skip)]
    sparse: OnceLock<Option<Box<SparseIndex>>>,
    /// Of the parts that are searched by their boxes.
    #[serde(skip)]
    index: LazyIndex,
}

impl Layer {
    /// Each shape's bounds must start at the origin.
    pub fn new(shapes: Vec<Arc<Shape>>, parts: Vec<Part>) -> Self {
        Self::sharing(shapes.into(), parts)
    }

    fn sharing(shapes: Arc<Vec<Arc<Shape>>>, parts: Vec<Part>) -> Self {
        let (sparse, index) = Default::default();
        Self { shapes, parts, is_merged: false, sparse, index }
    }

    /// Other parts of the same shapes.
    pub(super) fn with_parts(&self, parts: Vec<Part>) -> Self {
        Self::sharing(self.shapes.clone(), parts)
    }

    pub fn from_shapes(shapes: impl IntoIterator<Item = Shape>) -> Self {
        let mut builder = LayerBuilder::default();
        shapes.into_iter().for_each(|shape| builder.add(shape));
        builder.finish()
    }

    /// For each `(n, at)`, the shapes of the nth stamp, moved by `at`.
    pub(super) fn stamped(
        stamps: Vec<Vec<impl Into<Arc<Shape>>>>,
        places: impl IntoIterator<Item = (u32, Point)>,
    ) -> Self {
        let mut builder = LayerBuilder::default();
        let intern = |shapes: Vec<_>| shapes.into_iter().map(|it| builder.intern(it)).collect();
        let stamps: Vec<Vec<Part>> = stamps.into_iter().map(intern).collect();
        for (stamp, at) in places {
            stamps[stamp as usize].iter().for_each(|&part| builder.place(part, at));
        }
        builder.finish()
    }

    pub fn shapes(&self) -> &[Arc<Shape>] {
        &self.shapes
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub fn is_merged(&self) -> bool {
        self.is_merged
    }

    pub fn is_rectilinear(&self) -> bool {
        self.shapes.iter().all(|shape| shape.is_rectilinear())
    }

    #[inline]
    pub fn place(&self, part: Part) -> Placed<'_> {
        self.shapes[part.shape as usize].at(part.at)
    }

    #[inline]
    pub fn get(&self, part: usize) -> Placed<'_> {
        self.place(self.parts[part])
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Placed<'_>> + Clone {
        self.parts.iter().map(|&part| self.place(part))
    }

    pub fn bounds(&self) -> Option<Rect> {
        self.iter().map(Placed::bounds).reduce(Rect::hull)
    }

    /// The same parts, each once, from the bottom up and then from the left. How they were gathered
    /// leaves no trace: shapes are numbered as they are met.
    pub fn sorted(self) -> Self {
        let Self { shapes, mut parts, .. } = self;
        sort_by_place(&mut parts);
        for pile in parts.chunk_by_mut(|a, b| a.at == b.at).filter(|pile| pile.len() > 1) {
            pile.sort_unstable_by(|a, b| match a.shape == b.shape {
                true => Ordering::Equal,
                false => {
                    shapes[a.shape as usize].contours().cmp(shapes[b.shape as usize].contours())
                }
            });
        }
        parts.dedup();
        let (mut numbers, mut met) = (vec![None; shapes.len()], Vec::new());
        let mut shapes = Vec::from_iter(Arc::unwrap_or_clone(shapes).into_iter().map(Some));
        for part in &mut parts {
            part.shape = *numbers[part.shape as usize].get_or_insert_with(|| {
                met.extend(shapes[part.shape as usize].take());
                met.len() as u32 - 1
            });
        }
        Self::new(met, parts)
    }

    /// The parts for whose index `keep` holds.
    pub fn filtered(&self, keep: impl Fn(usize) -> bool) -> Self {
        let parts =
            (0..self.len()).filter(|&index| keep(index)).map(|index| self.parts[index]).collect();
        Self { is_merged: self.is_merged, ..self.with_parts(parts) }
    }

    /// The parts for whose bounds `keep` holds.
    pub fn retained(mut self, mut keep: impl FnMut(Rect) -> bool) -> Self {
        let bounds = Vec::from_iter(self.shapes.iter().map(|shape| shape.bounds()));
        self.parts.retain(|part| keep(bounds[part.shape as usize].moved(part.at)));
        Self { is_merged: self.is_merged, ..Self::sharing(self.shapes, self.parts) }
    }

    pub fn moved(&self, by: Point) -> Self {
        let parts = self.parts.iter().map(|&part| Part { at: part.at + by, ..part }).collect();
        Self { is_merged: self.is_merged, ..self.with_parts(parts) }
    }

    fn sparse(&self) -> Option<&SparseIndex> {
        let index = || match self.shapes.iter().any(|shape| shape.is_sparse()) {
            true => SparseIndex::new(self.iter()).map(Box::new),
            false => None,
        };
        self.sparse.get_or_init(index).as_deref()
    }

    /// How many parts are searched by their boxes, and which is the nth.
    fn boxed(&self) -> (usize, impl Fn(usize) -> u32 + Copy + Sync) {
        let listed = self.sparse().map(|sparse| &sparse.others);
        (listed.map_or(self.len(), Vec::len), move |n| listed.map_or(n as u32, |listed| listed[n]))
    }

    fn bounds_of(&self, part: u32) -> Rect {
        self.get(part as usize).bounds()
    }

    /// Ascending, the parts that touch the window, and perhaps others whose bounds do. This takes
    /// an index, so to visit the neighbours of every part, prefer [`Self::near_pairs`].
    pub fn parts_in(&self, window: Rect) -> impl Iterator<Item = usize> + use<> {
        self.parts_at(window, || [window.into()])
    }

    /// The same for a shape, which may be far smaller than its bounds.
    pub fn parts_touching(&self, shape: Placed) -> impl Iterator<Item = usize> + use<> {
        self.parts_at(shape.bounds(), || shape.convex_pieces())
    }

    fn parts_at<P: AsRef<[Convex]>>(
        &self,
        bounds: Rect,
        pieces: impl Fn() -> P,
    ) -> <Found as IntoIterator>::IntoIter {
        let (count, nth) = self.boxed();
        let mut found = self.index.touching(count, |n| self.bounds_of(nth(n)), bounds);
        if let Some(sparse) = self.sparse() {
            let boxed = found.into_iter().map(nth);
            found = boxed.chain(sparse.near(pieces().as_ref(), 0)).map(|it| it as usize).collect();
            found.sort_unstable();
        }
        found.into_iter()
    }

    /// What `visit(a, b)` keeps of the parts `a < b` that come within `reach` along both axes, one
    /// inside the other included. It may see a few others.
    pub fn near_pairs<T: Send>(
        &self,
        reach: i64,
        visit: impl Fn(u32, u32) -> Option<T> + Sync,
    ) -> Vec<T> {
        self.near_pairs_by_tile(reach, visit).into_vec()
    }

    pub fn near_pairs_by_tile<T: Send>(
        &self,
        reach: i64,
        visit: impl Fn(u32, u32) -> Option<T> + Sync,
    ) -> Batches<T> {
        let (count, nth) = self.boxed();
        let boxed = |a: u32, b: u32| visit(nth(a as usize), nth(b as usize));
        let mut found = near_pairs_by_tile(count, |n| self.bounds_of(nth(n)), reach, boxed);
        if let Some(sparse) = self.sparse() {
            found.0.extend(self.look_up(self, (self.len(), |n| n as u32), reach, |a, b| {
                (a < b || sparse.pieces_of(a).is_empty()).then(|| visit(a.min(b), a.max(b)))?
            }));
        }
        found
    }

    /// The same for a part of this layer and a part of the other.
    pub fn near_pairs_with<T: Send>(
        &self,
        other: &Self,
        reach: i64,
        visit: impl Fn(u32, u32) -> Option<T> + Sync,
    ) -> Vec<T> {
        let ((count, nth), (other_count, other_nth)) = (self.boxed(), other.boxed());
        let mut found = near_pairs_between(
            (count, |n| self.bounds_of(nth(n))),
            (other_count, |n| other.bounds_of(other_nth(n))),
            reach,
            |a, b| visit(nth(a as usize), other_nth(b as usize)),
        );
        let theirs = self.look_up(other, (self.len(), |n| n as u32), reach, &visit);
        let mine = other.look_up(self, (other_count, other_nth), reach, |b, a| visit(a, b));
        found.extend(theirs.into_iter().chain(mine).flatten());
        found
    }

    /// Pairs some of this layer's parts with those near them in the other's sparse index.
    fn look_up<T: Send>(
        &self,
        other: &Self,
        (count, nth): (usize, impl Fn(usize) -> u32 + Sync),
        reach: i64,
        visit: impl Fn(u32, u32) -> Option<T> + Sync,
    ) -> Vec<Vec<T>> {
        let Some(theirs) = other.sparse() else { return Vec::new() };
        let visit = &visit;
        let pairs = |a: u32| {
            let bounds = [self.bounds_of(a).into()];
            let pieces = self.sparse().map(|own| own.pieces_of(a)).filter(|it| !it.is_empty());
            // The square corner of a slanted edge's zone lies up to the root of 2 further along an axis.
            let near = theirs.near(pieces.unwrap_or(&bounds), reach + (reach + 1) / 2);
            near.into_iter().filter_map(move |b| visit(a, b))
        };
        let batch = |first| (first..count.min(first + LOOKUPS)).map(&nth).flat_map(pairs).collect();
        threads::each(count.div_ceil(LOOKUPS), |index| batch(index * LOOKUPS))
    }
}

fn sort_by_place(parts: &mut [Part]) {
    /// Rayon's sort is the slower on each thread.
    const PARALLEL_PARTS: usize = 1 << 17;
    // One number compares without a branch, which sorts twice as fast as a pair.
    let key = |it: &Part| (i128::from(it.at.y) << 64) + i128::from(it.at.x);
    match parts.len() < PARALLEL_PARTS || rayon::current_num_threads() == 1 {
        true => parts.sort_unstable_by_key(key),
        false => parts.par_sort_unstable_by_key(key),
    }
}

/// Collects a layer, storing equal shapes once.
#[derive(Default)]
pub(crate) struct LayerBuilder {
    shapes: Vec<Arc<Shape>>,
    parts: Vec<Part>,
    known: FxHashMap<Arc<Shape>, u32>,
}

impl LayerBuilder {
    /// The part that would put the shape where it is. It is not yet placed.
    pub fn intern(&mut self, shape: impl Into<Arc<Shape>>) -> Part {
        let mut shape = shape.into();
        let at = shape.bounds().low();
        if at != Point::ORIGIN {
            shape = Arc::new(shape.moved(-at));
        }
        let shapes = &mut self.shapes;
        let shape = *self.known.entry(shape).or_insert_with_key(|shape| {
            shapes.push(shape.clone());
            shapes.len() as u32 - 1
        });
        Part { shape, at }
    }

    pub fn intern_copy(&mut self, shape: &Shape) -> Part {
        let at = shape.bounds().low();
        Part { at, ..self.intern(shape.moved(-at)) }
    }

    /// Places an interned part, moved by `by`.
    #[inline]
    pub fn place(&mut self, part: Part, by: Point) {
        self.parts.push(Part { at: part.at + by, ..part });
    }

    pub fn add(&mut self, shape: Shape) {
        let part = self.intern(shape);
        self.place(part, Point::ORIGIN);
    }

    /// By the layer's own numbers for its shapes.
    pub fn intern_all(&mut self, layer: &Layer) -> Vec<Part> {
        layer.shapes.iter().map(|shape| self.intern(shape.clone())).collect()
    }

    pub fn add_layer(&mut self, layer: &Layer) {
        let interned = self.intern_all(layer);
        layer.parts.iter().for_each(|part| self.place(interned[part.shape as usize], part.at));
    }

    pub fn reserve(&mut self, parts: usize) {
        self.parts.reserve(parts);
    }

    pub fn finish(self) -> Layer {
        Layer::new(self.shapes, self.parts)
    }
}
