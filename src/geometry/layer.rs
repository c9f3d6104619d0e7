use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{
    Batches, LazyIndex, Placed, Point, Rect, Shape, near_pairs_between, near_pairs_by_tile,
};

/// One of a layer's distinct shapes, with its lower left at `at`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Part {
    pub shape: u32,
    pub at: Point,
}

/// A flat layer: distinct shapes, and where each is placed. Unless it is merged, parts may overlap.
#[derive(Debug, Default)]
pub(crate) struct Layer {
    /// The bounds of each start at the origin. Some may be placed nowhere.
    shapes: Vec<Arc<Shape>>,
    parts: Vec<Part>,
    /// No two parts touch, so each is a feature.
    pub(super) is_merged: bool,
    index: LazyIndex,
}

impl Layer {
    /// Each shape's bounds must start at the origin.
    pub fn new(shapes: Vec<Arc<Shape>>, parts: Vec<Part>) -> Self {
        Self { shapes, parts, ..Self::default() }
    }

    pub fn from_shapes(shapes: impl IntoIterator<Item = Shape>) -> Self {
        let mut builder = LayerBuilder::default();
        shapes.into_iter().for_each(|shape| builder.add(shape));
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

    /// The parts for whose index `keep` holds.
    pub fn filtered(&self, keep: impl Fn(usize) -> bool) -> Self {
        let parts =
            (0..self.len()).filter(|&index| keep(index)).map(|index| self.parts[index]).collect();
        Self { is_merged: self.is_merged, ..Self::new(self.shapes.clone(), parts) }
    }

    /// The parts whose bounds touch the window, ascending. This takes an index, so to visit
    /// the neighbours of every part, prefer [`Self::near_pairs`].
    pub fn parts_in(&self, window: Rect) -> impl Iterator<Item = usize> + use<> {
        self.index.touching(self.len(), |part| self.get(part).bounds(), window).into_iter()
    }

    /// What `visit(a, b)` keeps of the parts `a < b` whose bounds come within `reach` along both axes.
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
        near_pairs_by_tile(self.len(), |part| self.get(part).bounds(), reach, visit)
    }

    /// The same for a part of this layer and a part of the other.
    pub fn near_pairs_with<T: Send>(
        &self,
        other: &Self,
        reach: i64,
        visit: impl Fn(u32, u32) -> Option<T> + Sync,
    ) -> Vec<T> {
        let (mine, theirs) = (|part| self.get(part).bounds(), |part| other.get(part).bounds());
        near_pairs_between((self.len(), mine), (other.len(), theirs), reach, visit)
    }
}

/// Collects a layer, storing equal shapes once.
#[derive(Default)]
pub(crate) struct LayerBuilder {
    layer: Layer,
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
        let shapes = &mut self.layer.shapes;
        let shape = *self.known.entry(shape).or_insert_with_key(|shape| {
            shapes.push(shape.clone());
            shapes.len() as u32 - 1
        });
        Part { shape, at }
    }

    /// Places an interned part, moved by `by`.
    #[inline]
    pub fn place(&mut self, part: Part, by: Point) {
        self.layer.parts.push(Part { at: part.at + by, ..part });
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
        self.layer.parts.reserve(parts);
    }

    pub fn finish(self) -> Layer {
        self.layer
    }
}
