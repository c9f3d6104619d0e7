//! The stretches of a shape that lie between two facing edges, at most the critical width apart.
//!
//! Each is measured along the mean direction of its two edges, so that neither comes first and no
//! turn or mirroring changes it. Upright and diagonal edges give whole numbers, which floats hold exactly.

use num_integer::Integer;

use crate::geometry::{Edge, Length, Point, Shape};

/// Rounding its corners can make a slanted line this many units wider than it was drawn.
const ROUNDING: f64 = std::f64::consts::SQRT_2;

#[derive(Clone, Copy)]
pub(super) struct Narrow {
    /// Whole edges of the shape.
    edges: [Edge; 2],
    axis: Point,
    /// Where it begins and ends. Positions and heights are multiplied by the axis's length.
    span: [f64; 2],
}

pub(super) fn narrows(shape: &Shape, limit: Length) -> Vec<Narrow> {
    let (mut found, mut opposite, shape) = (Vec::new(), Vec::new(), shape.placed());
    for (index, edge) in shape.edges().enumerate() {
        shape.each_edge_near(edge, limit.ceil() + 2, |other, facing| {
            // Edges that are more than about 37 degrees from parallel make a corner, not a line.
            let (u, v) = (edge.vector(), facing.vector());
            if other > index && 4 * u.cross(v).abs() < -3 * u.dot(v) {
                opposite.push((other, facing));
            }
        });
        opposite.sort_unstable();
        for (other, facing) in opposite.drain(..) {
            let Some(narrow) = Narrow::between([edge, facing], limit) else { continue };
            let ([mut start, end], reach) = (narrow.span, narrow.widths()[1] as i64 + 2);
            let mut hidden = vec![[end, end]];
            shape.each_edge_near(narrow.sides(1)[0], reach, |number, third| {
                if number != index && number != other {
                    hidden.extend(narrow.shadow(third));
                }
            });
            hidden.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
            for [low, high] in hidden {
                let span = [start, low.min(end)];
                found.extend((span[0] < span[1]).then_some(Narrow { span, ..narrow }));
                start = start.max(high);
            }
        }
    }
    found
}

impl Narrow {
    fn between(edges: [Edge; 2], limit: Length) -> Option<Self> {
        let ([a, b], mean) = (edges, edges[0].vector() - edges[1].vector());
        let divisor = mean.x.gcd(&mean.y);
        let axis = Point::new(mean.x / divisor, mean.y / divisor);
        let mut narrow = Self { edges, axis, span: [0.0; 2] };
        let along = |point| narrow.position(point);
        let span = [along(b.to).max(0.0), along(b.from).min(along(a.to))];
        let limit = narrow.scale()
            * if narrow.is_slanted() {
                limit.approximate() + ROUNDING
            } else {
                limit.floor() as f64
            };
        let gaps = span.map(|position| narrow.gap(position));
        narrow.span = if narrow.is_parallel() && gaps[0].min(gaps[1]) <= limit {
            where_positive(span, gaps)?
        } else {
            let narrow_enough = where_positive(span, gaps.map(|gap| limit - gap))?;
            overlap(where_positive(span, gaps)?, narrow_enough)
        };
        (span[0] < span[1] && narrow.span[0] < narrow.span[1]).then_some(narrow)
    }

    /// Slanted edges may differ by what rounding their ends can do.
    pub fn is_parallel(&self) -> bool {
        let [u, v] = self.edges.map(Edge::vector);
        let slack = u.x.abs() + u.y.abs() + v.x.abs() + v.y.abs();
        u.cross(v).abs() <= if self.is_slanted() { slack.into() } else { 0 }
    }

    fn is_slanted(&self) -> bool {
        !self.edges.iter().any(|edge| edge.is_axis_parallel())
    }

    /// The least and the greatest.
    pub fn widths(&self) -> [f64; 2] {
        let [a, b] = self.span.map(|position| self.gap(position) / self.scale());
        [a.min(b), a.max(b)]
    }

    pub fn length(&self) -> f64 {
        (self.span[1] - self.span[0]) / self.scale()
    }

    pub fn direction(&self) -> (f64, f64) {
        self.axis.direction()
    }

    /// The two ends of the centre line.
    pub fn centre_line(&self) -> [(f64, f64); 2] {
        let ((x, y), origin) = (self.direction(), self.edges[0].from);
        self.span.map(|position| {
            let [near, far] = self.edges.map(|edge| self.height(edge, position));
            let [along, up] = [position, (near + far) / 2.0].map(|it| it / self.scale());
            (origin.x as f64 + along * x - up * y, origin.y as f64 + along * y + up * x)
        })
    }

    /// The step that its corners can keep to. At other angles than 45 degrees a grid would skew it.
    pub fn step(&self, grid: i64) -> i64 {
        let fits = |Point { x, y }| x.abs() == y.abs() && x % grid == 0;
        if self.edges.map(Edge::vector).into_iter().all(fits) { grid } else { 1 }
    }

    /// Each with the shape on its left, and its ends in whole steps. Halves lengthen it.
    pub fn sides(&self, step: i64) -> [Edge; 2] {
        let [start, end] = self.span;
        let side = |edge: Edge, positions: [f64; 2]| {
            let ([from, to], vector) =
                ([edge.from, edge.to].map(|it| self.position(it)), edge.vector());
            let point = |position: f64, round: fn(f64) -> f64| {
                let steps =
                    |n: i64| (n.abs() as f64 * (position - from)) / ((to - from) * step as f64);
                let [x, y] =
                    [vector.x, vector.y].map(|n| n.signum() * step * round(steps(n)) as i64);
                edge.from + Point::new(x, y)
            };
            Edge::new(
                point(positions[0], |steps| (steps - 0.5).ceil()),
                point(positions[1], |steps| (steps + 0.5).floor()),
            )
        };
        [side(self.edges[0], [start, end]), side(self.edges[1], [end, start])]
    }

    /// The positions over which a third edge lies between the two.
    fn shadow(&self, third: Edge) -> Option<[f64; 2]> {
        let mut ends = [third.from, third.to];
        ends.sort_unstable_by_key(|&end| self.axis.dot(end));
        let [first, second] = self.edges.map(|edge| {
            let heights = ends.map(|end| edge.vector().cross(end - edge.from) as f64);
            where_positive(ends.map(|end| self.position(end)), heights)
        });
        Some(overlap(first?, second?)).filter(|[low, high]| low <= high)
    }

    fn scale(&self) -> f64 {
        (self.axis.dot(self.axis) as f64).sqrt()
    }

    fn position(&self, point: Point) -> f64 {
        self.axis.dot(point - self.edges[0].from) as f64
    }

    fn height(&self, edge: Edge, position: f64) -> f64 {
        let slope = self.axis.cross(edge.vector()) as f64 / self.axis.dot(edge.vector()) as f64;
        self.axis.cross(edge.from - self.edges[0].from) as f64
            + slope * (position - self.position(edge.from))
    }

    fn gap(&self, position: f64) -> f64 {
        self.height(self.edges[1], position) - self.height(self.edges[0], position)
    }
}

/// The part of a span over which a linear function is positive, given its values at the ends.
fn where_positive([start, end]: [f64; 2], [first, last]: [f64; 2]) -> Option<[f64; 2]> {
    let zero = || start + (end - start) * first / (first - last);
    (first > 0.0 || last > 0.0)
        .then(|| [if first < 0.0 { zero() } else { start }, if last < 0.0 { zero() } else { end }])
}

fn overlap(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0].max(b[0]), a[1].min(b[1])]
}
