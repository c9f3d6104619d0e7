//! `width`: across the inside of a feature.

use crate::checks::edge_pairs::{Inset, InsetEdge, PairSearch, clusters, depth_for};
use crate::checks::hits::{Hit, Hits};
use crate::deck::{Axis, Comparison};
use crate::geometry::{Boolean, Layer, Length, Rect, Shape};

/// Of the greatest width that is shown, in database units.
const PRECISION: f64 = 1e-4;

pub(crate) fn find(search: PairSearch, layer: &Layer, comparison: Comparison) -> Hits {
    let limit = search.relation.limit;
    Hits::beyond(
        comparison,
        || Hits::per_shape(layer, |shape| search.hits_within(shape)),
        || {
            Hits::per_shape(layer, |shape| match search.direction {
                Some(axis) => too_wide_along(shape, limit, axis),
                None => too_wide(shape, limit),
            })
        },
    )
}

/// One hit for each part in which a longer line fits along the axis.
fn too_wide_along(shape: &Shape, limit: Length, axis: Axis) -> Vec<Hit> {
    let turned = |rect: Rect| if axis == Axis::Horizontal { rect } else { rect.transposed() };
    let brush = turned(Rect::new(0, 0, limit.floor(), 0));
    let hit = |core: &Shape| {
        let whole = [core.bounds()];
        let longest = core.rects().unwrap_or(&whole).iter().map(|&it| turned(it).width()).max();
        let at = Rect::spanning(core.bounds().low(), core.bounds().high() + brush.high());
        Hit::measured(at, (longest.unwrap_or(1) + limit.floor()) as f64)
    };
    shape.swept(Boolean::Not, brush).iter().map(hit).collect()
}

/// One hit for each part of the shape that survives shrinking by half the limit.
fn too_wide(shape: &Shape, limit: Length) -> Vec<Hit> {
    let (Some(depth), bounds) = (depth_for(shape, limit), shape.bounds()) else {
        return Vec::new();
    };
    if shape.is_rectangle() {
        return vec![Hit::measured(bounds, bounds.width().min(bounds.height()) as f64)];
    }
    let inset = Inset::new(shape);
    let mut cores: Vec<Vec<InsetEdge>> =
        inset.edges_at(depth).into_iter().map(|edge| vec![edge]).collect();
    // Edges join into contours, and then holes join what they lie in.
    for _ in 0..2 {
        let boxes: Vec<Rect> = cores.iter().map(|core| around(core, 0.99)).collect();
        let join = |members: &[u32]| {
            members.iter().flat_map(|&core| &cores[core as usize]).copied().collect()
        };
        cores = clusters(&boxes, |_, _| true).iter().map(join).collect();
    }
    let hit = |core: Vec<InsetEdge>| {
        let at = around(&core, depth + 0.5).between(bounds);
        Hit::measured(at, 2.0 * greatest_depth(&inset, core, depth))
    };
    cores.into_iter().map(hit).collect()
}

/// The depth at which the last of a core vanishes. Only an edge that is left at one depth can be at a greater.
fn greatest_depth(inset: &Inset, mut core: Vec<InsetEdge>, mut survives: f64) -> f64 {
    let bounds = around(&core, 0.99);
    let mut vanishes = survives + (bounds.width().min(bounds.height()) / 2 + 1) as f64;
    while vanishes - survives > PRECISION {
        let step = (vanishes - survives) / 2.0;
        let deeper = |edge: &InsetEdge| {
            inset.parts_of(
                edge.index,
                [edge.along[0] - step, edge.along[1] + step],
                survives + step,
            )
        };
        let mut left: Vec<InsetEdge> = core.iter().flat_map(deeper).collect();
        left.retain(|edge| edge.segment.bounds(0.5).touches(bounds));
        // The stretches of one edge overlap, and find the same parts again.
        left.sort_by(|a, b| a.index.cmp(&b.index).then(a.along[0].total_cmp(&b.along[0])));
        left.dedup_by_key(|edge| (edge.index, edge.along));
        if left.is_empty() {
            vanishes -= step;
        } else {
            (core, survives) = (left, survives + step);
        }
    }
    vanishes
}

fn around(core: &[InsetEdge], margin: f64) -> Rect {
    core.iter().map(|edge| edge.segment.bounds(margin)).reduce(Rect::hull).unwrap_or_default()
}
