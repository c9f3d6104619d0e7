//! The deck's layer operators, on whole layers.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Boolean, Groups, Layer, LayerBuilder, Part, Placed, Point, Shape};

/// A result for each part of a layer, shared by the parts that have the same surroundings.
pub(crate) struct Shared<T> {
    pub results: Vec<T>,
    /// By part, an index into `results`.
    pub of_part: Vec<u32>,
}

impl Layer {
    /// Runs `work` once for each distinct arrangement of a part and its `neighbours`, which index `other`.
    /// It sees the part's shape at the origin, and the neighbours moved with it, in no particular order.
    pub fn per_surroundings<T: Send>(
        &self,
        other: &Self,
        neighbours: &Groups,
        work: impl Fn(&Shape, &[Placed]) -> T + Sync,
    ) -> Shared<T> {
        // A key is the part and then its neighbours.
        let mut known: FxHashMap<Vec<Part>, u32> = FxHashMap::default();
        let mut key = Vec::new();
        let mut classify = |(part, around): (&Part, &[u32])| {
            key.clear();
            key.push(Part { at: Point::ORIGIN, ..*part });
            key.extend(
                around
                    .iter()
                    .map(|&n| other.parts()[n as usize])
                    .map(|n| Part { at: n.at - part.at, ..n }),
            );
            key[1..].sort_unstable();
            let next = known.len() as u32;
            known
                .get(key.as_slice())
                .copied()
                .unwrap_or_else(|| *known.entry(key.clone()).or_insert(next))
        };
        let of_part = self.parts().iter().zip(neighbours.iter()).map(&mut classify).collect();
        let mut keys: Vec<(Vec<Part>, u32)> = known.into_iter().collect();
        keys.sort_unstable_by_key(|key| key.1);
        let results = keys.into_par_iter().map(|(key, _)| {
            let around: Vec<Placed> = key[1..].iter().map(|&part| other.place(part)).collect();
            work(self.place(key[0]).shape, &around)
        });
        Shared { results: results.collect(), of_part }
    }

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
        let results = self.shapes().par_iter().map(|shape| shape.sized(by)).collect();
        self.replaced(Shared {
            results,
            of_part: self.parts().iter().map(|part| part.shape).collect(),
        })
    }

    /// The features that share a point with `other`.
    pub fn interacting(&self, other: &Self) -> Self {
        let touching = self.neighbours_in(other, 0, |a, b| a.touches(b));
        self.features_where(true, |part| !touching[part].is_empty())
    }

    /// The features that share no area with `other`.
    pub fn outside(&self, other: &Self) -> Self {
        let overlapping = self.neighbours_in(other, 0, |a, b| a.overlaps(b));
        self.features_where(false, |part| !overlapping[part].is_empty())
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
    fn features_where(&self, wanted: bool, marked: impl Fn(usize) -> bool) -> Self {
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
        let mut builder = LayerBuilder::default();
        let mut intern =
            |shapes: Vec<Shape>| shapes.into_iter().map(|shape| builder.intern(shape)).collect();
        let interned: Vec<Vec<Part>> = shapes.results.into_iter().map(&mut intern).collect();
        for (part, result) in self.parts().iter().zip(shapes.of_part) {
            interned[result as usize].iter().for_each(|&new| builder.place(new, part.at));
        }
        builder.finish().without_piles()
    }

    fn both(first: &Self, second: &Self) -> Self {
        let mut builder = LayerBuilder::default();
        builder.add_layer(first);
        builder.add_layer(second);
        builder.finish().without_piles()
    }
}
