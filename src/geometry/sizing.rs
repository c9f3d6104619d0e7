//! Growing and shrinking with square corners, and widening a centre line into a wire.

use std::f64::consts::PI;

use super::boolean::Operand;
use super::{Boolean, Point, Shape};

/// Corners on the half circle of a round end.
const CAP_CORNERS: usize = 16;

impl Shape {
    /// Every edge moved outwards by `by`, or inwards if that is negative.
    pub fn sized(&self, by: i64) -> Vec<Self> {
        let bounds = self.bounds();
        if bounds.width().min(bounds.height()) + 2 * by <= 0 {
            return Vec::new();
        }
        if self.is_rectangle() {
            return Self::rectangle(bounds.grown(by)).into_iter().collect();
        }
        let mut border = Operand::default();
        if self.is_rectilinear() {
            self.edges().for_each(|edge| border.add_ring(edge.bounds().grown(by.abs()).corners()));
            let operation = if by < 0 { Boolean::Not } else { Boolean::Or };
            return Operand::of([self.placed()]).combine(operation, &border);
        }
        for contour in self.contours() {
            let mut ring = Vec::new();
            for first in 0..contour.len() {
                join(&mut ring, [0, 1, 2].map(|i| contour[(first + i) % contour.len()]), by as f64);
            }
            border.add_ring(ring);
        }
        border.wound_anticlockwise()
    }
}

/// How a wire ends.
#[derive(Clone, Copy)]
pub(crate) enum Cap {
    /// Square, this far past the end of the centre line.
    Square(f64),
    Round,
}

/// The outline of a wire. It may overlap itself.
pub(crate) fn wire_ring(centre: &[Point], width: f64, caps: [Cap; 2]) -> Vec<Point> {
    let mut centre = centre.to_vec();
    centre.dedup();
    let (mut ring, half) = (Vec::new(), width / 2.0);
    for (cap, lone_direction) in [(caps[1], (1.0, 0.0)), (caps[0], (-1.0, 0.0))] {
        centre
            .windows(3)
            .for_each(|corner| join(&mut ring, [corner[0], corner[1], corner[2]], half));
        let (end, (x, y)) = match centre[..] {
            [] => break,
            [only] => (only, lone_direction),
            [.., before, end] => (end, (end - before).direction()),
        };
        let at =
            |along: f64, right: f64| shifted(end, x * along + y * right, y * along - x * right);
        match cap {
            Cap::Square(past) => ring.extend([at(past, half), at(past, -half)]),
            Cap::Round => {
                let step = PI / CAP_CORNERS as f64;
                let radius = half / libm::cos(step / 2.0);
                let angles = (0..CAP_CORNERS).map(|i| libm::sincos((i as f64 + 0.5) * step));
                ring.extend(angles.map(|(sin, cos)| at(radius * sin, radius * cos)));
            }
        }
        centre.reverse();
    }
    ring
}

/// Halves round away from the point, so that a mirror image rounds alike.
fn shifted(point: Point, x: f64, y: f64) -> Point {
    point + Point::new(x.round() as i64, y.round() as i64)
}

/// Adds the corner between two edges once both are moved `by` to their right.
fn join(ring: &mut Vec<Point>, [before, corner, after]: [Point; 3], by: f64) {
    let (arriving, leaving) = (corner - before, after - corner);
    let ((ax, ay), (lx, ly)) = (arriving.direction(), leaving.direction());
    let one_plus_cosine = 1.0 + (ax * lx + ay * ly);
    let mitre =
        || shifted(corner, (ay + ly) * by / one_plus_cosine, -(ax + lx) * by / one_plus_cosine);
    if arriving.cross(leaving) as f64 * by < 0.0 {
        let used_up = (by * (ax * ly - ay * lx) / one_plus_cosine).abs();
        if 4.0 * used_up * used_up <= arriving.dot(arriving).min(leaving.dot(leaving)) as f64 {
            ring.push(mitre());
        } else {
            // A mitre would turn a short edge round. This loop is harmless to the fill instead.
            ring.extend([
                shifted(corner, ay * by, -ax * by),
                corner,
                shifted(corner, ly * by, -lx * by),
            ]);
        }
    } else if arriving.dot(leaving) >= 0 {
        ring.push(mitre());
    } else {
        // A sharp corner's mitre has no bound, so each edge runs on by the distance and no more.
        let run = by.abs();
        ring.push(shifted(corner, ay * by + ax * run, ay * run - ax * by));
        ring.push(shifted(corner, ly * by - lx * run, -lx * by - ly * run));
    }
}
