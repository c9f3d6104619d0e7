//! The pairs of parts that touch or conflict.

use crate::definitions::Spacing;
use crate::geometry::{Batches, Distance, Groups, Layer, Length, Point};
use crate::threads;

/// Two parts that touch or are nearer than the spacing. Nearer pairs sort first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Near {
    /// Orders pairs by distance. Touching and the top bit are exact; the rest only picks the gap to show.
    rank: u32,
    pub parts: [u32; 2],
}

impl Near {
    /// Two rectangles that share more than a corner.
    const JOINED: u32 = 0;
    const TOUCHING: u32 = 1;
    const FAR_ENOUGH: u32 = 1 << 31;

    fn new(parts: [u32; 2], distance: Distance, least: Length) -> Self {
        let rank = match distance.is_zero() {
            true => Self::TOUCHING,
            false => Self::rank(distance.approximate_square(), distance.is_below(least)),
        };
        Self { parts, rank }
    }

    /// From the gaps between a rectangle of each, if those are nearer than the limit.
    #[inline]
    fn of_rects(parts: [u32; 2], gaps: Point, limit: Length, least: Length) -> Option<Self> {
        let square = gaps.x.max(0).pow(2) + gaps.y.max(0).pow(2);
        let apart = Self::rank(square as f64, (square as u64) < least.least_square());
        let touching = if gaps == Point::ORIGIN { Self::TOUCHING } else { Self::JOINED };
        let rank = std::hint::select_unpredictable(square == 0, touching, apart);
        ((square as u64) < limit.least_square().max(1)).then_some(Self { parts, rank })
    }

    fn rank(square: f64, is_too_close: bool) -> u32 {
        let rough = (square as f32).to_bits().max(Self::TOUCHING + 1);
        if is_too_close { rough } else { rough | Self::FAR_ENOUGH }
    }

    pub fn touches(self) -> bool {
        self.rank <= Self::TOUCHING
    }

    /// Whether there may be a notch here, if the parts are of one feature.
    pub fn may_face(self) -> bool {
        self.rank != Self::JOINED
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
    /// The pairs that touch, conflict, or are nearer than `least`, some of them more than once.
    /// With line ends, the layer must be merged.
    pub fn near_parts(&self, layer: &Layer, least: Length) -> Batches<Near> {
        let (widest, test) = (self.widest(), self.test(layer, least));
        let of_rects = |parts, gaps| Near::of_rects(parts, gaps, widest, least);
        match self.tip() {
            Some(_) => layer.near_pairs_by_tile(widest.reach(), test),
            None => layer.contacts(widest.reach(), of_rects, &test),
        }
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
