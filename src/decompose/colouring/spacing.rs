//! Which shapes are too near to take their colours freely.

use rayon::prelude::*;

use super::line_ends::{EdgeRole, LineEnds};
use crate::deck::{Colouring, Exact, Span, Spanned};
use crate::engine::{PassError, Settings};
use crate::geometry::{Batches, Distance, Edge, Gap, Groups, Layer, Length, Placed};
use crate::threads;

#[derive(Clone, Copy)]
pub(crate) struct Spacing {
    /// By how many of the two edges are line ends.
    limits: [Spanned<Length>; 3],
    /// The greatest span of a line end.
    tip: Option<Length>,
}

/// A gap, and the limit that it is below.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NarrowGap {
    pub gap: Gap,
    pub limit: Length,
    pub span: Span,
}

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
                bucket.sort_unstable();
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
    pub fn of(settings: Settings, colouring: &Colouring) -> Result<Self, PassError> {
        let (space, tips) = colouring.process.conflict_space();
        let length =
            |given: Spanned<Exact>| settings.length(given).map(|it| Spanned::new(it, given.span));
        let [sides, to_side, to_tip] =
            tips.map_or([space; 3], |tips| [space, tips.to_side, tips.to_tip]);
        let tip = tips.map(|tips| settings.length(tips.length)).transpose()?;
        Ok(Self { limits: [length(sides)?, length(to_side)?, length(to_tip)?], tip })
    }

    pub fn tip(&self) -> Option<Length> {
        self.tip
    }

    /// The limit between two sides.
    pub fn plain(&self) -> Spanned<Length> {
        self.limits[0]
    }

    pub fn widest(&self) -> Length {
        self.limits[0].value.max(self.limits[1].value).max(self.limits[2].value)
    }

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
            let conflicts = self.tip.is_none()
                || distance.is_below(least)
                || self.narrowest_gap(first, second).is_some();
            conflicts.then(|| Near::new([a, b], distance, least))
        }
    }

    /// The narrowest gap that is below its limit.
    pub fn narrowest_gap(&self, a: Placed, b: Placed) -> Option<NarrowGap> {
        let mut found: Option<NarrowGap> = None;
        self.each_narrow_gap(a, b, |narrow| {
            found = found.filter(|found| found.gap.rank() <= narrow.gap.rank()).or(Some(narrow))
        });
        found
    }

    /// Visits each pair of edges that is nearer than its limit.
    pub fn each_narrow_gap(&self, a: Placed, b: Placed, mut visit: impl FnMut(NarrowGap)) {
        let reach = self.widest().reach();
        let (a, b) = if a.shape.points().len() > b.shape.points().len() { (b, a) } else { (a, b) };
        let mut line_ends = self.tip.map(|tip| [a, b].map(|it| LineEnds::new(it.shape, tip)));
        a.each_edge_in(b.bounds().grown(reach), |i, e| {
            b.each_edge_near(e, reach, |j, f| {
                let distance = e.distance_to(f);
                let limit = match &mut line_ends {
                    Some(ends) => self.limit_between(ends, (i, e), (j, f)),
                    None => self.plain(),
                };
                if distance.is_zero() || distance.is_below(*limit) {
                    let gap = Gap { distance, at: e.nearest_place(f) };
                    visit(NarrowGap { gap, limit: *limit, span: limit.span });
                }
            });
        });
    }

    fn limit_between(
        &self,
        [a, b]: &mut [LineEnds; 2],
        (i, e): (usize, Edge),
        (j, f): (usize, Edge),
    ) -> Spanned<Length> {
        let sees = |e: Edge, f: Edge| e.side_of(f.from) < 0 || e.side_of(f.to) < 0;
        let limit = if e.vector().dot(f.vector()) < 0 && sees(e, f) && sees(f, e) {
            // An edge that may be either keeps the greater limit.
            let roles = [a.role_towards(i, e, f), b.role_towards(j, f, e)];
            let [least, most] = [EdgeRole::End, EdgeRole::Either]
                .map(|from| roles.iter().filter(|&&role| role >= from).count());
            self.limits[least..=most].iter().max_by_key(|limit| limit.value)
        } else {
            // Edges that do not face each other break only what every pair must keep.
            self.limits.iter().min_by_key(|limit| limit.value)
        };
        *limit.unwrap_or(&self.limits[0])
    }
}
