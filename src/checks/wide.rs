//! Where a shape is wider than some width: where something is left of it once every edge has
//! moved inwards by half that width.

use super::hits::Hit;
use super::kernel::{Frame, Gauge};
use crate::geometry::{Edge, Length, Point, Rect, Shape, Transform};

/// A shape magnified, so that half a unit is whole and the rounding of slanted edges is slight.
struct Magnified {
    shapes: Vec<Shape>,
    scale: i64,
    /// How far, in database units, rounding may have moved an edge.
    tolerance: f64,
}

impl Magnified {
    fn new(shape: &Shape) -> Self {
        let scale = if shape.is_rectilinear() { 2 } else { 64 };
        let magnify = Transform { magnification: scale as f64, ..Transform::IDENTITY };
        let tolerance = if shape.is_rectilinear() { 0.0 } else { 3.0 / scale as f64 };
        Self { shapes: magnify.apply_to_shape(shape.placed()), scale, tolerance }
    }

    /// Half the width in magnified units. Whole widths exceed it just when they exceed its floor.
    fn half(&self, width: Length) -> i64 {
        (width.exact() * i128::from(self.scale / 2)).to_integer() as i64
    }

    fn cores(&self, half: i64) -> Vec<Shape> {
        self.shapes.iter().flat_map(|shape| shape.sized(-half)).collect()
    }
}

fn narrow_side(bounds: Rect) -> i64 {
    bounds.width().min(bounds.height())
}

/// One hit for each stretch of the shape that is wider than `limit`.
pub(super) fn too_wide(shape: &Shape, limit: Length) -> Vec<Hit> {
    let bounds = shape.bounds();
    if narrow_side(bounds) <= limit.floor() {
        return Vec::new();
    }
    if shape.is_rectangle() {
        return vec![Hit::measured(bounds, narrow_side(bounds) as f64)];
    }
    let magnified = Magnified::new(shape);
    let (half, scale) = (magnified.half(limit), magnified.scale);
    let hit = |core: Shape| {
        // The least shrinking that leaves nothing of the core gives the width at its widest.
        let (mut survives, mut vanishes) = (0, narrow_side(core.bounds()) / 2 + 1);
        while vanishes - survives > 1 {
            let middle = (survives + vanishes) / 2;
            *if core.sized(-middle).is_empty() { &mut vanishes } else { &mut survives } = middle;
        }
        let Rect { left, bottom, right, top } = core.bounds().grown(half);
        let at = Rect::new(left / scale, bottom / scale, right / scale, top / scale);
        Hit::measured(at.between(bounds), (2 * (half + vanishes)) as f64 / scale as f64)
    };
    magnified.cores(half).into_iter().map(hit).collect()
}

/// The stretches of a shape's edges that bound a wide part of it.
#[derive(Default)]
pub(super) struct WideParts {
    /// An edge's index, and where the stretch starts and ends along it. Sorted and disjoint.
    stretches: Vec<(usize, [f64; 2])>,
}

impl WideParts {
    pub const NONE: &Self = &Self { stretches: Vec::new() };

    pub fn of(shape: &Shape, wider_than: Length) -> Self {
        if narrow_side(shape.bounds()) <= wider_than.floor() {
            return Self::default();
        }
        let magnified = Magnified::new(shape);
        let (half, scale) = (magnified.half(wider_than), magnified.scale);
        let depth = half as f64 / scale as f64;
        let mut stretches = Vec::new();
        for core in magnified.cores(half).iter().flat_map(Shape::edges) {
            let Rect { left, bottom, right, top } = core.bounds().grown(half * 3 / 2 + 2 * scale);
            let window = Rect::new(left / scale, bottom / scale, right / scale, top / scale);
            shape.placed().each_edge_in(window, |index, edge| {
                let frame = Frame::of(Edge::new(edge.from * scale, edge.to * scale));
                let ends = [core.from, core.to]
                    .map(|end| frame.approximate(end).map(|n| n / scale as f64));
                // Each point of the core that lies half the width behind the edge makes it wide.
                let behind =
                    ends.iter().filter(|end| (end[1] - depth).abs() <= magnified.tolerance);
                let (low, high) = behind.fold((f64::MAX, f64::MIN), |(low, high), end| {
                    (low.min(end[0] - depth), high.max(end[0] + depth))
                });
                let stretch = [low.max(0.0), high.min(Frame::of(edge).length())];
                stretches.extend((stretch[0] < stretch[1]).then_some((index, stretch)));
            });
        }
        stretches.sort_by(|a, b| a.0.cmp(&b.0).then(a.1[0].total_cmp(&b.1[0])));
        stretches.dedup_by(|(index, later), (kept_index, kept)| {
            let joined = index == kept_index && later[0] <= kept[1];
            if joined {
                kept[1] = kept[1].max(later[1]);
            }
            joined
        });
        Self { stretches }
    }

    pub fn is_empty(&self) -> bool {
        self.stretches.is_empty()
    }

    /// Whether a wide stretch of the edge is itself too near the facing edge, for long enough.
    pub fn faces(
        &self,
        index: usize,
        edge: Edge,
        facing: Edge,
        gauge: Gauge,
        run: Option<Length>,
    ) -> bool {
        let frame = Frame::of(edge);
        let (start, end) = (frame.approximate(facing.to)[0], frame.approximate(facing.from)[0]);
        let limit = gauge.limit.approximate();
        let first =
            self.stretches.partition_point(|&(i, [_, high])| (i, high) < (index, start - limit));
        let near =
            self.stretches[first..].iter().take_while(|s| s.0 == index && s.1[0] <= end + limit);
        near.map(|stretch| stretch.1).any(|[low, high]| {
            let point = |along: f64| {
                let scaled = |n: i64| (n as f64 * along / frame.length()).round() as i64;
                edge.from + Point::new(scaled(edge.vector().x), scaled(edge.vector().y))
            };
            let alongside = high.min(end) - low.max(start);
            run.is_none_or(|run| alongside >= run.approximate())
                && gauge.are_too_near(
                    Edge::new(point(high), point(low)),
                    Edge::new(facing.to, facing.from),
                )
        })
    }
}
