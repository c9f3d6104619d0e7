//! `extension`: how far a line reaches past the layer that it crosses.

use super::hits::{Flaw, Hit, Hits};
use super::neighbours::Neighbourhood;
use super::probe::Pair;
use crate::geometry::{Distance, Edge, Length, Placed, Point, Rect, Region, Shape};

/// The first layer is the one crossed, and the second the one that must reach past it.
pub(super) fn short_ends(around: &Neighbourhood) -> Hits {
    let limit = around.probe.gauge.limit;
    around.visit(|visitor, part| {
        let (at, crossed) = (around.layers[0].parts()[part].at, around.layers[0].get(part));
        let crossed = crossed.shape.placed();
        for &neighbour in around.near(part) {
            let line = around.beside(part, neighbour);
            let pairs = visitor.pairs(part, neighbour).iter();
            let ends = pairs.filter(|pair| measures_an_end(pair, line, crossed, limit));
            let mut hits: Vec<Hit> = ends.map(|pair| pair.marker.hit()).collect();
            let (mut corners, mut spikes) = (Vec::new(), Vec::new());
            line.each_edge_in(crossed.bounds(), |index, edge| {
                if line.shape.is_convex_at(index) && crossed.contains(edge.from) {
                    corners.push(edge.from);
                    if is_spike(line, index, edge.from, crossed) {
                        spikes.push(Hit {
                            at: Rect::spanning(edge.from, edge.from),
                            flaw: Flaw::EndsInside,
                        });
                    }
                    if line.shape.is_convex_at(line.shape.next(index))
                        && is_clear_of_outline(edge, crossed)
                    {
                        hits.push(Hit { at: edge.bounds(), flaw: Flaw::EndsInside });
                    }
                }
            });
            for at in dead_ends(line, crossed, &corners, &hits) {
                hits.push(Hit { at, flaw: Flaw::EndsInside });
            }
            for hit in low_corners(line, crossed, limit).into_iter().chain(spikes) {
                if !hits.iter().any(|known| known.at.touches(hit.at)) {
                    hits.push(hit);
                }
            }
            visitor.batch.add(at, hits);
        }
    })
}

/// Whether the line lies over the pair's first edge, and not merely beside it, and ends near it.
fn measures_an_end(pair: &Pair, line: Placed, crossed: Placed, limit: Length) -> bool {
    let (marker, whole) = (pair.marker, crossed.shape.edge(pair.edge as usize));
    let edge = marker.parts[0];
    let mut is_over = marker.measured == 0.0 || line.contains(edge.bounds().centre());
    line.each_edge_in(edge.bounds(), |_, side| is_over |= side.crosses(edge));
    let mut is_a_side = false;
    line.each_edge_in(marker.parts[1].bounds().grown(1), |_, side| {
        is_a_side |=
            passes_through(side, whole, crossed, limit) && lies_along(marker.parts[1], side);
    });
    is_over && !is_a_side
}

/// A side that crosses at 30 degrees or more, and goes right through and far enough on, leaves a wedge that is no end.
fn passes_through(side: Edge, edge: Edge, crossed: Placed, limit: Length) -> bool {
    let [across, along] = [side.vector().cross(edge.vector()), side.vector().dot(edge.vector())];
    let outer = if edge.side_of(side.from) < 0 { side.from } else { side.to };
    side.crosses(edge)
        && !Distance::of(outer - edge.nearest_point(outer)).is_below(limit)
        && 7 * across.abs() >= 4 * along.abs()
        && !crossed.contains(side.from)
        && !crossed.contains(side.to)
}

/// A marker's ends are rounded, so they may be a unit off the edge that they were taken from.
fn lies_along(part: Edge, side: Edge) -> bool {
    let is_on = |end: Point| Distance::of(side.nearest_point(end) - end).is_below(Length::whole(2));
    is_on(part.from) && is_on(part.to)
}

/// The corners of a sloping end that lie straight out from a crossed edge, and too near it.
/// Such an end may not face that edge enough to make a pair with it.
fn low_corners(line: Placed, crossed: Placed, limit: Length) -> Vec<Hit> {
    let mut hits = Vec::new();
    if line.shape.is_rectilinear() && crossed.shape.is_rectilinear() {
        return hits;
    }
    line.each_edge_in(crossed.bounds().grown(limit.reach()), |_, end| {
        crossed.each_edge_in(end.bounds().grown(limit.reach()), |_, edge| {
            let along = |point: Point| edge.vector().dot(point - edge.from);
            // Rounding alone can tilt a square side by a unit or two.
            let run = along(end.to) - along(end.from);
            if run as f64 <= 2.0 * Distance::of(edge.vector()).approximate() {
                return;
            }
            for corner in [end.from, end.to] {
                let (height, drop) =
                    (edge.distance_to_point(corner), Edge::new(corner, edge.nearest_point(corner)));
                let is_above =
                    edge.side_of(corner) < 0 && (0..=along(edge.to)).contains(&along(corner));
                if is_above && height.is_below(limit) && lies_in(drop, line) {
                    hits.push(Hit::measured(drop.bounds(), height.approximate()));
                }
            }
        });
    });
    hits
}

fn lies_in(segment: Edge, shape: Placed) -> bool {
    let mut leaves = false;
    shape.each_edge_in(segment.bounds(), |_, side| leaves |= side.crosses(segment));
    !leaves && shape.touches_rect(Rect::spanning(segment.to, segment.to).grown(1))
}

/// A sharp corner off the outline ends a branch, even where the line goes on. It is known to be
/// convex, and on the crossed shape.
fn is_spike(line: Placed, corner: usize, at: Point, crossed: Placed) -> bool {
    let [before, after] =
        [line.shape.previous(corner), corner].map(|it| line.shape.edge(it).vector());
    let mut is_spike = before.dot(after) < 0;
    crossed.each_edge_in(Rect::spanning(at, at), |_, side| is_spike &= side.side_of(at) != 0);
    is_spike
}

fn is_clear_of_outline(edge: Edge, shape: Placed) -> bool {
    let mut meets_outline = false;
    shape.each_edge_in(edge.bounds(), |_, side| meets_outline |= side.distance_to(edge).is_zero());
    !meets_outline
}

/// Of the line's convex `corners` on the crossed shape, those where it comes in and does not go out
/// again, whatever the form of its end. A place that has one of the `known` hits is left out.
fn dead_ends(line: Placed, crossed: Placed, corners: &[Point], known: &[Hit]) -> Vec<Rect> {
    if corners.is_empty() {
        return Vec::new();
    }
    let (line, crossed) =
        (Region::clipped([line], crossed.bounds().grown(2)), Region::of([crossed]));
    let (exits, banks) = (line.not(&crossed), crossed.not(&line));
    let dead_end = |shared: &Shape| {
        let shared = shared.placed();
        let is_known = known.iter().any(|hit| shared.touches_rect(hit.at));
        let has_two = |beside: &Region| beside.placed().filter(|it| it.touches(shared)).count() > 1;
        let own = corners.iter().copied().filter(|&corner| shared.contains(corner));
        Rect::around(own).filter(|_| !is_known && !has_two(&exits) && !has_two(&banks))
    };
    line.and(&crossed).shapes().iter().filter_map(dead_end).collect()
}
