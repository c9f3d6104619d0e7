//! Critical features, which get shifters, and the lines that are as narrow but cannot get any.

use super::fix_costs::meets;
use super::narrows::{Narrow, narrows};
use crate::geometry::{
    Edge, Features, Layer, LayerBuilder, Length, Point, Rect, Shape, near_pairs,
};
use crate::threads;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Critical {
    /// The long sides, each with the feature on its left.
    sides: [Edge; 2],
    /// In database units.
    pub width: f64,
    /// The step of the corners made for it.
    grid: i64,
}

impl Critical {
    fn new(narrow: &Narrow, grid: i64) -> Option<(Self, Shape)> {
        let ([width, _], grid) = (narrow.widths(), narrow.step(grid));
        (narrow.is_parallel() && 0.0 < width && width < narrow.length()).then_some(())?;
        let sides = narrow.sides(grid);
        sides.iter().all(|side| side.from != side.to).then_some(())?;
        Some((Self { sides, width, grid }, between(sides)?))
    }

    /// The rectangle beside one long side, longer than it by `extension` at both ends.
    pub fn flank(&self, side: usize, width: i64, extension: i64) -> Option<Shape> {
        let edge = self.sides[side];
        let along = edge.vector();
        let out = stretched(Point::new(along.y, -along.x), width, self.grid);
        let past = stretched(along, extension, self.grid);
        let (from, to) = (edge.from - past, edge.to + past);
        Shape::from_ring(&[from, from + out, to + out, to]).pop()
    }

    /// The middle of one long side, rounded down. It names that side's shifter.
    pub fn middle(&self, side: usize) -> Point {
        let sum = self.sides[side].from + self.sides[side].to;
        Point::new(sum.x >> 1, sum.y >> 1)
    }

    /// The thinnest strip along one long side, which every piece of its shifter meets.
    pub fn rim(&self, side: usize) -> Option<Shape> {
        // Rounding may move a slanted side, and the layer beside it, by most of a unit each.
        let width = if self.sides[side].is_axis_parallel() { 1 } else { 2 };
        Self { grid: 1, ..*self }.flank(side, width, 0)
    }
}

fn between([a, b]: [Edge; 2]) -> Option<Shape> {
    Shape::from_ring(&[a.from, a.to, b.from, b.to]).pop()
}

/// A vector along `direction`, no shorter than `length`, in whole steps of `grid`.
fn stretched(direction: Point, length: i64, grid: i64) -> Point {
    let (x, y) = direction.direction();
    let outwards = |n: f64| {
        let steps = ((n * length as f64).abs().ceil() as u64).div_ceil(grid as u64);
        steps as i64 * grid * n.signum() as i64
    };
    Point::new(outwards(x), outwards(y))
}

/// What a merged layer has of critical width, where it overlaps `within`.
pub(super) struct Lines {
    pub features: Vec<Critical>,
    /// The features' shapes, in the same order.
    pub bodies: Layer,
    /// Tapered, curved and jogged lines.
    pub unshifted: Vec<Rect>,
}

impl Lines {
    pub fn new(layer: &Layer, width: Length, grid: i64, within: Option<&Layer>) -> Self {
        let in_shape = |shape: &Shape| {
            let (mut critical, mut rest) = (Vec::new(), narrows(shape, width));
            rest.retain(|it| Critical::new(it, grid).map(|found| critical.push(found)).is_none());
            (critical, chains(&rest, width))
        };
        let (critical, chains): (Vec<_>, Vec<_>) =
            threads::map(layer.shapes(), |shape| in_shape(shape)).into_iter().unzip();
        let mut bodies = LayerBuilder::default();
        let critical: Vec<Vec<_>> = critical
            .into_iter()
            .map(|found| found.into_iter().map(|(it, body)| (it, bodies.intern(body))).collect())
            .collect();
        let (mut features, mut unshifted) = (Vec::new(), Vec::new());
        for part in layer.parts() {
            for &(feature, body) in &critical[part.shape as usize] {
                let sides = feature.sides.map(|side| side.moved(part.at));
                features.push(Critical { sides, ..feature });
                bodies.place(body, part.at);
            }
            for chain in &chains[part.shape as usize] {
                let mut pieces = chain.iter().map(|piece| piece.at(part.at));
                let at = pieces.clone().map(|piece| piece.bounds()).reduce(Rect::hull);
                let counts = within.is_none_or(|within| pieces.any(|piece| meets(within, piece)));
                unshifted.extend(at.filter(|_| counts));
            }
        }
        let mut bodies = bodies.finish();
        if let Some(within) = within {
            let under = bodies.neighbours_in(within, 0, |a, b| a.overlaps(b));
            let mut kept = under.iter().map(|parts| !parts.is_empty());
            features.retain(|_| kept.next() == Some(true));
            bodies = bodies.filtered(|body| !under[body].is_empty());
        }
        Self { features, bodies, unshifted }
    }
}

/// The runs of narrows that carry on from each other, and together are longer than wide.
/// Lengths are those of the centre line, so a bend, a round end or a small pad makes no such run.
fn chains(narrows: &[Narrow], limit: Length) -> Vec<Vec<Shape>> {
    let follows = |a: &Narrow, b: &Narrow| {
        let ((x, y), (u, v)) = (a.direction(), b.direction());
        let slack = a.widths()[1].min(b.widths()[1]) / 2.0 + 0.01;
        let meets = |p: (f64, f64)| {
            b.centre_line().iter().any(|q| libm::hypot(p.0 - q.0, p.1 - q.1) < slack)
        };
        (x * u + y * v).abs() > 0.55 && a.centre_line().into_iter().any(meets)
    };
    let bounds = |index: usize| narrows[index].sides(1)[0].bounds();
    let joined = match narrows.len() {
        0 | 1 => Vec::new(),
        count => near_pairs(count, bounds, 2 * limit.ceil() + 4, |a, b| {
            follows(&narrows[a as usize], &narrows[b as usize]).then_some((a, b))
        }),
    };
    let long = |members: &[u32]| {
        let run = || members.iter().map(|&member| &narrows[member as usize]);
        let extent = |of: fn((f64, f64)) -> f64| {
            let values = || run().flat_map(Narrow::centre_line).map(of);
            values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
        };
        let width = run().map(|narrow| narrow.widths()[1]).fold(0.0, f64::max);
        (libm::hypot(extent(|end| end.0), extent(|end| end.1)) > width + 0.01)
            .then(|| run().filter_map(|narrow| between(narrow.sides(1))).collect())
    };
    Features::new(narrows.len(), joined).members().iter().filter_map(long).collect()
}
