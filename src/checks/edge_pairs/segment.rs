//! Parts of edges whose ends lie between whole units.

use num_complex::Complex64;

use crate::geometry::{Edge, Features, Groups, Point, Rect, near_pairs};

/// As a complex number, so that a product turns it.
pub(crate) type Place = Complex64;
/// From one distance along a segment to another. Empty when reversed.
pub(crate) type Interval = [f64; 2];

/// Places this near, in database units, are taken as one.
pub(crate) const TOLERANCE: f64 = 1e-6;
pub(crate) const EVERYWHERE: Interval = [f64::NEG_INFINITY, f64::INFINITY];
const NOWHERE: Interval = [f64::INFINITY, f64::NEG_INFINITY];

/// Exact where it is axis-parallel. It keeps its direction even without length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub from: Place,
    pub direction: Place,
    pub length: f64,
}

fn place(point: Point) -> Place {
    Place::new(point.x as f64, point.y as f64)
}

/// Of the angle between the directions of two edges.
pub(crate) fn cosine(a: Edge, b: Edge) -> f64 {
    Segment::from(a).seen_from(b.into()).direction.re
}

impl From<Edge> for Segment {
    fn from(edge: Edge) -> Self {
        Self::new(place(edge.from), place(edge.to))
    }
}

impl Segment {
    pub fn new(from: Place, to: Place) -> Self {
        let length = (to - from).norm_sqr().sqrt();
        Self {
            from,
            direction: if length > 0.0 { (to - from) / length } else { Place::ONE },
            length,
        }
    }

    pub fn ends(self) -> [Place; 2] {
        [self.from, self.from + self.direction * self.length]
    }

    /// How far along the segment the place is, and how far to its left.
    pub fn local(self, place: Place) -> Place {
        (place - self.from) * self.direction.conj()
    }

    /// In the other's local coordinates.
    pub fn seen_from(self, base: Self) -> Self {
        Self {
            from: base.local(self.from),
            direction: self.direction * base.direction.conj(),
            ..self
        }
    }

    pub fn part(self, [low, high]: Interval) -> Self {
        Self { from: self.from + self.direction * low, length: (high - low).max(0.0), ..self }
    }

    pub fn moved_left(self, by: f64) -> Self {
        Self { from: self.from + self.direction * Place::new(0.0, by), ..self }
    }

    /// Where its line lies in a box.
    pub fn in_box(self, xs: Interval, ys: Interval) -> Interval {
        let between = |start: f64, slope: f64, [low, high]: Interval| {
            if (slope * self.length).abs() > TOLERANCE {
                let [a, b] = [(low - start) / slope, (high - start) / slope];
                [a.min(b), a.max(b)]
            } else if (low - TOLERANCE..=high + TOLERANCE).contains(&start) {
                EVERYWHERE
            } else {
                NOWHERE
            }
        };
        let Self { from, direction, .. } = self;
        common(between(from.re, direction.re, xs), between(from.im, direction.im, ys))
    }

    /// Where its line lies within `radius` of the x axis between 0 and `length`.
    pub fn in_capsule(self, length: f64, radius: f64) -> Interval {
        let in_disc = |x: f64| {
            let centre = self.local(x.into());
            let half_chord = (radius * radius - centre.im * centre.im).sqrt();
            [centre.re - half_chord, centre.re + half_chord]
        };
        let pieces = [self.in_box([0.0, length], [-radius, radius]), in_disc(0.0), in_disc(length)];
        let met = pieces.into_iter().filter(|[low, high]| low <= high);
        met.fold(NOWHERE, |a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    pub fn distance_to_place(self, place: Place) -> f64 {
        let local = self.local(place);
        (local - local.re.clamp(0.0, self.length)).norm_sqr().sqrt()
    }

    pub fn distance_to(self, other: Self) -> f64 {
        let one_way = |a: Self, b: Self| {
            let [from, to] = b.ends();
            a.distance_to_place(from).min(a.distance_to_place(to))
        };
        if self.is_crossed_by(other) { 0.0 } else { one_way(self, other).min(one_way(other, self)) }
    }

    /// Whether the two pass through each other; an end that touches does not count.
    pub fn is_crossed_by(self, other: impl Into<Self>) -> bool {
        let straddles = |a: Self, b: Self| {
            let [from, to] = b.ends().map(|end| a.local(end).im);
            from.min(to) < -TOLERANCE && from.max(to) > TOLERANCE
        };
        let other = other.into();
        straddles(self, other) && straddles(other, self)
    }

    /// The perpendicular from a point to its line.
    pub fn drop_from(self, point: Point) -> Self {
        Self::new(place(point), self.from + self.direction * self.local(place(point)).re)
    }

    pub fn meets(self, other: Self) -> bool {
        self.distance_to(other) <= TOLERANCE
    }

    /// Its box, grown by `margin` and then rounded inwards, which mirroring does not change.
    pub fn bounds(self, margin: f64) -> Rect {
        let ([a, b], margin) = (self.ends(), margin + TOLERANCE);
        let low = |a: f64, b: f64| (a.min(b) - margin).ceil() as i64;
        let high = |a: f64, b: f64| (a.max(b) + margin).floor() as i64;
        Rect::new(low(a.re, b.re), low(a.im, b.im), high(a.re, b.re), high(a.im, b.im))
    }
}

pub(crate) fn common(a: Interval, b: Interval) -> Interval {
    [a[0].max(b[0]), a[1].min(b[1])]
}

/// Negative if the interval is empty.
pub(crate) fn extent([low, high]: Interval) -> f64 {
    high - low
}

/// Sorts the intervals, and joins those of one key that meet.
pub(crate) fn unite<K: Ord>(intervals: &mut Vec<(K, Interval)>) {
    intervals.sort_by(|a, b| a.0.cmp(&b.0).then(a.1[0].total_cmp(&b.1[0])));
    intervals.dedup_by(|(key, later), (kept_key, kept)| {
        let joined = key == kept_key && later[0] <= kept[1];
        if joined {
            kept[1] = kept[1].max(later[1]);
        }
        joined
    });
}

/// The items that are joined by chains of touching boxes for which `joins` holds.
pub(crate) fn clusters(boxes: &[Rect], joins: impl Fn(usize, usize) -> bool + Sync) -> Groups {
    let join = |a: u32, b: u32| joins(a as usize, b as usize).then_some((a, b));
    Features::new(boxes.len(), near_pairs(boxes.len(), |index| boxes[index], 0, join)).members()
}
