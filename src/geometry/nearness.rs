//! How two placed shapes lie to each other. Every decision here is made in integers.

use std::cmp::Reverse;

use num_rational::Ratio;
use smallvec::SmallVec;

use super::lanes::{EXACT_BELOW, Lanes};
use super::{Distance, Edge, Features, Groups, Layer, Length, Placed, Point, Rect};
use crate::threads;

const FEW_RECT_PAIRS: usize = 48;

/// Where two shapes are nearest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap {
    pub distance: Distance,
    /// Spans the gap, and runs along it as far as it stays that narrow.
    pub at: Rect,
}

impl Gap {
    /// Narrower gaps come first, and of equals the longer.
    pub fn rank(self) -> impl Ord {
        (self.distance, Reverse(self.at.width() + self.at.height()), self.at)
    }
}

impl Layer {
    /// [`Placed::distance_below`] by part, for millions of pairs.
    pub fn distances_below(&self, limit: Length) -> impl Fn(u32, u32) -> Option<Distance> + Sync {
        /// Fewer shapes start no parallel work, so that a small boolean may run inside a lock.
        const PARALLEL_SHAPES: usize = 4096;
        let own = match self.shapes().len() > PARALLEL_SHAPES {
            true => threads::map(self.shapes(), |shape| shape.blocks()),
            false => self.shapes().iter().map(|shape| shape.blocks()).collect(),
        };
        // Side by side, they stay in the processor's cache.
        let blocks =
            own.iter().zip(0..).flat_map(|(own, shape)| own.iter().map(move |&it| (shape, it)));
        let blocks = Groups::new(own.len(), blocks);
        let least = limit.least_square().max(1);
        #[inline(always)]
        move |a, b| {
            let (a, b) = (self.parts()[a as usize], self.parts()[b as usize]);
            let lanes =
                Lanes::new([&blocks[a.shape as usize], &blocks[b.shape as usize]], a.at - b.at);
            match lanes.map(Lanes::square) {
                Some(square) if square < EXACT_BELOW || least <= square => {
                    (square < least).then_some(Distance::from_square(square.into(), 1))
                }
                _ => self.place(a).distance_below(self.place(b), limit),
            }
        }
    }

    pub fn features(&self) -> Features {
        if self.is_merged() {
            return Features::new(self.len(), []);
        }
        let touching = self.distances_below(Length::whole(0));
        Features::new(self.len(), self.near_pairs(0, |a, b| touching(a, b).map(|_| (a, b))))
    }
}

impl<'a> Placed<'a> {
    /// Whether the point is inside or on the outline.
    pub fn contains(self, point: Point) -> bool {
        let (spot, bounds) = (Rect::spanning(point, point), self.bounds());
        let mut found = false;
        if !bounds.contains(point) {
            return false;
        }
        if self.shape.is_rectilinear() {
            self.each_rect_in(spot, |_| found = true);
            return found;
        }
        self.each_edge_in(spot, |_, edge| found |= edge.side_of(point) == 0);
        found || self.covers_beside(point)
    }

    /// Whether the place just right of the point, and barely above it, is inside.
    pub(super) fn covers_beside(self, point: Point) -> bool {
        if self.shape.is_small() {
            return self.edges().map(|edge| edge.winding(point)).sum::<i32>() != 0;
        }
        // The first edge to the right tells. The ray starts short, as a comb has thousands beyond it.
        let (mut ray, mut first) = (Rect::spanning(point, point), None);
        while first.is_none() && ray.right < self.bounds().right {
            ray.right += 256 + 8 * ray.width();
            self.each_edge_in(ray, |_, edge| {
                let (rising, along) = (edge.winding(point), edge.vector());
                if rising != 0 && edge.winding(ray.high()) == 0 {
                    let per_rise = |n| Ratio::new_raw(n * i128::from(rising), along.y.abs().into());
                    let (distance, slope) = ((edge.from - point).cross(along), along.x.into());
                    let hit = (per_rise(distance), per_rise(slope), rising > 0);
                    first = Some(first.map_or(hit, |first| hit.min(first)));
                }
            });
        }
        first.is_some_and(|(_, _, rising)| rising)
    }

    /// The distance between the two, if it is zero or below the limit.
    #[inline]
    pub fn distance_below(self, other: Placed, limit: Length) -> Option<Distance> {
        let least = if self.shape.is_rectilinear() && other.shape.is_rectilinear() {
            Distance::from_square(self.rectilinear_square(other, limit.reach()).into(), 1)
        } else {
            self.outline_distance(other, limit.reach())?
        };
        (least.is_zero() || least.is_below(limit)).then_some(least)
    }

    /// Whether the two share a point.
    pub fn touches(self, other: Placed) -> bool {
        self.distance_below(other, Length::whole(0)).is_some()
    }

    /// Whether the shape shares a point with the rectangle, which may have no area.
    pub fn touches_rect(self, rect: Rect) -> bool {
        if let Some(cover) = self.shape.is_small().then(|| self.shape.rects()).flatten() {
            return cover.iter().fold(false, |any, own| any | own.moved(self.at).touches(rect));
        }
        let (corners, mut found) = (rect.corners(), self.contains(rect.low()));
        // An edge whose bounds touch the rectangle misses it only if all of it lies to one side.
        self.each_edge_in(rect, |_, edge| {
            found |= corners.map(|corner| edge.side_of(corner)).iter().sum::<i32>().abs() < 4
        });
        found
    }

    /// The narrowest gap between the outlines, if it is below the limit.
    pub fn gap_below(self, other: Placed, limit: Length) -> Option<Gap> {
        if let Some(square @ 1..EXACT_BELOW) = self.lanes(other).map(Lanes::square) {
            return (square < limit.least_square()).then(|| self.gap_of_square(other, square))?;
        }
        let mut best: Option<Gap> = None;
        self.each_edge_pair(other, limit.reach(), |a, b| {
            let distance = a.distance_to(b);
            if best.is_none_or(|best| distance <= best.distance) {
                let gap = Gap { distance, at: a.nearest_place(b) };
                best = best.filter(|&best| best.rank() <= gap.rank()).or(Some(gap));
            }
        });
        best.filter(|gap| gap.distance.is_zero() || gap.distance.is_below(limit))
    }

    /// The same, given the squared distance of two rectilinear shapes. A report asks for several for each error.
    fn gap_of_square(self, other: Placed, square: u64) -> Option<Gap> {
        let (distance, mut around, mut count) = (Distance::from_square(square.into(), 1), None, 0);
        self.each_rects_apart(other, square, |a, b| {
            if clamped_square(a, b, Length::MAX) == square {
                around =
                    Some(around.map_or(a.between(b), |around: Rect| around.hull(a.between(b))));
                count += 1;
            }
        });
        if count == 1 {
            return Some(Gap { distance, at: around? });
        }
        let (mut theirs, mut best) = (SmallVec::<[Rect; 16]>::new(), None);
        other.each_edge_in(around?, |_, edge| theirs.push(edge.bounds()));
        self.each_edge_in(around?, |_, edge| {
            for &far in theirs
                .iter()
                .filter(|&&far| clamped_square(edge.bounds(), far, Length::MAX) == square)
            {
                let at = edge.bounds().between(far);
                let rank = (-at.width() - at.height(), at);
                best = Some(best.map_or(rank, |best| rank.min(best)));
            }
        });
        Some(Gap { distance, at: best?.1 })
    }

    #[inline]
    fn lanes(self, other: Self) -> Option<Lanes<'a>> {
        Lanes::new([self.shape.blocks(), other.shape.blocks()], self.at - other.at)
    }

    /// Visits at least the pairs of rectangles of their [covers](super::Shape::cover) that share no more than
    /// a corner, and whose squared distance is at most this. False if they are too large for that.
    #[inline]
    pub fn each_rects_apart(
        self,
        other: Placed,
        most: u64,
        mut visit: impl FnMut(Rect, Rect),
    ) -> bool {
        let (Some(lanes), Some(mine), Some(theirs)) =
            (self.lanes(other), self.shape.cover(), other.shape.cover())
        else {
            return false;
        };
        lanes.each_apart(most, |[a, b]| {
            if let (Some(a), Some(b)) = (mine.get(a), theirs.get(b)) {
                visit(a.moved(self.at), b.moved(other.at));
            }
        });
        true
    }

    /// Visits at least the pairs of edges that come within `reach` along both axes; `self`'s is first.
    pub fn each_edge_pair(self, other: Placed, reach: i64, mut visit: impl FnMut(Edge, Edge)) {
        let swapped = self.shape.points().len() > other.shape.points().len();
        let (small, large) = if swapped { (other, self) } else { (self, other) };
        small.each_edge_in(large.bounds().grown(reach), |_, a| {
            large.each_edge_near(a, reach, |_, b| if swapped { visit(b, a) } else { visit(a, b) });
        });
    }

    pub(super) fn simpler_first(self, other: Self) -> (Self, Self) {
        if self.shape.points().len() > other.shape.points().len() {
            (other, self)
        } else {
            (self, other)
        }
    }

    /// As for edges, but in either order.
    #[inline]
    pub(super) fn each_rect_pair(
        self,
        other: Placed,
        reach: i64,
        mut visit: impl FnMut(Rect, Rect),
    ) {
        let (small, large) = self.simpler_first(other);
        small.each_rect_in(large.bounds().grown(reach), |a| {
            large.each_rect_in(a.grown(reach), |b| visit(a, b))
        });
    }

    /// The squared distance, which is exact if the two come within `reach` along both axes,
    /// and otherwise at least the square of `reach + 1`.
    #[inline]
    fn rectilinear_square(self, other: Placed, reach: i64) -> u64 {
        let square = |a: Rect, b: Rect| clamped_square(a, b, reach);
        if self.shape.is_rectangle() && other.shape.is_rectangle() {
            return square(self.bounds(), other.bounds());
        }
        match self.lanes(other).map(Lanes::square) {
            Some(least) if least < EXACT_BELOW || (reach + 1).pow(2) as u64 <= least => {
                return least;
            }
            _ => {}
        }
        let mut least = u64::MAX;
        match (self.shape.rects(), other.shape.rects()) {
            // For a few rectangles, trying all pairs beats the branches that would pick some out.
            (Some(mine), Some(theirs)) if mine.len() * theirs.len() <= FEW_RECT_PAIRS => {
                for a in mine.iter().map(|rect| rect.moved(self.at - other.at)) {
                    least = theirs.iter().fold(least, |least, &b| least.min(square(a, b)));
                }
            }
            _ => self.each_rect_pair(other, reach, |a, b| least = least.min(square(a, b))),
        }
        least
    }

    fn outline_distance(self, other: Placed, reach: i64) -> Option<Distance> {
        let holds =
            |outer: Placed, inner: Placed| outer.contains(inner.shape.points()[0] + inner.at);
        if holds(self, other) || holds(other, self) {
            return Some(Distance::ZERO);
        }
        let mut least: Option<Distance> = None;
        self.each_edge_pair(other, reach, |a, b| {
            let distance = a.distance_to(b);
            least = Some(least.map_or(distance, |least| least.min(distance)));
        });
        least
    }
}

#[inline]
fn clamped_square(a: Rect, b: Rect, reach: i64) -> u64 {
    let gaps = a.gaps(b);
    (gaps.x.min(reach + 1).pow(2) + gaps.y.min(reach + 1).pow(2)) as u64
}
