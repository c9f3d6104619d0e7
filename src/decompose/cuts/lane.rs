//! The strips between the parallel edges of a shape, at multiples of 45 degrees.

use super::rules::StitchRules;
use super::zones::{free_stretches, stretch_near};
use crate::geometry::{Edge, Point, Rect, Shape};

/// Places along it are counted in steps from `origin`, which is on its near edge.
#[derive(Clone, Copy)]
pub(super) struct Lane {
    origin: Point,
    /// One unit along an axis, or one along each.
    step: Point,
    /// The far edge's offset, as a dot product with the normal.
    across: i64,
    grid: i64,
}

impl Lane {
    /// Each lane that is wide enough to cut, with the steps over which its edges face each other.
    pub fn all(rules: &StitchRules, shape: &Shape) -> Vec<(Self, [i64; 2])> {
        let mut found = Vec::new();
        for near in shape.edges().filter(|edge| edge.from < edge.to) {
            let Some(first) = Self::along(rules, near) else { continue };
            // Looks twice as deep from each stretch of the edge that has met nothing yet.
            let mut open = vec![(first, first.steps_of([near.from, near.to]))];
            while let Some((deep, ends)) = open.pop() {
                if ends[1] - ends[0] < deep.steps(rules, rules.length) {
                    continue;
                }
                let mut met = Vec::new();
                shape.placed().each_edge_in(deep.bounds(ends), |_, far| {
                    let Some(shadow) = deep.near(far, 0.0) else { return };
                    met.push(shadow);
                    let lane =
                        Self { across: deep.step.cross(far.from - deep.origin) as i64, ..deep };
                    let [low, high] = lane.steps_of([far.to, far.from]);
                    let facing = [low.max(ends[0]), high.min(ends[1])];
                    let is_wide =
                        lane.square_run() as f64 * lane.scale() >= rules.straight_width() as f64;
                    if lane.step.cross(far.vector()) == 0 && facing[0] < facing[1] && is_wide {
                        found.push((lane, facing));
                    }
                });
                met.sort_unstable();
                let deeper = Self { across: 2 * deep.across, ..deep };
                if deep.depth() <= (shape.bounds().width() + shape.bounds().height()) as f64 {
                    open.extend(free_stretches(ends, met).map(|ends| (deeper, ends)));
                }
            }
        }
        found
    }

    /// As deep as most wires are wide.
    fn along(rules: &StitchRules, near: Edge) -> Option<Self> {
        let Point { x, y } = near.vector();
        let step = Point::new(x.signum(), y.signum());
        let offset = if x == 0 { near.from.y } else { near.from.x };
        let origin = near.from + step * (rules.down(offset) - offset);
        let lane = Self { origin, step, across: 2 * rules.width, grid: rules.grid };
        (x == 0 || y == 0 || x.abs() == y.abs()).then_some(lane)
    }

    fn scale(self) -> f64 {
        (self.step.dot(self.step) as f64).sqrt()
    }

    /// In database units.
    pub fn depth(self) -> f64 {
        self.across as f64 / self.scale()
    }

    /// The whole steps that lie between two points.
    fn steps_of(self, ends: [Point; 2]) -> [i64; 2] {
        let square = self.step.dot(self.step);
        let [low, high] = ends.map(|end| self.step.dot(end - self.origin));
        [-(-low).div_euclid(square) as i64, high.div_euclid(square) as i64]
    }

    /// How many normals fit across the lane with the end on the grid.
    fn square_run(self) -> i64 {
        if self.step.dot(self.step) == 1 {
            self.across
        } else {
            self.across / 2 / self.grid * self.grid
        }
    }

    /// What is left of the way across a diagonal lane, which a chamfer covers.
    pub fn chamfer(self) -> i64 {
        self.across - self.square_run() * self.step.dot(self.step) as i64
    }

    /// The fewest steps, on the grid, that are this long.
    pub fn steps(self, rules: &StitchRules, length: i64) -> i64 {
        rules.up((length as f64 / self.scale()).ceil() as i64)
    }

    pub fn steps_within(self, rules: &StitchRules, length: i64) -> i64 {
        rules.down((length as f64 / self.scale()) as i64)
    }

    /// On the near edge.
    pub fn point(self, at: i64) -> Point {
        self.origin + self.step * at
    }

    fn normal(self) -> Point {
        Point::new(-self.step.y, self.step.x)
    }

    /// Holds this stretch of the lane.
    pub fn bounds(self, ends: [i64; 2]) -> Rect {
        let near = Rect::spanning(self.point(ends[0]), self.point(ends[1]));
        near.hull(near.moved(self.normal() * (self.square_run() + self.chamfer())))
    }

    /// Its ends are square to the wire, but for the chamfers, so that neither has a sharp corner.
    pub fn part(self, ends: [i64; 2]) -> Option<Shape> {
        let [start, end] = ends.map(|at| self.point(at));
        let [over_start, over_end] = [start, end].map(|at| at + self.normal() * self.square_run());
        let chamfer = |towards: Point| {
            let both = self.normal() + towards;
            Point::new(both.x / 2, both.y / 2) * self.chamfer()
        };
        let (back, forth) = (chamfer(-self.step), chamfer(self.step));
        let mut ring = vec![start, end, over_end, over_end + back, over_start + forth, over_start];
        ring.dedup();
        Shape::from_ring(&ring).pop()
    }

    /// The steps over which the edge is nearer than `reach` to the lane. At 0, those where it lies inside.
    pub fn near(self, edge: Edge, reach: f64) -> Option<[i64; 2]> {
        let local = |point: Point| {
            let offset = point - self.origin;
            [self.step.dot(offset), self.step.cross(offset)].map(|n| n as f64 / self.scale())
        };
        let [low, high] = stretch_near([edge.from, edge.to].map(local), self.depth(), reach)?;
        Some([(low / self.scale()).floor() as i64, (high / self.scale()).ceil() as i64])
    }
}
