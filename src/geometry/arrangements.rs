//! Work that is done once for all parts that lie alike.

use rustc_hash::FxHashMap;

use super::{Groups, Layer, Part, Placed, Point, Shape};
use crate::threads;

/// A result for each part of a layer, shared by the parts that have the same surroundings.
pub(crate) struct Shared<T> {
    pub results: Vec<T>,
    /// By part, an index into `results`.
    pub of_part: Vec<u32>,
}

/// Numbers the distinct lists of parts, as they come.
#[derive(Default)]
pub(super) struct Arrangements(FxHashMap<Vec<Part>, u32>);

impl Arrangements {
    #[inline]
    pub fn number(&mut self, parts: &[Part]) -> u32 {
        let next = self.0.len() as u32;
        self.0.get(parts).copied().unwrap_or_else(|| *self.0.entry(parts.to_vec()).or_insert(next))
    }

    /// A result for each number, in parallel.
    pub fn map<T: Send>(self, work: &(dyn Fn(&[Part]) -> T + Sync)) -> Vec<T> {
        let mut lists = vec![Vec::new(); self.0.len()];
        self.0.into_iter().for_each(|(parts, number)| lists[number as usize] = parts);
        threads::map(&lists, |parts| work(parts))
    }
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
        let (mut known, mut key) = (Arrangements::default(), Vec::new());
        let classify = |(part, around): (&Part, &[u32])| {
            let around = around.iter().map(|&neighbour| &other.parts()[neighbour as usize]);
            key.clear();
            key.push(Part { at: Point::ORIGIN, ..*part });
            key.extend(around.map(|it| Part { at: it.at - part.at, ..*it }));
            key[1..].sort_unstable();
            known.number(&key)
        };
        let of_part = self.parts().iter().zip(neighbours.iter()).map(classify).collect();
        let results = known.map(&|key| {
            let around: Vec<Placed> = key[1..].iter().map(|&part| other.place(part)).collect();
            work(self.place(key[0]).shape, &around)
        });
        Shared { results, of_part }
    }
}
