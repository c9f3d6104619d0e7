//! Cuts straight across the wires of a feature that is not rectilinear: those at 45 degrees too.

use std::cmp::Reverse;

use super::sift::{Contact, sift};
use super::{Knife, Plan, plan::Joint, zones};
use crate::geometry::{
    Edge, Groups, Placed, Point, Rect, Region, Shape, near_pairs, near_pairs_between,
};

/// Wires are looked for up to this many reaches wide.
const WIDEST_WIRE: i64 = 8;

/// What a feature's joints must keep clear of.
pub(super) struct Surroundings<'a> {
    pub neighbours: Vec<Placed<'a>>,
    /// Shapes of the layers that anchor the feature, or that forbid or price a cut.
    pub markers: Vec<Placed<'a>>,
    pub allows: &'a dyn Fn(Placed) -> bool,
}

/// The strip between two parallel edges. Places along it are counted in steps from `origin`.
#[derive(Clone, Copy)]
struct Lane {
    origin: Point,
    /// One unit along an axis, or one along each.
    step: Point,
    /// The far edge's offset, as a dot product with the normal.
    across: i64,
    grid: i64,
}

/// A clear stretch of a lane, and the band in it.
pub(super) struct Stretch {
    lane: Lane,
    free: [i64; 2],
    band: [i64; 2],
}

impl Lane {
    /// With the steps over which the edges face each other.
    fn between(knife: &Knife, near: Edge, far: Edge) -> Option<(Self, [i64; 2])> {
        let Point { x, y } = near.vector();
        let step = Point::new(x.signum(), y.signum());
        let is_lane = (x == 0 || y == 0 || x.abs() == y.abs())
            && step.cross(far.vector()) == 0
            && step.dot(far.vector()) < 0;
        let Point { x, y } = near.from;
        let (offset, sign) = if step.x == 0 { (y, step.y) } else { (x, step.x) };
        let origin = near.from + step * (sign * (knife.down(offset) - offset));
        let across = step.cross(far.from - origin) as i64;
        let lane = Self { origin, step, across, grid: knife.grid };
        let is_wide = || lane.square_run() as f64 * lane.scale() >= knife.straight_width() as f64;
        (is_lane && across > 0 && is_wide()).then(|| {
            let along = |point: Point| lane.local(point)[0] / lane.scale();
            let low = along(near.from).max(along(far.to)) - 1e-6;
            let high = along(near.to).min(along(far.from)) + 1e-6;
            (lane, [low.ceil() as i64, high.floor() as i64])
        })
    }

    fn scale(self) -> f64 {
        (self.step.dot(self.step) as f64).sqrt()
    }

    /// Along the lane and across it, in database units.
    fn local(self, point: Point) -> [f64; 2] {
        let offset = point - self.origin;
        [self.step.dot(offset), self.step.cross(offset)].map(|n| n as f64 / self.scale())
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
    fn chamfer(self) -> i64 {
        self.across - self.square_run() * self.step.dot(self.step) as i64
    }

    /// The fewest steps, on the grid, that are this long.
    fn steps(self, knife: &Knife, length: i64) -> i64 {
        knife.up((length as f64 / self.scale()).ceil() as i64)
    }

    /// Its ends are square to the wire, but for the chamfers, so that neither has a sharp corner.
    fn part(self, [low, high]: [i64; 2]) -> Option<Shape> {
        let normal = Point::new(-self.step.y, self.step.x);
        let [start, end] = [low, high].map(|at| self.origin + self.step * at);
        let [over_start, over_end] = [start, end].map(|at| at + normal * self.square_run());
        let chamfer = |towards: Point| {
            let both = normal + towards;
            Point::new(both.x / 2, both.y / 2) * self.chamfer()
        };
        let (back, forth) = (chamfer(-self.step), chamfer(self.step));
        let mut ring = vec![start, end, over_end, over_end + back, over_start + forth, over_start];
        ring.dedup();
        Shape::from_ring(&ring).pop()
    }

    fn blocked_by(self, shapes: &[Placed], window: Rect, reach: f64, found: &mut Vec<[i64; 2]>) {
        let height = self.across as f64 / self.scale();
        for shape in shapes {
            shape.each_edge_in(window.grown(reach.ceil() as i64), |_, edge| {
                let ends = [edge.from, edge.to].map(|end| self.local(end));
                found.extend(zones::stretch_near(ends, height, reach).map(|[low, high]| {
                    [(low / self.scale()).floor() as i64, (high / self.scale()).ceil() as i64]
                }));
            });
        }
    }
}

impl Stretch {
    /// The band, with all that is free on one side of it.
    pub fn reaching(&self, forwards: bool) -> Option<Shape> {
        let [low, high] = if forwards { [self.band, self.free] } else { [self.free, self.band] };
        self.lane.part([low[0], high[1]])
    }

    /// The half of the band at its start.
    pub fn first_half(&self) -> Option<Shape> {
        let ([low, high], grid) = (self.band, self.lane.grid);
        self.lane.part([low, low + (high - low) / 2 / grid * grid])
    }
}

fn stretches(knife: &Knife, feature: &Shape, around: &Surroundings) -> Vec<(Stretch, Shape)> {
    let edges: Vec<Edge> = feature.edges().collect();
    let lane = |a: u32, b: u32| {
        let (near, far) = (edges[a as usize], edges[b as usize]);
        Some((Lane::between(knife, near, far)?, near.bounds().hull(far.bounds())))
    };
    let widest = WIDEST_WIRE * knife.reach.ceil();
    let covers = |part: &Shape| {
        let whole = Region::clipped([feature.placed()], part.bounds().grown(widest));
        Region::from(part.clone()).not(&whole).is_empty()
    };
    let mut found = Vec::new();
    for ((lane, ends), window) in near_pairs(edges.len(), |e| edges[e].bounds(), widest, lane) {
        let joint = lane.steps(knife, knife.joint) + knife.up(lane.chamfer());
        let joint =
            if knife.is_split { joint.max(2 * knife.up(lane.chamfer() + 1)) } else { joint };
        let behind = (lane.steps(knife, knife.straight_width()) - joint).max(0) + knife.grid;
        if ends[1] - ends[0] < joint {
            continue;
        }
        let mut blocked = Vec::new();
        let reach = knife.reach.approximate() + knife.margin as f64;
        lane.blocked_by(&around.neighbours, window, reach, &mut blocked);
        lane.blocked_by(&around.markers, window, 0.0, &mut blocked);
        blocked.sort_unstable();
        for [low, high] in zones::free_stretches(ends, blocked) {
            let free = [knife.up(low), knife.down(high)];
            let start = knife.down((free[0] + free[1] - joint) >> 1);
            let band = [start, start + joint];
            let is_backed = || {
                lane.part([band[0] - behind, band[1] + behind]).is_some_and(|part| covers(&part))
            };
            if free[1] - free[0] >= joint
                && let Some(shape) = lane.part(band)
                && (around.allows)(shape.placed())
                && is_backed()
            {
                let whole = lane.part(free).is_some_and(|part| covers(&part));
                found.push((Stretch { lane, free: if whole { free } else { band }, band }, shape));
            }
        }
    }
    // Narrow lanes first: a wide one runs along a wire rather than across it.
    found.sort_by_key(|(Stretch { lane, free, .. }, _)| {
        ((lane.across as f64 / lane.scale()) as i64, Reverse(free[1] - free[0]))
    });
    found
}

pub(super) fn plan(knife: &Knife, feature: &Shape, around: &Surroundings) -> Option<Plan> {
    let mut found = stretches(knife, feature, around);
    // Bands that cross would meet between whole units.
    let cross = |a: u32, b: u32| {
        found[a as usize].1.placed().touches(found[b as usize].1.placed()).then_some((a, b))
    };
    let mut crossing = near_pairs(found.len(), |band| found[band].1.bounds(), 0, cross);
    crossing.sort_unstable();
    let mut is_kept = vec![true; found.len()];
    crossing.into_iter().for_each(|(a, b)| is_kept[b as usize] &= !is_kept[a as usize]);
    let mut is_kept = is_kept.into_iter();
    found.retain(|_| is_kept.next() == Some(true));

    let (stretches, bands): (Vec<Stretch>, Vec<Shape>) = found.into_iter().unzip();
    let all_bands = Region::of(bands.iter().map(Shape::placed));
    let mut items = Region::from(feature.clone()).not(&all_bands).into_shapes();
    let sources: Vec<Placed> = around.neighbours.iter().chain(&around.markers).copied().collect();
    let mut zoned = vec![false; items.len()];
    let is_met = |fragment: u32, source: u32| {
        let fragment = fragment as usize;
        items[fragment]
            .placed()
            .distance_below(sources[source as usize], knife.reach)
            .map(|_| fragment)
    };
    let fragments = (items.len(), |fragment: usize| items[fragment].bounds());
    let reaching = (sources.len(), |source: usize| sources[source].bounds());
    for fragment in near_pairs_between(fragments, reaching, knife.reach.reach(), is_met) {
        zoned[fragment] = true;
    }
    items.extend(bands);
    let range = Contact::range(knife);
    let contact = |a: u32, b: u32| {
        let distance =
            items[a as usize].placed().distance_below(items[b as usize].placed(), range)?;
        Some(Contact::new(knife, [a, b], distance))
    };
    let contacts = near_pairs(items.len(), |item| items[item].bounds(), range.reach(), contact);
    let sifted = sift(&zoned, stretches.len(), &contacts)?;

    let held =
        sifted.holders.iter().zip(0..).flat_map(|(pieces, item)| pieces.map(|piece| (piece, item)));
    let unite = |members: &[u32]| {
        let mut shapes =
            Region::of(members.iter().map(|&item| items[item as usize].placed())).into_shapes();
        shapes.pop().filter(|_| shapes.is_empty())
    };
    let pieces = Groups::new(sifted.pieces, held).iter().map(unite).collect::<Option<Vec<_>>>()?;
    let bands = items.into_iter().zip(sifted.holders).skip(zoned.len()).zip(stretches);
    let joints =
        bands.filter(|((_, sides), _)| sides[0] != sides[1]).map(|((band, mut sides), stretch)| {
            // The first side is the one at the band's start.
            let before = stretch
                .lane
                .part([stretch.band[0] - 2 * knife.grid, stretch.band[0] + 2 * knife.grid]);
            let beyond =
                Region::of(before.iter().map(Shape::placed)).not(&Region::from(band.clone()));
            if !beyond.placed().any(|part| part.overlaps(pieces[sides[0] as usize].placed())) {
                sides.reverse();
            }
            Joint { band, sides, stretch: Some(Box::new(stretch)) }
        });
    let joints = joints.collect();
    Plan::new(knife, pieces, joints, &sifted.ties)
}
