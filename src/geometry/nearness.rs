//! How two placed shapes lie to each other. Every decision here is made in integers.

use std::cmp::Reverse;

use num_rational::Ratio;
use smallvec::SmallVec;

use super::{Distance, Edge, Length, Placed, Point, Rect};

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
        if let Some(cover) = self.shape.cover() {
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
        let (small, large) = self.simpler_first(other);
        if small.shape.is_small() && small.shape.is_rectilinear() && large.shape.is_rectilinear() {
            return small.rectilinear_gap(large, limit);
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

    /// The same in small integers, since a report asks for ten gaps for each error.
    fn rectilinear_gap(self, other: Placed, limit: Length) -> Option<Gap> {
        let (reach, mut theirs) = (limit.reach(), SmallVec::<[Rect; 32]>::new());
        other.each_edge_in(self.bounds().grown(reach), |_, edge| theirs.push(edge.bounds()));
        let around = theirs.iter().copied().reduce(Rect::hull)?.grown(reach);
        let mut best = (limit.least_square().max(1) - 1, i64::MAX, Rect::default());
        self.each_edge_in(around, |_, edge| {
            let own = edge.bounds();
            for &far in &theirs {
                let square = clamped_square(own, far, reach);
                if square <= best.0 {
                    let at = own.between(far);
                    best = best.min((square, -at.width() - at.height(), at));
                }
            }
        });
        let distance = Distance::from_square(best.0.into(), 1);
        (best.1 <= 0).then_some(Gap { distance, at: best.2 })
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
        let lanes = self.shape.lanes().zip(other.shape.lanes());
        if let Some(least) = lanes.and_then(|it| it.0.square(self.at - other.at, it.1, reach + 1)) {
            return least;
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
