//! The pairs of parts that touch or conflict.

use crate::definitions::Spacing;
use crate::geometry::{Batches, Distance, Groups, Layer, Length};
use crate::threads;

/// Two parts that touch or are nearer than the spacing. Nearer pairs sort first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Near {
    /// Orders pairs by distance. Zero and the top bit are exact; the rest only picks the gap to show.
    rank: u32,
    pub parts: [u32; 2],
}

impl Near {
    const FAR_ENOUGH: u32 = 1 << 31;

    #[inline]
    fn new(parts: [u32; 2], distance: Distance, least: Length) -> Self {
        let rough = (distance.approximate_square() as f32).to_bits().max(1);
        let rank = if distance.is_below(least) { rough } else { rough | Self::FAR_ENOUGH };
        Self { parts, rank: std::hint::select_unpredictable(distance.is_zero(), 0, rank) }
    }

    pub fn touches(self) -> bool {
        self.rank == 0
    }

    pub fn is_too_close(self) -> bool {
        self.rank < Self::FAR_ENOUGH
    }

    /// The nearest pair for each two different owners of parts, in the order of the owners. Between
    /// equals, the order of the parts decides, however their owners are numbered.
    pub fn nearest_between(pairs: &Batches<Self>, owner: &[u32]) -> Batches<Self> {
        /// Each stretch of the owners reads every pair, so more would gain little.
        const MOST_STRETCHES: usize = 4;
        const FEWEST_OWNERS: u32 = 1 << 12;
        let count = owner.iter().max().map_or(0, |&last| last + 1);
        let stretches = rayon::current_num_threads().min(MOST_STRETCHES) as u32;
        let span = count.div_ceil(stretches).max(FEWEST_OWNERS);
        let nearest = |stretch: usize| {
            let first = stretch as u32 * span;
            let keyed = pairs.iter().filter_map(|near| {
                let [a, b] = near.parts.map(|part| owner[part as usize]);
                let lower = a.min(b).wrapping_sub(first);
                (a != b && lower < span).then_some((lower, (a.max(b), *near)))
            });
            Self::nearest_in(&Groups::new(span.min(count - first) as usize, keyed), owner, count)
        };
        Batches(threads::each(count.div_ceil(span) as usize, nearest))
    }

    /// The pairs are grouped by their lower owner, and each comes with its higher one.
    fn nearest_in(groups: &Groups<(u32, Self)>, owner: &[u32], owners: u32) -> Vec<Self> {
        let (mut best, mut kept) = (vec![u128::MAX; owners as usize], Vec::new());
        let mut met = vec![0; groups.iter().map(<[_]>::len).max().unwrap_or(0)];
        for group in groups.iter() {
            let mut count = 0;
            for &(other, Self { rank, parts: [a, b] }) in group {
                let known = &mut best[other as usize];
                met[count] = other;
                count += usize::from(*known == u128::MAX);
                *known = (*known).min(u128::from(rank) << 64 | u128::from(a) << 32 | u128::from(b));
            }
            met[..count].sort_unstable();
            kept.extend(met[..count].iter().map(|&other| {
                let key = std::mem::replace(&mut best[other as usize], u128::MAX);
                let [rank, a, b] = [key >> 64, key >> 32, key].map(|it| it as u32);
                Self { rank, parts: if owner[a as usize] == other { [b, a] } else { [a, b] } }
            }));
        }
        kept
    }
}

impl Spacing {
    /// The pairs that touch, conflict, or are nearer than `least`. With line ends, the layer must be merged.
    pub fn near_parts(&self, layer: &Layer, least: Length) -> Batches<Near> {
        layer.near_pairs_by_tile(self.widest().reach(), self.test(layer, least))
    }

    /// The pairs of parts that some limit could bring into conflict.
    pub fn within_reach(&self, layer: &Layer) -> Vec<[u32; 2]> {
        let distance = layer.distances_below(self.widest());
        layer.near_pairs(self.widest().reach(), |a, b| distance(a, b).map(|_| [a, b]))
    }

    /// Tells whether two parts of the layer touch, conflict, or are nearer than `least`.
    pub fn test(&self, layer: &Layer, least: Length) -> impl Fn(u32, u32) -> Option<Near> + Sync {
        let distance = layer.distances_below(self.widest());
        #[inline(always)]
        move |a, b| {
            let distance = distance(a, b)?;
            let conflicts = self.tip().is_none()
                || distance.is_below(least)
                || self.narrowest_gap(layer.get(a as usize), layer.get(b as usize)).is_some();
            conflicts.then(|| Near::new([a, b], distance, least))
        }
    }
}
