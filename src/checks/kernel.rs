//! The one decision behind every distance measure: do two edges face each other, too near?
//!
//! Both edges have the side that is measured on their left. They *face* each other when their
//! directions differ by more than 90°. An edge's *zone* is what lies strictly on its left and
//! strictly within the limit, in the metric. A pair is too near when each edge enters the other's
//! zone. Touching counts as entering, at distance zero, unless one edge merely carries on from the
//! other at a corner. Edges on one line are too near only if they touch.

use std::cmp::Ordering;

use ethnum::U256;

use super::marker::Marker;
use crate::deck::Metric;
use crate::geometry::{Distance, Edge, Length, Point};

#[derive(Clone, Copy, Debug)]
pub(super) struct Gauge {
    pub limit: Length,
    pub metric: Metric,
}

impl Gauge {
    /// Edges further apart than this, along either axis, are neither too near nor in between.
    pub fn reach(self) -> i64 {
        self.limit.ceil()
    }

    /// Where the two are too near, if they are.
    #[inline]
    pub fn compare(self, a: Edge, b: Edge) -> Option<Marker> {
        if a.is_axis_parallel() && b.is_axis_parallel() {
            self.compare_axis_parallel(a, b)
        } else {
            self.are_too_near(a, b).then(|| Marker::slanted(self, a, b))
        }
    }

    /// The common case, which agrees with [`Self::are_too_near`] and needs only small integers.
    #[inline]
    fn compare_axis_parallel(self, a: Edge, b: Edge) -> Option<Marker> {
        let step = |edge: Edge| Point::new(edge.vector().x.signum(), edge.vector().y.signum());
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
        Some(Marker { parts, measured })
    }

    pub fn are_too_near(self, a: Edge, b: Edge) -> bool {
        // The corners of a slanted square zone reach further than the limit; what lies only there
        // is not compared.
        let gaps = a.bounds().gaps(b.bounds());
        if a.vector().dot(b.vector()) >= 0 || gaps.x.max(gaps.y) >= self.limit.ceil() {
            return false;
        }
        let frame = Frame::of(a);
        if frame.across(b.from) == 0 && frame.across(b.to) == 0 {
            return frame.run(b) >= i128::from(self.metric == Metric::Projected);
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

/// Coordinates along and across an edge, multiplied by its length so that they are whole.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    edge: Edge,
    /// The square of the edge's length.
    square: i128,
}

impl Frame {
    pub fn of(edge: Edge) -> Self {
        Self { edge, square: edge.vector().dot(edge.vector()) }
    }

    fn along(self, point: Point) -> i128 {
        self.edge.vector().dot(point - self.edge.from)
    }

    fn across(self, point: Point) -> i128 {
        self.edge.vector().cross(point - self.edge.from)
    }

    /// How far a facing edge runs alongside this one; negative when it lies past an end.
    pub fn run(self, facing: Edge) -> i128 {
        self.along(facing.from).min(self.square) - self.along(facing.to).max(0)
    }

    pub fn runs_for(self, facing: Edge, length: Length) -> bool {
        self.sign(self.run(facing), -self.square, length).is_ge()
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

    /// Along and across in database units. Exact for an axis-parallel edge.
    pub fn approximate(self, point: Point) -> [f64; 2] {
        [self.along(point), self.across(point)].map(|scaled| scaled as f64 / self.length())
    }

    pub fn length(self) -> f64 {
        (self.square as f64).sqrt()
    }
}
