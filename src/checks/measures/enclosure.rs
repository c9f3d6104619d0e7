//! `enclosure`: how one layer surrounds another.

use std::collections::BTreeMap;

use num_integer::Integer;

use crate::checks::edge_pairs::{Neighbourhood, PairSearch, Visitor};
use crate::checks::hits::{Flaw, Hit, Hits};
use crate::deck::{Comparison, Sides};
use crate::geometry::{Boolean, Layer, Placed, Point, Rect, Shape};

/// The first layer is the inner one.
pub(crate) fn find(
    search: PairSearch,
    layers: [&Layer; 2],
    comparison: Comparison,
    sides: Sides,
) -> Hits {
    let search = PairSearch { shielded: sides == Sides::All, ..search };
    Hits::beyond(
        comparison,
        || minimum(&Neighbourhood::new(search, layers), sides),
        || maximum(&Neighbourhood::new(search.for_maximum(), layers), !comparison.has_minimum()),
    )
}

/// Uncovered parts of the inner layer, and margins below the limit.
fn minimum(around: &Neighbourhood, sides: Sides) -> Hits {
    around.visit(|visitor, part| {
        if report_uncovered(around, visitor, part) && sides != Sides::All {
            return;
        }
        match sides {
            Sides::All => visitor.report_pairs(part, &|_, _| true),
            Sides::Opposite | Sides::One => {
                let inner = around.layers[0].get(part);
                let best = best_margin(inner.shape, &margins(around, visitor, part), sides);
                let hit = best.is_finite().then(|| Hit::measured(inner.shape.bounds(), best));
                visitor.batch.add(inner.at, hit);
            }
        }
    })
}

/// Inner edges with no outer edge within the limit; if `with_cover`, uncovered parts too.
fn maximum(around: &Neighbourhood, with_cover: bool) -> Hits {
    around.visit(|visitor, part| {
        let inner = around.layers[0].get(part);
        let outside = uncovered(around, part);
        if !outside.is_empty() {
            return visitor.batch.add(inner.at, outside.into_iter().filter(|_| with_cover));
        }
        let edges = inner.shape.edges().zip(margins(around, visitor, part));
        let far =
            edges.filter(|(edge, margin)| margin.is_infinite() && around.search.takes_first(*edge));
        visitor
            .batch
            .add(inner.at, far.map(|(edge, _)| Hit { at: edge.bounds(), flaw: Flaw::NothingNear }));
    })
}

fn report_uncovered(around: &Neighbourhood, visitor: &mut Visitor, part: usize) -> bool {
    let hits = uncovered(around, part);
    let any = !hits.is_empty();
    visitor.batch.add(around.layers[0].parts()[part].at, hits);
    any
}

/// The pieces of an inner feature, at the origin, that no outer feature covers.
fn uncovered(around: &Neighbourhood, part: usize) -> Vec<Hit> {
    let inner = around.layers[0].get(part).shape;
    let outer = around.near(part).iter().map(|&neighbour| around.beside(part, neighbour));
    let rectilinear = inner.is_rectilinear() && outer.clone().all(|o| o.shape.is_rectilinear());
    if outer.clone().any(|outer| surely_covers(outer, inner)) {
        return Vec::new();
    }
    let pieces = inner.placed().clipped(Boolean::Not, outer.clone());
    let mut places: Vec<Rect> = pieces.iter().map(Shape::bounds).collect();
    if places.is_empty() && !rectilinear {
        // A sliver can be too thin to survive the rounding of a boolean, but its edges cross.
        outer.for_each(|outer| {
            inner.placed().each_edge_pair(outer, 0, |a, b| {
                places.extend(a.crosses(b).then(|| a.bounds().between(b.bounds())));
            });
        });
        places.truncate(1);
    }
    places.into_iter().map(|at| Hit { at, flaw: Flaw::Uncovered }).collect()
}

/// A quick test that looks only at the part of `outer` around `inner`. It can miss a slanted one.
fn surely_covers(outer: Placed, inner: &Shape) -> bool {
    let covers = |&rect: &Rect| {
        if outer.shape.is_rectilinear() {
            let mut covered = 0;
            outer.each_rect_in(rect, |other| covered += other.between(rect).area());
            return covered == rect.area();
        }
        let mut outline_enters = rect.width().min(rect.height()) < 2;
        outer.each_edge_in(rect, |_, edge| {
            let sides = rect.corners().map(|corner| edge.side_of(corner));
            outline_enters |=
                edge.bounds().overlaps(rect) && sides.contains(&1) && sides.contains(&-1);
        });
        !outline_enters && outer.contains(rect.centre())
    };
    outer.bounds().covers(inner.bounds())
        && inner.rects().unwrap_or(&[inner.bounds()]).iter().all(covers)
}

/// For each edge of an inner feature, its least margin if that is below the limit, or else infinity.
fn margins(around: &Neighbourhood, visitor: &mut Visitor, part: usize) -> Vec<f64> {
    let mut margins = vec![f64::INFINITY; around.layers[0].get(part).shape.points().len()];
    for &neighbour in around.near(part) {
        for pair in visitor.pairs(part, neighbour) {
            let margin = &mut margins[pair.indices[0]];
            *margin = margin.min(pair.distance);
        }
    }
    margins
}

/// The margin on the best side, or pair of opposite sides. A side is the edges of one direction.
fn best_margin(shape: &Shape, margins: &[f64], sides: Sides) -> f64 {
    let mut by_side: BTreeMap<Point, f64> = BTreeMap::new();
    for (edge, &margin) in shape.edges().zip(margins) {
        let Point { x, y } = edge.vector();
        let least = by_side.entry(Point::new(x / x.gcd(&y), y / x.gcd(&y))).or_insert(margin);
        *least = least.min(margin);
    }
    // A side with none opposite, as in a triangle, is paired with all that clearly face the other way.
    let opposite = |side: Point| {
        by_side.get(&-side).copied().unwrap_or_else(|| {
            let facing =
                by_side.iter().filter(|(other, _)| -4 * other.dot(side) > other.cross(side).abs());
            facing.fold(f64::INFINITY, |least, (_, &margin)| least.min(margin))
        })
    };
    let margin = |(&side, &margin): (&Point, &f64)| match sides {
        Sides::Opposite => margin.min(opposite(side)),
        Sides::All | Sides::One => margin,
    };
    by_side.iter().map(margin).fold(0.0, f64::max)
}
