//! Critical features: the narrow rectangles of a layer between edges that face each other.

use std::cmp::min_by_key;

use ethnum::I256;
use num_integer::Integer;
use rayon::prelude::*;

use crate::geometry::{Distance, Edge, Layer, LayerBuilder, Length, Point, Region, Shape};

#[derive(Clone, Copy, Debug)]
pub(super) struct Critical {
    /// The long sides, each with the feature on its left.
    sides: [Edge; 2],
    /// In database units.
    pub width: f64,
    /// The step of the corners made for it.
    grid: i64,
}

impl Critical {
    /// The rectangle beside one long side, longer than it by `extension` at both ends.
    pub fn flank(&self, side: usize, width: i64, extension: i64) -> Region {
        let edge = self.sides[side];
        let along = edge.vector();
        let out = stretched(Point::new(along.y, -along.x), width, self.grid);
        let past = stretched(along, extension, self.grid);
        let (from, to) = (edge.from - past, edge.to + past);
        let shapes = Shape::from_ring(&[from, from + out, to + out, to]);
        Region::of(shapes.iter().map(Shape::placed))
    }

    /// The thinnest strip along one long side, which every piece of its shifter meets.
    pub fn rim(&self, side: usize) -> Region {
        // Rounding may move a slanted side, and the layer beside it, by most of a unit each.
        let width = if self.sides[side].is_axis_parallel() { 1 } else { 2 };
        Self { grid: 1, ..*self }.flank(side, width, 0)
    }

    fn body(&self) -> Option<Shape> {
        let [a, b] = self.sides;
        Shape::from_ring(&[a.from, a.to, b.from, b.to]).pop()
    }
}

/// A vector along `direction`, no shorter than `length`, in whole steps of `grid`.
fn stretched(direction: Point, length: i64, grid: i64) -> Point {
    let (x, y) = direction.direction();
    let outwards = |n: f64| {
        let steps = Integer::div_ceil(&((n * length as f64).abs().ceil() as i64), &grid);
        steps * grid * n.signum() as i64
    };
    Point::new(outwards(x), outwards(y))
}

/// The critical features of a merged layer that overlap `within`, and their shapes in the same order.
pub(super) fn find(
    layer: &Layer,
    width: Length,
    grid: i64,
    within: Option<&Layer>,
) -> (Vec<Critical>, Layer) {
    let of_shapes: Vec<Vec<Critical>> =
        layer.shapes().par_iter().map(|shape| in_shape(shape, width, grid)).collect();
    let mut bodies = LayerBuilder::default();
    let mut with_body = |feature: Critical| Some((feature, bodies.intern(feature.body()?)));
    let of_shapes: Vec<Vec<_>> = of_shapes
        .into_iter()
        .map(|features| features.into_iter().filter_map(&mut with_body).collect())
        .collect();
    let mut features = Vec::new();
    for part in layer.parts() {
        for &(feature, body) in &of_shapes[part.shape as usize] {
            features
                .push(Critical { sides: feature.sides.map(|side| side.moved(part.at)), ..feature });
            bodies.place(body, part.at);
        }
    }
    let bodies = bodies.finish();
    let Some(within) = within else { return (features, bodies) };
    let overlapping = bodies.neighbours_in(within, 0, |a, b| a.overlaps(b));
    let features = features
        .into_iter()
        .zip(overlapping.iter())
        .filter(|(_, under)| !under.is_empty())
        .map(|(feature, _)| feature)
        .collect();
    (features, bodies.filtered(|body| !overlapping[body].is_empty()))
}

fn in_shape(shape: &Shape, limit: Length, grid: i64) -> Vec<Critical> {
    let (mut found, mut opposite) = (Vec::new(), Vec::new());
    for (index, edge) in shape.edges().enumerate() {
        shape.placed().each_edge_in(edge.bounds().grown(limit.ceil()), |other, facing| {
            if other > index && are_opposite(edge, facing) {
                opposite.push((other, facing));
            }
        });
        opposite.sort_unstable();
        for (other, facing) in opposite.drain(..) {
            let nearer_end = min_by_key(facing.to, facing.from, |&end| height(edge, end));
            let (across, width) =
                (height(edge, nearer_end), Distance::across(edge.vector(), nearer_end - edge.from));
            let (mut start, end) =
                (along(edge, facing.to).max(0), along(edge, facing.from).min(along(edge, edge.to)));
            if across <= 0 || width > limit.into() || end - start <= across {
                continue;
            }
            // At other angles the grid would skew the rectangle.
            let Point { x, y } = edge.vector();
            let grid = if x.abs() == y.abs() { grid } else { 1 };
            let sides_between = |positions: [i128; 2], grid| {
                let ends = positions.map(|position| point_at(edge, position, grid));
                let [from, to] = ends.map(|end| point_at(facing, along(facing, end), grid));
                [Edge::new(ends[0], ends[1]), Edge::new(to, from)]
            };
            let [near, far] = sides_between([start, end], 1).map(Edge::bounds);
            let mut hidden = vec![[end, end]];
            shape.placed().each_edge_in(near.hull(far).grown(1), |number, third| {
                if number != index && number != other {
                    hidden.extend(shadow(edge, across, third));
                }
            });
            hidden.sort_unstable();
            for [low, high] in hidden {
                if low.min(end) - start > across {
                    let sides = sides_between([start, low.min(end)], grid);
                    if sides.iter().all(|side| side.from != side.to) {
                        found.push(Critical { sides, width: width.approximate(), grid });
                    }
                }
                start = start.max(high);
            }
        }
    }
    found
}

/// A point's position along the edge, times the edge's length.
fn along(edge: Edge, point: Point) -> i128 {
    edge.vector().dot(point - edge.from)
}

/// A point's height over the edge, times the edge's length.
fn height(edge: Edge, point: Point) -> i128 {
    edge.vector().cross(point - edge.from)
}

/// The positions along `edge` over which `third` lies lower than `across`. Only that part of it hides anything.
fn shadow(edge: Edge, across: i128, third: Edge) -> Option<[i128; 2]> {
    let mut ends = [third.from, third.to].map(|end| (height(edge, end), along(edge, end)));
    ends.sort_unstable();
    let [(low, start), (high, end)] = ends;
    if high <= 0 || low >= across {
        return None;
    }
    let at =
        |level: i128| start + (I256::from(end - start) * (level - low) / (high - low)).as_i128();
    let [a, b] =
        [if low < 0 { at(0) } else { start }, if high > across { at(across) } else { end }];
    Some([a.min(b), a.max(b)])
}

/// Whether the edges run opposite ways. Slanted ones may differ by what rounding their ends can do.
fn are_opposite(a: Edge, b: Edge) -> bool {
    let (u, v) = (a.vector(), b.vector());
    let span = |vector: Point| i128::from(vector.x.abs() + vector.y.abs());
    let slack = if a.is_axis_parallel() || b.is_axis_parallel() { 0 } else { span(u) + span(v) };
    u.dot(v) < 0 && u.cross(v).abs() <= slack
}

/// The point nearest to a position along the edge, in whole steps of `grid` from its start, or
/// else its end. At 45 degrees it is on the edge.
fn point_at(edge: Edge, position: i128, grid: i64) -> Point {
    let (vector, whole) = (edge.vector(), along(edge, edge.to));
    if position >= whole {
        return edge.to;
    }
    let step = whole * i128::from(grid);
    let scaled = |n: i64| {
        let steps = (2 * i128::from(n.abs()) * position.max(0) + step) / (2 * step);
        n.signum() * (steps as i64 * grid).min(n.abs())
    };
    edge.from + Point::new(scaled(vector.x), scaled(vector.y))
}
