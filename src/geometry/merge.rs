//! Features: the parts of a layer that share a point, directly or through others.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::boolean::Operand;
use super::{Groups, Layer, LayerBuilder, Part, Point};

/// Which feature each part belongs to. Features are numbered in the order of their first parts.
#[derive(Clone, Debug)]
pub(crate) struct Features {
    pub of_part: Vec<u32>,
    pub count: usize,
}

impl Features {
    pub fn new(parts: usize, touching: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut joined = UnionFind::new(parts);
        touching.into_iter().for_each(|(a, b)| _ = joined.union(a, b));
        let (mut of_part, mut count) = (vec![u32::MAX; parts], 0);
        for part in 0..parts {
            let root = joined.find_mut(part as u32) as usize;
            if of_part[root] == u32::MAX {
                of_part[root] = count;
                count += 1;
            }
            of_part[part] = of_part[root];
        }
        Self { of_part, count: count as usize }
    }

    /// The parts of each feature.
    pub fn members(&self) -> Groups {
        Groups::new(self.count, self.of_part.iter().copied().zip(0..))
    }
}

impl Layer {
    pub fn features(&self) -> Features {
        if self.is_merged {
            return Features::new(self.len(), []);
        }
        let touch =
            |a: u32, b: u32| self.get(a as usize).touches(self.get(b as usize)).then_some((a, b));
        Features::new(self.len(), self.near_pairs(0, touch))
    }

    /// One part per feature.
    pub fn merged(&self) -> Self {
        self.united(self.features().members().iter())
    }

    /// These features, each given by its parts, merged and in order. One that repeats is merged once.
    pub fn united<'f>(&self, features: impl Iterator<Item = &'f [u32]>) -> Self {
        let mut clusters: FxHashMap<Vec<Part>, u32> = FxHashMap::default();
        let (mut builder, mut cluster) = (LayerBuilder::default(), Vec::new());
        let mut placements = Vec::new();
        for members in features {
            cluster.clear();
            cluster.extend(members.iter().map(|&part| self.parts()[part as usize]));
            cluster.sort_unstable();
            cluster.dedup();
            let origin = cluster[0].at;
            cluster.iter_mut().for_each(|part| part.at = part.at - origin);
            let next = clusters.len() as u32;
            let known = clusters.get(cluster.as_slice()).copied();
            placements.push((
                known.unwrap_or_else(|| *clusters.entry(cluster.clone()).or_insert(next)),
                origin,
            ));
        }
        let mut distinct: Vec<(u32, Vec<Part>)> =
            clusters.into_iter().map(|(parts, id)| (id, parts)).collect();
        distinct.sort_unstable_by_key(|cluster| cluster.0);
        let united: Vec<Vec<_>> = distinct
            .into_par_iter()
            .map(|(_, parts)| match parts[..] {
                [single] => vec![self.shapes()[single.shape as usize].clone()],
                _ => Operand::of(parts.iter().map(|&part| self.place(part)))
                    .merged()
                    .into_iter()
                    .map(Into::into)
                    .collect(),
            })
            .collect();
        let united: Vec<Vec<Part>> = united
            .into_iter()
            .map(|shapes| shapes.into_iter().map(|shape| builder.intern(shape)).collect())
            .collect();
        placements.into_iter().for_each(|(cluster, origin): (u32, Point)| {
            united[cluster as usize].iter().for_each(|&part| builder.place(part, origin));
        });
        let mut merged = builder.finish();
        merged.is_merged = true;
        merged
    }
}
