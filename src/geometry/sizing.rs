//! Growing and shrinking with square corners.

use super::boolean::Operand;
use super::{Boolean, Edge, Point, Rect, Shape};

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
        if by < 0 && self.rects().is_some_and(|tiles| is_thin(tiles, -2 * by)) {
            return Vec::new();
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

    /// With `Or`, all that the brush paints as its origin moves over the shape. With `Not`, the places
    /// of its origin at which it stays inside. The brush holds its origin.
    pub fn swept(&self, operation: Boolean, brush: Rect) -> Vec<Self> {
        let (grows, bounds) = (operation == Boolean::Or, self.bounds());
        if !grows && (bounds.width() <= brush.width() || bounds.height() <= brush.height()) {
            return Vec::new();
        }
        if self.is_rectangle() {
            let sign = if grows { 1 } else { -1 };
            let rect = Rect::spanning(
                bounds.low() + brush.low() * sign,
                bounds.high() + brush.high() * sign,
            );
            return Self::rectangle(rect).into_iter().collect();
        }
        let brush = if grows { brush } else { Rect::spanning(-brush.low(), -brush.high()) };
        let ([a, b, c, d], mut border) = (brush.corners(), Operand::default());
        for Edge { from, to } in self.edges() {
            let (low, high) = (from.min(to), from.max(to));
            if low.x == high.x || low.y == high.y {
                border.add_ring(Rect::spanning(low + a, high + c).corners());
            } else if low.y < high.y {
                border.add_ring([low + a, low + b, high + b, high + c, high + d, low + d]);
            } else {
                border.add_ring([low + a, high + a, high + b, high + c, low + c, low + d]);
            }
        }
        Operand::of([self.placed()]).combine(operation, &border)
    }
}

/// Whether surely no square larger than `side` fits. Tiles are as tall as they can be, so one would lie in tall tiles only.
fn is_thin(tiles: &[Rect], side: i64) -> bool {
    let tall = tiles.iter().filter(|tile| tile.height() > side);
    let mut spans: Vec<[i64; 2]> = tall.map(|tile| [tile.left, tile.right]).collect();
    spans.sort_unstable();
    let mut run = [i64::MIN; 2];
    spans.into_iter().all(|[left, right]| {
        run = if left > run[1] { [left, right] } else { [run[0], run[1].max(right)] };
        run[1] - run[0] <= side
    })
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
