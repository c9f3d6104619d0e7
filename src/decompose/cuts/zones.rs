//! Zones: the boxes of a feature that may lie on one mask only, so that no joint may enter them.

use super::Knife;
use crate::geometry::{Edge, Placed, Point, Rect};

/// Adds the parts of `tile` that `neighbour` reaches. They are not yet on the grid.
pub(super) fn reached(knife: &Knife, tile: Rect, neighbour: Placed, zones: &mut Vec<Rect>) {
    let window = tile.grown(knife.reach.reach());
    if neighbour.shape.is_rectilinear() {
        return neighbour.each_rect_in(window, |rect| zones.extend(box_reach(knife, tile, rect)));
    }
    neighbour.each_edge_in(window, |_, edge| {
        zones.extend(if edge.is_axis_parallel() {
            box_reach(knife, tile, edge.bounds())
        } else {
            slanted_reach(knife, tile, edge)
        })
    });
}

/// The same for every tile of a rectilinear feature.
pub(super) fn reached_in(knife: &Knife, feature: Placed, neighbour: Placed, zones: &mut Vec<Rect>) {
    let window = neighbour.bounds().grown(knife.reach.reach());
    // One search of the larger shape, which may be a rail.
    if neighbour.shape.is_rectilinear()
        && neighbour.shape.points().len() > feature.shape.points().len()
    {
        return neighbour.each_rect_in(feature.bounds().grown(knife.reach.reach()), |source| {
            let window = source.grown(knife.reach.reach());
            feature.each_rect_in(window, |tile| zones.extend(box_reach(knife, tile, source)));
        });
    }
    feature.each_rect_in(window, |tile| reached(knife, tile, neighbour, zones));
}

#[inline]
fn box_reach(knife: &Knife, tile: Rect, source: Rect) -> Option<Rect> {
    let (gaps, reach) = (tile.gaps(source), knife.reach.ceil());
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

fn slanted_reach(knife: &Knife, tile: Rect, edge: Edge) -> Option<Rect> {
    let corners = tile.corners();
    let mut sides = (0..4).map(|side| Edge::new(corners[side], corners[(side + 1) % 4]));
    if !sides.any(|side| side.distance_to(edge).is_below(knife.reach)) {
        return None;
    }
    let along = |ends: [Point; 2], tile: Rect| {
        let ends = ends.map(|end| end - tile.low()).map(|end| [end.x as f64, end.y as f64]);
        let [low, high] = stretch_near(ends, tile.height() as f64, knife.reach.approximate())?;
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
    const STEPS: usize = 80;
    let (rise, inner) = (to[1] - from[1], reach - EXACTLY_AT_REACH);
    if from[1].min(to[1]) >= height + inner || from[1].max(to[1]) <= -inner {
        return None;
    }
    let crossing = |y: f64| ((y - from[1]) / rise).clamp(0.0, 1.0);
    let [a, b] = if rise == 0.0 { [0.0, 1.0] } else { [-reach, height + reach].map(crossing) };
    let furthest = |sign: f64| {
        let extent = |s: f64| {
            let y = from[1] + s * rise;
            let gap = (y - height).max(-y).max(0.0);
            sign * (from[0] + s * (to[0] - from[0])) + (reach * reach - gap * gap).max(0.0).sqrt()
        };
        // The extent is concave along the segment, so thirds close in on its peak.
        let (mut low, mut high) = (a.min(b), a.max(b));
        for _ in 0..STEPS {
            let third = (high - low) / 3.0;
            if extent(low + third) < extent(high - third) { low += third } else { high -= third }
        }
        sign * extent(low).max(extent(high))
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
