//! `extension`: how far a line reaches past the layer that it crosses.

use crate::checks::edge_pairs::{
    EdgePair, EdgeRelation, Neighbourhood, PairSearch, Segment, clusters, cosine,
    is_rounded_right_angle,
};
use crate::checks::hits::{Flaw, Hit, Hits};
use crate::deck::Metric;
use crate::geometry::{Distance, Edge, Layer, Length, Placed, Point, Rect, Region, Shape};

/// In radians. Convex corners in a row that turn this far may be an end; a right angle never is.
const LEAST_TURN_OF_END: f64 = 2.2;

/// The first layer is the one crossed, and the second the one that must reach past it.
pub(crate) fn find(search: PairSearch, layers: [&Layer; 2]) -> Hits {
    let around = Neighbourhood::new(search, layers);
    around.visit(|visitor, part| {
        let Placed { shape, at } = layers[0].get(part);
        for &neighbour in around.near(part) {
            let line = around.beside(part, neighbour);
            let crossing = Crossing { line, crossed: shape.placed(), limit: search.relation.limit };
            let hits = crossing.hits(visitor.pairs(part, neighbour));
            visitor.batch.add(at, hits);
        }
    })
}

#[derive(Clone, Copy)]
struct Crossing<'a> {
    line: Placed<'a>,
    crossed: Placed<'a>,
    limit: Length,
}

impl Crossing<'_> {
    fn hits(&self, pairs: &[EdgePair]) -> Vec<Hit> {
        let mut hits: Vec<Hit> =
            pairs.iter().filter(|pair| self.measures_an_end(pair)).map(EdgePair::hit).collect();
        let mut corners = Vec::new();
        self.line.each_edge_in(self.crossed.bounds(), |index, edge| {
            if self.line.shape.is_convex_at(index) && self.crossed.contains(edge.from) {
                corners.push(index);
            }
        });
        let ends_inside = |at: Rect| Hit { at, flaw: Flaw::EndsInside };
        // Each later way of looking adds only the places that the earlier ones have not found.
        add_new(
            &mut hits,
            corners.iter().filter_map(|&corner| self.blunt_end_from(corner)).map(ends_inside),
        );
        add_new(&mut hits, self.dead_ends(&corners).into_iter().map(ends_inside));
        add_new(&mut hits, self.low_corners());
        add_new(
            &mut hits,
            corners.iter().filter_map(|&corner| self.spike_at(corner)).map(ends_inside),
        );
        hits
    }

    fn edge(&self, index: usize) -> Edge {
        self.line.shape.edge(index).moved(self.line.at)
    }

    /// Whether the line lies over the pair's first edge, and not merely beside it, and ends near it.
    fn measures_an_end(&self, pair: &EdgePair) -> bool {
        let (edge, part) = (self.crossed.shape.edge(pair.indices[0]), pair.parts[0].bounds(0.5));
        let is_over = pair.distance < 1e-6
            || any_edge(self.line, part, |_, side| {
                side.crosses(edge) && pair.parts[0].is_crossed_by(side)
            })
            || part.corners().iter().all(|&corner| self.line.contains(corner));
        is_over && !self.is_side(pair.indices[1], edge)
    }

    /// Whether an edge that slopes over a crossed edge is a side of the line, and no end: it rises
    /// at 30° or more until it is clear, and it passes right through or has the other side opposite.
    fn is_side(&self, index: usize, crossed: Edge) -> bool {
        let (side, shape) = (self.edge(index), self.line.shape);
        let rise = |edge: Edge| edge.vector().cross(crossed.vector());
        let (upwards, mut current) = (rise(side).signum(), index);
        loop {
            let edge = self.edge(current);
            if 7 * upwards * rise(edge) < 4 * edge.vector().dot(crossed.vector()).abs().max(1) {
                return false;
            }
            let top = if upwards > 0 { edge.to } else { edge.from };
            if crossed.side_of(top) < 0
                && !Distance::across(crossed.vector(), top - crossed.from).is_below(self.limit)
            {
                break;
            }
            current = if upwards > 0 { shape.next(current) } else { shape.previous(current) };
        }
        let is_on_crossed =
            |edge: Edge| self.crossed.contains(edge.from) || self.crossed.contains(edge.to);
        let width = Length::whole(Segment::from(side).length as i64 + 16 * self.limit.ceil());
        let across = EdgeRelation { limit: width, metric: Metric::Euclidean };
        let is_opposite = |other: usize, edge: Edge| {
            cosine(side, edge) < -0.99
                // The line's far end lies on the other side of the crossed shape.
                && (is_on_crossed(edge) || crossed.side_of(edge.from).min(crossed.side_of(edge.to)) < 0)
                && across.compare(side, edge).is_some_and(|pair| {
                    pair.distance >= 1.0 && !pair.is_hidden_by(self.line, |third, _| third != index && third != other)
                })
        };
        side.crosses(crossed) && !is_on_crossed(side)
            || any_edge(self.line, side.bounds().grown(width.ceil()), is_opposite)
    }

    /// The corners of a sloping end that lie straight out from a crossed edge, and too near it.
    /// Such an end may not face that edge enough to make a pair with it.
    fn low_corners(&self) -> Vec<Hit> {
        let (Self { line, crossed, limit }, mut hits) = (*self, Vec::new());
        if line.shape.is_rectilinear() && crossed.shape.is_rectilinear() {
            return hits;
        }
        line.each_edge_in(crossed.bounds().grown(limit.ceil()), |index, end| {
            crossed.each_edge_near(end, limit.ceil(), |_, edge| {
                let along = |point: Point| edge.vector().dot(point - edge.from);
                // Rounding alone can tilt a square side by a unit or two.
                if (along(end.to) - along(end.from)) as f64 <= 2.0 * Segment::from(edge).length {
                    return;
                }
                for corner in [end.from, end.to] {
                    let (height, drop) =
                        (edge.distance_to_point(corner), Segment::from(edge).drop_from(corner));
                    if edge.side_of(corner) < 0
                        && (0..=along(edge.to)).contains(&along(corner))
                        && height.is_below(limit)
                        && !any_edge(line, drop.bounds(0.99), |_, side| drop.is_crossed_by(side))
                        && line.touches_rect(drop.part([drop.length; 2]).bounds(1.5))
                        && !self.is_side(index, edge)
                    {
                        hits.push(Hit::measured(drop.bounds(0.5), height.approximate()));
                    }
                }
            });
        });
        hits
    }

    /// The shortest row of convex corners that turns back, off the crossed shape's outline. It is the
    /// outside of a bend, and no end, if the line is narrower behind it than the row is long.
    fn blunt_end_from(&self, first: usize) -> Option<Rect> {
        let shape = self.line.shape;
        let turn_at = |corner| {
            libm::acos(
                cosine(self.edge(shape.previous(corner)), self.edge(corner)).clamp(-1.0, 1.0),
            )
        };
        let (mut last, mut turn, mut at) = (first, turn_at(first), None::<Rect>);
        while turn < LEAST_TURN_OF_END {
            let edge = self.edge(last);
            last = shape.next(last);
            if !shape.is_convex_at(last) || self.meets_outline(edge) {
                return None;
            }
            turn += turn_at(last);
            at = Some(at.map_or(edge.bounds(), |at| at.hull(edge.bounds())));
        }
        let at = at.filter(|_| turn - turn_at(first) < LEAST_TURN_OF_END)?;
        let chord = Edge::new(self.edge(first).from, self.edge(last).from);
        let length = Length::whole(Segment::from(chord).length.ceil() as i64);
        let behind = EdgeRelation { limit: length, metric: Metric::Projected };
        let is_inner_side = |_, edge: Edge| {
            edge.crosses(chord) || cosine(chord, edge) < -0.5 && behind.are_too_near(chord, edge)
        };
        (!any_edge(self.line, chord.bounds().grown(length.ceil()), is_inner_side)).then_some(at)
    }

    /// A sharp corner ends a branch, unless the inner corner of a bend lies between its edges.
    fn spike_at(&self, corner: usize) -> Option<Rect> {
        let [before, after] =
            [self.line.shape.previous(corner), corner].map(|edge| self.edge(edge));
        let (tip, triangle) = (after.from, [before, after, Edge::new(after.to, before.from)]);
        let is_between = |_, edge: Edge| triangle.iter().all(|side| side.side_of(edge.from) > 0);
        let is_spike = before.vector().dot(after.vector()) < 0
            && !is_rounded_right_angle(before, after)
            && !self.meets_outline(Edge::new(tip, tip))
            && !any_edge(self.line, before.bounds().hull(after.bounds()), is_between);
        is_spike.then(|| Rect::spanning(tip, tip))
    }

    fn meets_outline(&self, edge: Edge) -> bool {
        any_edge(self.crossed, edge.bounds(), |_, side| side.distance_to(edge).is_zero())
    }

    /// Of the line's convex `corners` on the crossed shape, those where it comes in and does not go
    /// out again, whatever the form of its end.
    fn dead_ends(&self, corners: &[usize]) -> Vec<Rect> {
        if corners.is_empty() {
            return Vec::new();
        }
        let line = Region::clipped([self.line], self.crossed.bounds().grown(2));
        let crossed = Region::of([self.crossed]);
        let (exits, banks) = (line.not(&crossed), crossed.not(&line));
        let dead_end = |shared: &Shape| {
            let shared = shared.placed();
            let has_two =
                |beside: &Region| beside.placed().filter(|it| it.touches(shared)).count() > 1;
            let own = corners
                .iter()
                .map(|&corner| self.edge(corner).from)
                .filter(|&corner| shared.contains(corner));
            Rect::around(own).filter(|_| !has_two(&exits) && !has_two(&banks))
        };
        line.and(&crossed).shapes().iter().filter_map(dead_end).collect()
    }
}

fn any_edge(shape: Placed, window: Rect, holds: impl Fn(usize, Edge) -> bool) -> bool {
    let mut found = false;
    shape.each_edge_in(window, |index, edge| found = found || holds(index, edge));
    found
}

/// Adds the hits that touch none of the known. Those that touch each other become one.
fn add_new(known: &mut Vec<Hit>, hits: impl IntoIterator<Item = Hit>) {
    let hits: Vec<Hit> =
        hits.into_iter().filter(|hit| !known.iter().any(|old| old.at.touches(hit.at))).collect();
    if hits.len() < 2 {
        return known.extend(hits);
    }
    let boxes: Vec<Rect> = hits.iter().map(|hit| hit.at).collect();
    let worse = |a: Hit, b: Hit| Hit {
        at: a.at.hull(b.at),
        flaw: if b.flaw < a.flaw { b.flaw } else { a.flaw },
    };
    let join = |members: &[u32]| members.iter().map(|&hit| hits[hit as usize]).reduce(worse);
    known.extend(clusters(&boxes, |_, _| true).iter().filter_map(join));
}
