//! The parts of two edges that are too near each other, and whether another edge hides them.

use super::hits::Hit;
use super::kernel::{Frame, Gauge};
use crate::deck::Metric;
use crate::geometry::{Edge, Placed, Point, Rect};

/// Its ends are rounded to whole units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Marker {
    pub parts: [Edge; 2],
    /// The distance between the parts, for display.
    pub measured: f64,
}

impl Marker {
    /// For two edges that the kernel has found too near.
    pub fn slanted(gauge: Gauge, a: Edge, b: Edge) -> Self {
        let (first, one_way) = near_part(gauge, Frame::of(b), a);
        let (second, other_way) = near_part(gauge, Frame::of(a), b);
        Self { parts: [first, second], measured: one_way.min(other_way) }
    }

    pub fn bounds(&self) -> Rect {
        self.parts[0].bounds().hull(self.parts[1].bounds())
    }

    pub fn hit(&self) -> Hit {
        Hit::measured(self.bounds(), self.measured)
    }

    /// Whether one of the shape's edges that `may_hide`, given its index, hides the marker.
    #[inline]
    pub fn is_hidden_by(&self, shape: Placed, may_hide: impl Fn(usize, Edge) -> bool) -> bool {
        let mut hidden = false;
        shape.each_edge_in(self.bounds(), |index, edge| {
            hidden = hidden || self.is_cut_by(edge) && may_hide(index, edge);
        });
        hidden
    }

    /// Whether the edge meets both of the lines that join the ends of the parts.
    pub fn is_cut_by(&self, edge: Edge) -> bool {
        let [a, b] = self.parts;
        let sides = [Edge::new(a.from, b.to), Edge::new(b.from, a.to)];
        if !sides.iter().all(|&side| meet(side, edge)) {
            return false;
        }
        // Where the two lines come together, an edge that only comes up to that point hides nothing.
        meeting_point(sides[0], edge) != meeting_point(sides[1], edge)
            || sides[0].side_of(edge.from) != 0 && sides[1].side_of(edge.to) != 0
    }
}

/// Where two segments that meet do so, rounded.
fn meeting_point(side: Edge, edge: Edge) -> Point {
    let whole = side.vector().cross(edge.vector());
    if whole == 0 {
        let shared = side.bounds().between(edge.bounds());
        let ends = [side.from, side.to, edge.from];
        return ends.into_iter().find(|&end| shared.contains(end)).unwrap_or(edge.to);
    }
    let part = (edge.from - side.from).cross(edge.vector());
    let scaled = |n: i64| {
        (2 * i128::from(n) * part * whole.signum() + whole.abs()).div_euclid(2 * whole.abs()) as i64
    };
    side.from + Point::new(scaled(side.vector().x), scaled(side.vector().y))
}

/// Whether two segments share a point. Either may be a single point.
fn meet(a: Edge, b: Edge) -> bool {
    a.bounds().touches(b.bounds())
        && a.side_of(b.from) * a.side_of(b.to) <= 0
        && b.side_of(a.from) * b.side_of(a.to) <= 0
}

/// A stretch of an edge, from 0 at its start to 1 at its end. Empty when reversed.
type Stretch = [f64; 2];

/// The part of `edge` that is in the zone, and the least distance at the part's ends.
fn near_part(gauge: Gauge, zone: Frame, edge: Edge) -> (Edge, f64) {
    let (limit, length) = (gauge.limit.approximate(), zone.length());
    let ([u0, v0], [u1, v1]) = (zone.approximate(edge.from), zone.approximate(edge.to));
    let overhang = if gauge.metric == Metric::Square { limit } else { 0.0 };
    let mut stretch =
        common(between(u0, u1, -overhang, length + overhang), between(v0, v1, 0.0, limit));
    if gauge.metric == Metric::Euclidean {
        let discs =
            [0.0, length].map(|centre| in_disc([u0 - centre, v0], [u1 - u0, v1 - v0], limit));
        let pieces = discs.into_iter().chain([stretch]).filter(|[low, high]| low <= high);
        let hull = pieces.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        stretch = common(hull.unwrap_or(stretch), between(v0, v1, 0.0, f64::INFINITY));
    }
    let stretch = stretch.map(|t| t.clamp(0.0, 1.0));
    let [from, to] = stretch.map(|t| {
        let scaled = |n: i64| (n as f64 * t).round() as i64;
        edge.from + Point::new(scaled(edge.vector().x), scaled(edge.vector().y))
    });
    let [near, far] = stretch.map(|t| {
        let (u, v) = (u0 + t * (u1 - u0), (v0 + t * (v1 - v0)).max(0.0));
        let past = (-u).max(u - length).max(0.0);
        if gauge.metric == Metric::Euclidean { (past * past + v * v).sqrt() } else { past.max(v) }
    });
    (Edge::new(from, to), near.min(far))
}

fn common(a: Stretch, b: Stretch) -> Stretch {
    [a[0].max(b[0]), a[1].min(b[1])]
}

/// Where a coordinate that runs from `start` to `end` lies between `low` and `high`.
/// One that does not change is taken to, since the kernel has said so.
fn between(start: f64, end: f64, low: f64, high: f64) -> Stretch {
    if start == end {
        return [0.0, 1.0];
    }
    let [a, b] = [low, high].map(|bound| (bound - start) / (end - start));
    [a.min(b), a.max(b)]
}

fn in_disc([x, y]: [f64; 2], [dx, dy]: [f64; 2], radius: f64) -> Stretch {
    let square = dx * dx + dy * dy;
    let middle = -(x * dx + y * dy) / square;
    let half_chord = radius * radius * square - (x * dy - y * dx).powi(2);
    if half_chord < 0.0 {
        return [1.0, 0.0];
    }
    [middle - half_chord.sqrt() / square, middle + half_chord.sqrt() / square]
}
