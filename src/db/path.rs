//! The outline of a path, worked out where it is placed and rounded once.
//!
//! Edges are rounded outwards, so a path is never narrower than drawn, nor further from its
//! neighbours. An edge at a multiple of 45 degrees keeps its angle exactly. No choice depends on
//! which way the path faces or runs.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use num_complex::Complex64 as Vector;

use crate::geometry::{Point, Transform};

/// Corners on the half circle of a round end.
const CAP_CORNERS: u32 = 16;
/// What floating point may be off by: in a length, and in a direction.
const LENGTH_ERROR: f64 = 1e-5;
const ANGLE_ERROR: f64 = 1e-12;

/// How a centre line is widened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stroke {
    pub width: u32,
    /// The width ignores magnification.
    pub is_absolute: bool,
    pub ends: Ends,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Ends {
    Flush,
    Round,
    HalfWidth,
    /// This far past the first point, and the last.
    Extended([i32; 2]),
}

impl Stroke {
    /// The ring around the centre line, once that is moved by `at` and placed. It may overlap itself.
    pub fn ring(self, centre: &[Point], at: Point, transform: &Transform) -> Vec<Point> {
        let (centre, scale) = (straightened(centre), transform.magnification);
        let half = f64::from(self.width) / 2.0 * if self.is_absolute { 1.0 } else { scale };
        let past = match self.ends {
            Ends::Flush => [0.0; 2],
            Ends::Round | Ends::HalfWidth => [half; 2],
            Ends::Extended(past) => past.map(|past| f64::from(past) * scale),
        };
        if half == 0.0 || centre.len() == 1 && past[0] == -past[1] {
            return Vec::new();
        }
        let turn = Transform { shift: [0.0; 2], ..*transform };
        let mut points: Vec<_> =
            centre.iter().map(|&point| placed(point + at, transform)).collect();
        let mut steps: Vec<_> = centre.windows(2).map(|p| placed(p[1] - p[0], &turn)).collect();
        steps.extend(steps.is_empty().then(|| placed(Point::new(1, 0), &turn)));
        // Up the right side and round the end, and then the same on the way back.
        let mut pen = Pen { half, vertex: Vector::ZERO, ring: Vec::new() };
        for past in [past[1], past[0]] {
            for (&vertex, pair) in points[1..].iter().zip(steps.windows(2)) {
                pen.vertex = vertex;
                pen.bend(pair[0], pair[1]);
            }
            pen.vertex = points[points.len() - 1];
            pen.end(steps[steps.len() - 1], past, self.ends == Ends::Round);
            points.reverse();
            steps = steps.iter().rev().map(|step| -step).collect();
        }
        pen.ring.dedup();
        pen.ring
    }
}

/// Without the points that repeat, or that it runs straight through.
fn straightened(centre: &[Point]) -> Vec<Point> {
    let mut kept: Vec<Point> = Vec::with_capacity(centre.len());
    for &next in centre {
        match kept[..] {
            [.., last] if last == next => continue,
            [.., a, b] if (next - b).cross(b - a) == 0 && (next - b).dot(b - a) > 0 => {
                kept.pop();
            }
            _ => {}
        }
        kept.push(next);
    }
    kept
}

/// Not rounded.
fn placed(point: Point, transform: &Transform) -> Vector {
    let shift = [point.x as f64, point.y as f64];
    let [x, y] = transform.after(&Transform { shift, ..Transform::IDENTITY }).shift;
    Vector::new(x, y)
}

fn dot(a: Vector, b: Vector) -> f64 {
    a.re * b.re + a.im * b.im
}

fn length(vector: Vector) -> f64 {
    vector.norm_sqr().sqrt()
}

fn floor(vector: Vector) -> Vector {
    Vector::new(vector.re.floor(), vector.im.floor())
}

/// The line of one edge, near a vertex of the centre line.
#[derive(Clone, Copy)]
struct Side {
    /// The outward normal.
    out: Vector,
    /// From the vertex.
    distance: f64,
    /// At a multiple of 45 degrees, the edge moves out to the next line through whole points. This
    /// is how many such lines it lies from the vertex's floor, and how far apart they are.
    snapped: Option<(f64, f64)>,
}

struct Pen {
    half: f64,
    vertex: Vector,
    ring: Vec<Point>,
}

impl Pen {
    fn side(&self, out: Vector, distance: f64) -> Side {
        let (x, y) = (out.re.abs(), out.im.abs());
        let pitch = (x.min(y) < ANGLE_ERROR).then_some(1.0);
        let pitch = pitch.or(((x - y).abs() < ANGLE_ERROR).then_some(FRAC_1_SQRT_2));
        let offset = dot(out, self.vertex - floor(self.vertex)) + distance - LENGTH_ERROR;
        Side { out, distance, snapped: pitch.map(|pitch| ((offset / pitch).ceil(), pitch)) }
    }

    fn right_of(&self, heading: Vector) -> Side {
        self.side(heading * -Vector::I, self.half)
    }

    /// Diagonals meet at a whole point only every second time, so this one may lie a line further.
    fn across(&self, heading: Vector, past: f64) -> Side {
        let mut side = self.side(heading, past);
        let flanks = [heading, -heading].map(|heading| self.right_of(heading).snapped);
        if let Some((line, FRAC_1_SQRT_2)) = &mut side.snapped
            && flanks.iter().flatten().all(|flank| (flank.0 + *line) % 2.0 != 0.0)
        {
            *line += 1.0;
        }
        side
    }

    fn bend(&mut self, arriving: Vector, leaving: Vector) {
        let (a, b) = (arriving / length(arriving), leaving / length(leaving));
        let (before, after) = (self.right_of(a), self.right_of(b));
        let (cos, sin) = (dot(a, b), dot(a * Vector::I, b));
        let is_inner = sin < -ANGLE_ERROR;
        let room = length(arriving).min(length(leaving)) + self.half + LENGTH_ERROR;
        if cos > -ANGLE_ERROR || is_inner && self.half * -sin <= room * (1.0 + cos) {
            return self.corner(before, after);
        }
        // A sharp bend's mitre has no bound. Outside it is cut off at half the width, and inside
        // it gives way to a loop through the vertex, which adds nothing to the fill.
        let past = if is_inner { 0.0 } else { self.half };
        self.corner(before, self.across(a, past));
        if is_inner {
            let plain = |out| Side { out, distance: 0.0, snapped: None };
            self.corner(plain(a), plain(-b));
        }
        self.corner(self.across(-b, past), after);
    }

    fn end(&mut self, step: Vector, past: f64, is_round: bool) {
        let heading = step / length(step);
        let (mut last, left) = (self.right_of(heading), self.right_of(-heading));
        for facet in 1..if is_round { CAP_CORNERS } else { 2 } {
            let next = if is_round {
                let (sin, cos) = libm::sincos(PI * f64::from(facet) / f64::from(CAP_CORNERS));
                Side { out: heading * Vector::new(sin, -cos), distance: self.half, snapped: None }
            } else {
                self.across(heading, past)
            };
            self.corner(std::mem::replace(&mut last, next), next);
        }
        self.corner(last, left);
    }

    /// Where two sides meet that are equally far from the vertex, or at right angles.
    fn corner(&mut self, a: Side, b: Side) {
        let origin = floor(self.vertex);
        let whole = |at: Vector| {
            Point::new((origin.re + at.re).round() as i64, (origin.im + at.im).round() as i64)
        };
        if let (Some(on_a), Some(on_b)) = (a.snapped, b.snapped) {
            let meeting = (a.out * on_b.0 * on_b.1 - b.out * on_a.0 * on_a.1) * Vector::I
                / dot(a.out * Vector::I, b.out);
            // Between whole points, a bevel keeps both angles.
            let is_whole = (meeting.re - meeting.re.round()).abs() < 0.25;
            let back = Vector::I * if is_whole { 0.0 } else { FRAC_1_SQRT_2 };
            self.ring.push(whole(meeting - a.out * back));
            return self.ring.extend((!is_whole).then(|| whole(meeting + b.out * back)));
        }
        let vertex = self.vertex - origin;
        let mitre = (a.out * a.distance + b.out * b.distance) / (1.0 + dot(a.out, b.out));
        let exact =
            vertex + if a.distance == 0.0 && b.distance == 0.0 { Vector::ZERO } else { mitre };
        // The nearest whole point that is on a snapped side, and not inside any other.
        let rank = |at: Vector| {
            let fault = |side: Side| match side.snapped {
                Some((line, pitch)) => 2 * u8::from((dot(side.out, at) / pitch - line).abs() > 0.5),
                None => u8::from(dot(side.out, at - vertex) < side.distance - LENGTH_ERROR),
            };
            10.0 * f64::from(fault(a) + fault(b)) + length(at - exact)
        };
        let near =
            (0..36).map(|i| floor(exact) + Vector::new((i % 6 - 2).into(), (i / 6 - 2).into()));
        let near = near.filter(|at| length(at - exact) < 2.9).map(|at| (rank(at), at));
        let best = near.clone().fold(f64::INFINITY, |best, it| best.min(it.0));
        // Two that tie are mirror images, and both are taken.
        let mut tied: Vec<_> =
            near.filter(|it| it.0 < best + LENGTH_ERROR).map(|it| it.1).collect();
        let onwards = (a.out + b.out) * Vector::I;
        tied.sort_by(|&p, &q| dot(p, onwards).total_cmp(&dot(q, onwards)));
        self.ring.extend(tied.into_iter().map(whole));
    }
}
