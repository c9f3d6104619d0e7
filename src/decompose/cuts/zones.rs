//! Zones: the boxes of a feature that may lie on one mask only, so that no cut may enter them.

use super::pose::Pose;
use super::rules::StitchRules;
use crate::geometry::{Edge, Placed, Point, Rect, Shape};

/// What bears on where a feature is cut.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Zones {
    pub closed: Vec<Rect>,
    /// By neighbour, what it reaches, where a cut may enter that.
    pub reaches: Vec<Vec<Rect>>,
}

impl Zones {
    pub fn transposed(&self) -> Self {
        let turn = |zones: &Vec<Rect>| zones.iter().map(|zone| zone.transposed()).collect();
        Self { closed: turn(&self.closed), reaches: self.reaches.iter().map(turn).collect() }
    }

    /// Every box of the reaches, and whose it is.
    pub fn reached(&self) -> (Vec<Rect>, Vec<u32>) {
        self.reaches.iter().zip(0..).flat_map(|(own, n)| own.iter().map(move |&it| (it, n))).unzip()
    }
}

/// The edges that may reach the place. Those along an axis are cut short, so that a rail looks alike all along.
pub(super) fn edges_near<'p>(
    rules: &StitchRules,
    place: Rect,
    shapes: impl IntoIterator<Item = Placed<'p>>,
) -> Vec<Edge> {
    let (window, mut edges) = (place.grown(rules.reach.ceil() + rules.margin), Vec::new());
    let clamp = |Point { x, y }| {
        Point::new(x.clamp(window.left, window.right), y.clamp(window.bottom, window.top))
    };
    for shape in shapes {
        shape.each_edge_in(window.grown(-1), |_, edge| {
            edges.push(if edge.is_axis_parallel() {
                Edge::new(clamp(edge.from), clamp(edge.to))
            } else {
                edge
            })
        });
    }
    edges
}

/// The zones of a rectilinear shape, on the grid. The pose brings what is `reaching` and `marked` to where it lies.
pub(super) fn all(
    rules: &StitchRules,
    shape: &Shape,
    pose: Pose,
    reaching: &[Edge],
    marked: &[Rect],
) -> Vec<Rect> {
    let mut zones = reached(rules, shape.placed(), reaching.iter().map(|&edge| pose.edge(edge)));
    zones.iter_mut().for_each(|zone| *zone = rules.outward(zone.grown(rules.margin)));
    zones.extend(marked.iter().map(|&marked| {
        let (marked, zone) = (pose.rect(marked), rules.outward(pose.rect(marked)));
        // A line stays one.
        let right = if marked.width() == 0 { zone.left } else { zone.right };
        Rect { right, top: if marked.height() == 0 { zone.bottom } else { zone.top }, ..zone }
    }));
    zones
}

/// Boxes round what the edges reach of each tile of a rectilinear shape.
pub(super) fn reached(
    rules: &StitchRules,
    shape: Placed,
    edges: impl IntoIterator<Item = Edge>,
) -> Vec<Rect> {
    let mut zones = Vec::with_capacity(16);
    for edge in edges {
        shape.each_rect_in(edge.bounds().grown(rules.reach.reach()), |tile| {
            if tile.corners().iter().any(|&corner| edge.side_of(corner) < 0) {
                zones.extend(match edge.is_axis_parallel() {
                    true => box_reach(rules, tile, edge.bounds()),
                    false => slanted_reach(rules, tile, edge),
                });
            }
        });
    }
    zones
}

#[inline]
fn box_reach(rules: &StitchRules, tile: Rect, source: Rect) -> Option<Rect> {
    let (gaps, reach) = (tile.gaps(source), rules.reach.ceil());
    if gaps.x * gaps.x + gaps.y * gaps.y >= reach * reach {
        return None;
    }
    let run = |gap: i64| if gap == 0 { reach } else { root_above(reach * reach - gap * gap) };
    let (x, y) = (run(gaps.y), run(gaps.x));
    tile.intersection(Rect::new(
        source.left - x,
        source.bottom - y,
        source.right + x,
        source.top + y,
    ))
}

/// The least whole number whose square is at least this. Far quicker than `isqrt`.
fn root_above(square: i64) -> i64 {
    let root = (square as f64).sqrt() as i64;
    root + i64::from(root * root < square)
}

fn slanted_reach(rules: &StitchRules, tile: Rect, edge: Edge) -> Option<Rect> {
    let corners = tile.corners();
    let mut sides = (0..4).map(|side| Edge::new(corners[side], corners[(side + 1) % 4]));
    if !sides.any(|side| side.distance_to(edge).is_below(rules.reach)) {
        return None;
    }
    let along = |ends: [Point; 2], tile: Rect| {
        let ends = ends.map(|end| end - tile.low()).map(|end| [end.x as f64, end.y as f64]);
        let [low, high] = stretch_near(ends, tile.height() as f64, rules.reach.approximate())?;
        Some([tile.left + low.floor() as i64, tile.left + high.ceil() as i64])
    };
    let ends = [edge.from, edge.to];
    let [left, right] = along(ends, tile)?;
    let [bottom, top] = along(ends.map(Point::transposed), tile.transposed())?;
    tile.intersection(Rect::new(left, bottom, right, top))
}

/// The stretch of x over which the strip from y = 0 to `height` comes nearer than `reach` to a segment.
pub(super) fn stretch_near([from, to]: [[f64; 2]; 2], height: f64, reach: f64) -> Option<[f64; 2]> {
    const EXACTLY_AT_REACH: f64 = 1e-7;
    let (rise, inner) = (to[1] - from[1], reach - EXACTLY_AT_REACH);
    if from[1].min(to[1]) >= height + inner || from[1].max(to[1]) <= -inner {
        return None;
    }
    let crossing = |y: f64| ((y - from[1]) / rise).clamp(0.0, 1.0);
    // The extent is concave along the segment, and peaks where the segment's normal is `reach` long.
    let gap = reach * (to[0] - from[0]).abs() / libm::hypot(to[0] - from[0], rise);
    let peaks = if rise == 0.0 { [0.0, 1.0] } else { [-gap, height + gap].map(crossing) };
    let furthest = |sign: f64| {
        let extent = |s: f64| {
            let y = from[1] + s * rise;
            let gap = (y - height).max(-y).max(0.0);
            sign * (from[0] + s * (to[0] - from[0])) + (reach * reach - gap * gap).max(0.0).sqrt()
        };
        sign * extent(peaks[0]).max(extent(peaks[1]))
    };
    Some([furthest(-1.0), furthest(1.0)])
}

/// The stretches of `low..high` that the blocked ones, sorted by their starts, leave free.
pub(super) fn free_stretches(
    [low, high]: [i64; 2],
    blocked: impl IntoIterator<Item = [i64; 2]>,
) -> impl Iterator<Item = [i64; 2]> {
    let mut start = low;
    blocked.into_iter().chain([[high, high]]).filter_map(move |[from, to]| {
        let free = [start, from.min(high)];
        start = start.max(to);
        (free[0] < free[1]).then_some(free)
    })
}

/// The stretches of `low..high` in which a band of this length lies after the end of one neighbour's reach and
/// before the start of another's, with no start or end between. No other place parts the neighbours better
/// (Kuang and Young). Each of the `reaches` is a neighbour and a stretch, and they are sorted.
pub(super) fn parting_stretches(
    [low, high]: [i64; 2],
    length: i64,
    reaches: &[(u32, [i64; 2])],
) -> Vec<[i64; 2]> {
    let mut merged: Vec<(u32, [i64; 2])> = Vec::new();
    for &(neighbour, [from, to]) in reaches {
        match merged.last_mut() {
            Some((last, [_, end])) if *last == neighbour && from < *end + length => {
                *end = to.max(*end)
            }
            _ => merged.push((neighbour, [from, to])),
        }
    }
    // By where the band would begin: whether a reach starts there, and does not end.
    let events = merged.iter().flat_map(|&(_, [from, to])| [(from - length, true), (to, false)]);
    let mut events = Vec::from_iter(events.filter(|it| (low..=high - length).contains(&it.0)));
    events.extend([(low, false), (high - length, true)]);
    events.sort_unstable();
    let lows = events.array_windows().filter(|[before, after]| !before.1 && after.1);
    lows.map(|[before, after]| [before.0, after.0 + length]).collect()
}
