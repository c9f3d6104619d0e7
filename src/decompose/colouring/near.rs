//! The pairs of parts that touch or conflict.

use rayon::prelude::*;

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

    fn new(parts: [u32; 2], distance: Distance, least: Length) -> Self {
        let rough = (distance.approximate() as f32).to_bits().max(1);
        let rank = if distance.is_zero() {
            0
        } else if distance.is_below(least) {
            rough
        } else {
            rough | Self::FAR_ENOUGH
        };
        Self { parts, rank }
    }

    pub fn touches(self) -> bool {
        self.rank == 0
    }

    pub fn is_too_close(self) -> bool {
        self.rank < Self::FAR_ENOUGH
    }

    /// The nearest pair for each two different owners of parts, in the order of the owners.
    pub fn nearest_between(pairs: Batches<Self>, owner: &[u32]) -> Batches<Self> {
        const OWNERS_AT_ONCE: u32 = 1 << 13;
        let owners = |near: &Self| near.parts.map(|part| owner[part as usize]);
        let count = owner.iter().max().map_or(0, |&last| last + 1);
        let stretches = count.div_ceil(OWNERS_AT_ONCE) as usize;
        // Threads deal the pairs out by stretch of their lower owner, and then sort a stretch each.
        let deal = |mut hands: Vec<Vec<Self>>, batch: Vec<Self>| {
            for mut near in batch {
                let [a, b] = owners(&near);
                if a > b {
                    near.parts.reverse();
                }
                hands[(a.min(b) / OWNERS_AT_ONCE) as usize].extend((a != b).then_some(near));
            }
            hands
        };
        let batches = pairs.0.into_par_iter().with_min_len(64);
        let dealt: Vec<_> = batches.fold(|| vec![Vec::new(); stretches], deal).collect();
        let nearest = |stretch: usize| {
            let pairs = dealt.iter().flat_map(|hands| &hands[stretch]);
            let keyed = pairs.map(|near| (owners(near)[0] % OWNERS_AT_ONCE, *near));
            let (mut kept, mut bucket) = (Vec::new(), Vec::new());
            for group in Groups::new(count.min(OWNERS_AT_ONCE) as usize, keyed).iter() {
                bucket.extend(group.iter().map(|near| (owners(near)[1], *near)));
                // Between equals, the order of the parts decides, however their owners are numbered.
                bucket.sort_unstable_by_key(|&(owner, Self { rank, parts: [a, b] })| {
                    (owner, rank, a.min(b), a.max(b))
                });
                bucket.dedup_by_key(|pair| pair.0);
                kept.extend(bucket.drain(..).map(|(_, near)| near));
            }
            kept.shrink_to_fit();
            kept
        };
        Batches(threads::each(stretches, nearest))
    }
}

impl Spacing {
    /// The pairs that touch, conflict, or are nearer than `least`. With line ends, the layer must be merged.
    pub fn near_parts(&self, layer: &Layer, least: Length) -> Batches<Near> {
        layer.near_pairs_by_tile(self.widest().reach(), self.test(layer, least))
    }

    /// The pairs of parts that some limit could bring into conflict.
    pub fn within_reach(&self, layer: &Layer) -> Vec<[u32; 2]> {
        layer.near_pairs(self.widest().reach(), |a, b| {
            let [first, second] = [a, b].map(|part| layer.get(part as usize));
            first.distance_below(second, self.widest()).map(|_| [a, b])
        })
    }

    /// Tells whether two parts of the layer touch, conflict, or are nearer than `least`.
    pub fn test(&self, layer: &Layer, least: Length) -> impl Fn(u32, u32) -> Option<Near> + Sync {
        let widest = self.widest();
        move |a, b| {
            let (first, second) = (layer.get(a as usize), layer.get(b as usize));
            let distance = first.distance_below(second, widest)?;
            let conflicts = self.tip().is_none()
                || distance.is_below(least)
                || self.narrowest_gap(first, second).is_some();
            conflicts.then(|| Near::new([a, b], distance, least))
        }
    }
}
