//! Net extraction: which shapes conduct to which.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::geometry::{Features, Layer, Point, Rect};

/// The parts of two layers that share area.
pub(crate) type Overlaps = Arc<[(u32, u32)]>;

pub(crate) fn overlaps([one, other]: [&Layer; 2]) -> Overlaps {
    let overlap =
        |a: u32, b: u32| one.get(a as usize).overlaps(other.get(b as usize)).then_some((a, b));
    one.near_pairs_with(other, 0, overlap).into()
}

/// The nets of some merged layers, which the caller names by keys of its own.
pub(crate) struct Nets<K> {
    /// Each layer, and where its parts begin in `nets`.
    layers: BTreeMap<K, (Arc<Layer>, usize)>,
    nets: Features,
}

impl<K: Copy + Ord> Nets<K> {
    /// In each stack the cut in the middle joins what it overlaps on the other two layers.
    /// `others` are further layers to number.
    pub fn extract<E>(
        stacks: impl Iterator<Item = [K; 3]>,
        others: impl IntoIterator<Item = K>,
        merged: impl Fn(K) -> Result<Arc<Layer>, E>,
    ) -> Result<Self, E> {
        let pairs = stacks.flat_map(|[lower, cut, upper]| [[cut, lower], [cut, upper]]);
        Self::of_pairs(pairs.collect(), others, merged, |_, layers| overlaps(layers))
    }

    /// The layers of each pair conduct where `joined` says that they overlap.
    pub fn of_pairs<E>(
        pairs: BTreeSet<[K; 2]>,
        others: impl IntoIterator<Item = K>,
        merged: impl Fn(K) -> Result<Arc<Layer>, E>,
        joined: impl Fn([K; 2], [&Layer; 2]) -> Overlaps,
    ) -> Result<Self, E> {
        let (mut layers, mut parts, mut joins) = (BTreeMap::new(), 0, Vec::new());
        for key in pairs.iter().flatten().copied().chain(others) {
            if let Entry::Vacant(entry) = layers.entry(key) {
                parts += entry.insert((merged(key)?, parts)).0.len();
            }
        }
        for pair in pairs {
            let [(one, first), (other, second)] = pair.map(|key| &layers[&key]);
            let found = joined(pair, [one, other]);
            joins.extend(found.iter().map(|(a, b)| (*first as u32 + a, *second as u32 + b)));
        }
        Ok(Self { layers, nets: Features::new(parts, joins) })
    }

    pub fn count(&self) -> usize {
        self.nets.count
    }

    /// By part of a layer, its net.
    pub fn on(&self, key: K) -> &[u32] {
        let (layer, first) = &self.layers[&key];
        &self.nets.of_part[*first..][..layer.len()]
    }

    pub fn layers(&self) -> impl Iterator<Item = (K, &Layer, &[u32])> {
        self.layers.iter().map(|(&key, (layer, _))| (key, &**layer, self.on(key)))
    }
}

/// The part that a label at this point names.
pub(crate) fn part_at(layer: &Layer, at: Point) -> Option<usize> {
    layer.parts_in(Rect::spanning(at, at)).find(|&part| layer.get(part).contains(at))
}
