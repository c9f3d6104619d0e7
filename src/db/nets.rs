//! Net extraction: which shapes conduct to which.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use crate::geometry::{Features, Layer, Point, Rect};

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
        stacks: impl Iterator<Item = [K; 3]> + Clone,
        others: impl IntoIterator<Item = K>,
        merged: impl Fn(K) -> Result<Arc<Layer>, E>,
    ) -> Result<Self, E> {
        let (mut layers, mut parts, mut joins) = (BTreeMap::new(), 0, Vec::new());
        for key in stacks.clone().flatten().chain(others) {
            if let Entry::Vacant(entry) = layers.entry(key) {
                parts += entry.insert((merged(key)?, parts)).0.len();
            }
        }
        for pair in stacks.flat_map(|[lower, cut, upper]| [[cut, lower], [cut, upper]]) {
            let [(cuts, first), (wires, second)] = pair.map(|key| &layers[&key]);
            joins.extend(cuts.near_pairs_with(wires, 0, |cut, wire| {
                let overlaps = cuts.get(cut as usize).overlaps(wires.get(wire as usize));
                overlaps.then_some((*first as u32 + cut, *second as u32 + wire))
            }));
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
