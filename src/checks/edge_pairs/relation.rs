//! The one decision behind every distance measure: do two edges face each other, too near?
//!
//! Both edges have the side that is measured on their left. They *face* each other when their
//! directions differ by more than 90°, unless they meet at what was a right angle before rounding.
//! An edge's *zone* is what lies strictly on its left and
//! strictly within the limit, in the metric. A pair is too near when each edge enters the other's
//! zone. Touching counts as entering, at distance zero, unless one edge merely carries on from the
//! other at a corner. Edges on one line are too near only if they touch.

use std::cmp::Ordering;

use ethnum::U256;

use super::pair::EdgePair;
use super::segment::{EVERYWHERE, Interval, Segment, common};
use crate::deck::Metric;
use crate::geometry::{Distance, Edge, Length, Point};

#[derive(Clone, Copy, Debug)]
pub(crate) struct EdgeRelation {
    pub limit: Length,
    pub metric: Metric,
}

impl EdgeRelation {
    /// Edges further apart than this, along either axis, are neither too near nor in between.
    pub fn reach(self) -> i64 {
        match self.metric {
            Metric::Euclidean | Metric::Projected => self.limit.ceil(),
            // To the corner of a slanted zone.
            Metric::Square => self.limit.ceil() + (self.limit.ceil() + 1) / 2,
        }
    }

    /// Where the two are too near, if they are.
    #[inline]
    pub fn compare(self, a: Edge, b: Edge) -> Option<EdgePair> {
        if a.is_axis_parallel() && b.is_axis_parallel() {
            self.compare_axis_parallel(a, b)
        } else {
            self.are_too_near(a, b).then(|| self.slanted_pair([a, b]))
        }
    }

    fn slanted_pair(self, edges: [Edge; 2]) -> EdgePair {
        let [a, b] = edges.map(Segment::from);
        let parts = [a.part(self.near_interval(a, b)), b.part(self.near_interval(b, a))];
        let distance = |zone: Segment, end| {
            let local = zone.local(end);
            match self.metric {
                Metric::Euclidean => zone.distance_to_place(end),
                Metric::Projected | Metric::Square => {
                    local.im.max(-local.re).max(local.re - zone.length).max(0.0)
                }
            }
        };
        let ends = [(b, parts[0]), (a, parts[1])]
            .map(|(zone, part)| part.ends().map(|end| distance(zone, end)));
        EdgePair::new(
            edges,
            parts,
            ends.as_flattened().iter().copied().fold(f64::INFINITY, f64::min),
        )
    }

    /// Where an edge lies in the zone of another that is too near it.
    pub fn near_interval(self, edge: Segment, zone: Segment) -> Interval {
        let (limit, edge) = (self.limit.approximate(), edge.seen_from(zone));
        let near = match self.metric {
            Metric::Projected => edge.in_box([0.0, zone.length], [0.0, limit]),
            Metric::Square => edge.in_box([-limit, zone.length + limit], [0.0, limit]),
            Metric::Euclidean => common(
                edge.in_capsule(zone.length, limit),
                edge.in_box(EVERYWHERE, [0.0, f64::INFINITY]),
            ),
        };
        near.map(|along| along.clamp(0.0, edge.length))
    }

    /// The common case, which agrees with [`Self::are_too_near`] and needs only small integers.
    #[inline]
    fn compare_axis_parallel(self, a: Edge, b: Edge) -> Option<EdgePair> {
        let step = Edge::step;
        let direction = step(a);
        let along = |point: Point| direction.dot(point - a.from) as i64;
        let across = direction.cross(b.from - a.from) as i64;
        if step(b) != -direction || !(0..self.limit.ceil()).contains(&across) {
            return None;
        }
        let (length, start, end) = (along(a.to), along(b.to), along(b.from));
        let run = length.min(end) - start.max(0);
        let offset = (-run).max(0);
        if across == 0 && run < 0 {
            return None;
        }
        let limit = self.limit.approximate();
        let (measured, overhang) = match self.metric {
            Metric::Projected if run > 0 => (across as f64, 0.0),
            Metric::Square if offset < self.limit.ceil() => (across.max(offset) as f64, limit),
            Metric::Euclidean if Distance::of(Point::new(across, offset)).is_below(self.limit) => {
                let square = (across as f64).powi(2);
                ((square + (offset as f64).powi(2)).sqrt(), (limit * limit - square).sqrt())
            }
            _ => return None,
        };
        let overhang = (overhang + 0.5) as i64;
        let on_a = |at: i64| a.from + direction * at.clamp(0, length);
        let on_b = |at: i64| b.to + direction * (at.clamp(start, end) - start);
        let parts = [
            Edge::new(on_a(start - overhang), on_a(end + overhang)),
            Edge::new(on_b(length + overhang), on_b(-overhang)),
        ];
        Some(EdgePair::new([a, b], parts.map(Segment::from), measured))
    }

    pub fn are_too_near(self, a: Edge, b: Edge) -> bool {
        let meet = || a.to == b.from || b.to == a.from || a.crosses(b);
        if self.limit.ceil() == 0
            || a.vector().dot(b.vector()) >= 0
            || meet() && is_rounded_right_angle(a, b)
        {
            return false;
        }
        let frame = Frame::of(a);
        if frame.across(b.from) == 0 && frame.across(b.to) == 0 {
            return parallel_run(a, b) >= i128::from(self.metric == Metric::Projected);
        }
        self.enters(frame, b) && self.enters(Frame::of(b), a)
    }

    fn enters(self, zone: Frame, other: Edge) -> bool {
        if zone.across(other.from).max(zone.across(other.to)) <= 0 {
            let rests_on = |end, corner| {
                end != corner && zone.across(end) == 0 && zone.edge.bounds().contains(end)
            };
            return rests_on(other.from, zone.edge.to) || rests_on(other.to, zone.edge.from);
        }
        match self.metric {
            Metric::Projected => self.enters_strip(zone, other, 0),
            Metric::Square => self.enters_strip(zone, other, 1),
            Metric::Euclidean => {
                self.enters_strip(zone, other, 0)
                    || self.enters_half_disc(zone, other, zone.edge.from)
                    || self.enters_half_disc(zone, other, zone.edge.to)
            }
        }
    }

    /// The open rectangle beside the edge, longer by `overhang` limits at each end. A segment
    /// misses it exactly when one of three lines separates them: along, across, or its own.
    fn enters_strip(self, zone: Frame, other: Edge, overhang: i128) -> bool {
        let sign = |whole, per_limit| zone.sign(whole, per_limit, self.limit);
        let (base, heading, square) = (zone.edge.vector(), other.vector(), zone.square);
        let corners = [(zone.edge.from, -overhang), (zone.edge.to, overhang)].map(|(end, out)| {
            let side = heading.cross(end - other.from);
            [0, heading.dot(base)].map(|up| sign(side, out * heading.cross(base) + up))
        });
        sign(zone.across(other.from).min(zone.across(other.to)), -square).is_lt()
            && sign(zone.along(other.from), overhang * square).is_gt()
            && sign(zone.along(other.to) - square, -overhang * square).is_lt()
            && corners.as_flattened().contains(&Ordering::Less)
            && corners.as_flattened().contains(&Ordering::Greater)
    }

    /// The part of `other` that is on the left comes nearest to `centre` at one of its own ends,
    /// at the foot of the perpendicular, or where it meets the zone's line.
    fn enters_half_disc(self, zone: Frame, other: Edge, centre: Point) -> bool {
        let (heading, offset) = (other.vector(), centre - other.from);
        let at_end = |end| zone.across(end) >= 0 && Distance::of(end - centre).is_below(self.limit);
        let at_foot = heading.cross(offset) >= 0
            && (0..=heading.dot(heading)).contains(&heading.dot(offset))
            && Distance::across(heading, offset).is_below(self.limit);
        let slope = heading.cross(zone.edge.vector()).abs();
        let at_line = zone.across(other.from).min(zone.across(other.to)) < 0
            && zone.sign(heading.cross(offset).abs(), -slope, self.limit).is_lt();
        at_end(other.from) || at_end(other.to) || at_foot || at_line
    }
}

/// How far a facing edge runs alongside this one, times its length; negative when it lies past an end.
pub(super) fn parallel_run(edge: Edge, facing: Edge) -> i128 {
    let frame = Frame::of(edge);
    frame.along(facing.from).min(frame.square) - frame.along(facing.to).max(0)
}

/// Whether two edges, within 15° of square, could be square but for the rounding of their ends.
pub(crate) fn is_rounded_right_angle(a: Edge, b: Edge) -> bool {
    let dot = a.vector().dot(b.vector()).abs() as f64;
    let [a, b] = [a, b].map(|edge| Segment::from(edge).length);
    dot <= (std::f64::consts::SQRT_2 * (a + b)).min(a * b / 4.0)
}

/// Coordinates along and across an edge, multiplied by its length so that they are whole.
#[derive(Clone, Copy)]
struct Frame {
    edge: Edge,
    /// The square of the edge's length.
    square: i128,
}

impl Frame {
    fn of(edge: Edge) -> Self {
        Self { edge, square: edge.vector().dot(edge.vector()) }
    }

    fn along(self, point: Point) -> i128 {
        self.edge.vector().dot(point - self.edge.from)
    }

    fn across(self, point: Point) -> i128 {
        self.edge.vector().cross(point - self.edge.from)
    }

    /// The sign of `whole * |edge| + per_length * length`, by comparing squares.
    fn sign(self, whole: i128, per_length: i128, length: Length) -> Ordering {
        let big = |n: i128| U256::from(n.unsigned_abs());
        let squared = |n: U256| n.saturating_mul(n);
        let (numerator, denominator) = length.exact().into_raw();
        let first = squared(big(whole) * big(denominator)).saturating_mul(big(self.square));
        match first.cmp(&squared(big(per_length) * big(numerator))) {
            Ordering::Greater => whole.cmp(&0),
            Ordering::Less => per_length.cmp(&0),
            Ordering::Equal => {
                (whole.signum() + (per_length * numerator.signum()).signum()).cmp(&0)
            }
        }
    }
}
