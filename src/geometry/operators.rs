//! The deck's layer operators, on whole layers.

use super::arrangements::Shared;
use super::{Boolean, Groups, Layer, LayerBuilder, Placed, Shape};
use crate::threads;

impl Layer {
    /// For each part, the parts of `other` for which `related` holds, among those within `reach`.
    pub fn neighbours_in(
        &self,
        other: &Self,
        reach: i64,
        related: impl Fn(Placed, Placed) -> bool + Sync,
    ) -> Groups {
        let keep =
            |a: u32, b: u32| related(self.get(a as usize), other.get(b as usize)).then_some((a, b));
        Groups::new(self.len(), self.near_pairs_with(other, reach, keep).iter().copied())
    }

    pub fn combine(&self, operation: Boolean, other: &Self) -> Self {
        match operation {
            Boolean::Or => Self::both(self, other),
            Boolean::Xor => {
                Self::both(&self.combine(Boolean::Not, other), &other.combine(Boolean::Not, self))
            }
            _ if self.is_rectilinear() && other.is_rectilinear() => {
                self.replaced(self.clipped(operation, other))
            }
            // Cutting slanted edges part by part would round each cut, and could open cracks.
            _ => {
                let merged = self.merged();
                merged.replaced(merged.clipped(operation, &other.merged()))
            }
        }
    }

    /// Grown with square corners, or shrunk if `by` is negative.
    pub fn sized(&self, by: i64) -> Self {
        if !self.is_merged && (by < 0 || !self.is_rectilinear()) {
            return self.merged().sized(by);
        }
        self.mapped(|shape| shape.sized(by))
    }

    /// With each part replaced by what `work` makes of its shape.
    pub fn mapped(&self, work: impl Fn(&Shape) -> Vec<Shape> + Sync) -> Self {
        let results = self.per_shape(|_, shape| work(shape));
        self.replaced(Shared {
            results,
            of_part: self.parts().iter().map(|part| part.shape).collect(),
        })
    }

    /// A result for each distinct shape, in parallel; the default for a shape that is placed nowhere.
    pub fn per_shape<T: Default + Send>(&self, work: impl Fn(usize, &Shape) -> T + Sync) -> Vec<T> {
        let mut placed = vec![false; self.shapes().len()];
        self.parts().iter().for_each(|part| placed[part.shape as usize] = true);
        threads::each(placed.len(), |it| {
            if placed[it] { work(it, &self.shapes()[it]) } else { T::default() }
        })
    }

    /// The features that share a point with `other`, or if not `wanted` the rest.
    pub fn interacting(&self, other: &Self, wanted: bool) -> Self {
        let touching = self.neighbours_in(other, 0, |a, b| a.touches(b));
        self.features_where(wanted, |part| !touching[part].is_empty())
    }

    /// The features that share area with `other`, or if not `wanted` the rest.
    pub fn overlapping(&self, other: &Self, wanted: bool) -> Self {
        let overlapping = self.neighbours_in(other, 0, |a, b| a.overlaps(b));
        self.features_where(wanted, |part| !overlapping[part].is_empty())
    }

    /// The features that `other` covers.
    pub fn inside(&self, other: &Self) -> Self {
        let uncovered = |by: &Self| {
            let left = self.clipped(Boolean::Not, by);
            move |part: usize| !left.results[left.of_part[part] as usize].is_empty()
        };
        if self.is_rectilinear() && other.is_rectilinear() {
            return self.features_where(false, uncovered(other));
        }
        // Rounding leaves false crumbs, as merging moves slanted edges and not merging leaves cracks.
        // So a part is covered if any of three ways finds it so.
        let covering = self.neighbours_in(other, 0, |part, cover| {
            cover.bounds().covers(part.bounds()) && part.clipped(Boolean::Not, [cover]).is_empty()
        });
        let (by_parts, by_features) = (uncovered(other), uncovered(&other.merged()));
        self.features_where(false, |part| {
            covering[part].is_empty() && by_parts(part) && by_features(part)
        })
    }

    /// The features that have a marked part if `wanted`, and those that have none otherwise.
    pub fn features_where(&self, wanted: bool, marked: impl Fn(usize) -> bool) -> Self {
        let features = self.features();
        let mut has_mark = vec![false; features.count];
        for (part, &feature) in features.of_part.iter().enumerate() {
            has_mark[feature as usize] |= marked(part);
        }
        self.filtered(|part| has_mark[features.of_part[part] as usize] == wanted)
    }

    fn clipped(&self, operation: Boolean, other: &Self) -> Shared<Vec<Shape>> {
        let neighbours = self.neighbours_in(other, 0, |a, b| {
            a.bounds().overlaps(b.bounds())
                && (a.shape.is_rectilinear() && b.shape.is_rectilinear() || a.touches(b))
        });
        self.per_surroundings(other, &neighbours, |shape, around| {
            shape.placed().clipped(operation, around.iter().copied())
        })
    }

    /// With each part replaced by its shapes, which move as the part does.
    fn replaced(&self, shapes: Shared<Vec<Shape>>) -> Self {
        let places = shapes.of_part.into_iter().zip(self.parts().iter().map(|part| part.at));
        Self::stamped(shapes.results, places).without_piles()
    }

    fn both(first: &Self, second: &Self) -> Self {
        let mut builder = LayerBuilder::default();
        builder.add_layer(first);
        builder.add_layer(second);
        builder.finish().without_piles()
    }
}
