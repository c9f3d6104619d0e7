//! Features keep clear of the cell's outline, so that neighbouring cells cannot conflict.

use std::sync::Arc;

use crate::deck::{Colouring, Spanned};
use crate::engine::{Context, PassError};
use crate::findings::{Code, Finding, Violations};
use crate::geometry::{Edge, Gap, Layer, Length, Placed, Point, Rect, Region, Shape};
use crate::threads;

pub(crate) fn guard_band<'a>(
    context: &Context,
    colouring: &Colouring,
    features: impl FnOnce() -> Result<Arc<Layer>, PassError>,
) -> Result<Vec<Violations<'a>>, PassError> {
    let Some(band) = colouring.guard_band else { return Ok(Vec::new()) };
    let (features, outline, settings) =
        (features()?, context.merged(band.outline)?, context.settings);
    let limit = Spanned::new(settings.length(Spanned::new(band.distance, band.span))?, band.span);
    let bare = Vec::from_iter(features.bounds().filter(|_| outline.is_empty()));
    let (gaps, finding) =
        (intrusions(&features, &outline, *limit), |gap, band| Finding::GuardBand { gap, band });
    Ok(vec![
        Violations::at(Code::NoOutline, bare, Finding::NoOutlineForBand, band.span),
        Violations::narrow(Code::GuardBand, gaps, settings.unit, limit, finding),
    ])
}

/// Where features come nearer to the outline than `band`: once for each, and for each stub of a rail.
fn intrusions(features: &Layer, outline: &Layer, band: Length) -> Vec<Gap> {
    let near = features.neighbours_in(outline, band.reach(), |a, b| a.gap_below(b, band).is_some());
    let of_feature = |index: usize| {
        let (feature, mut sides) = (features.get(index), Vec::new());
        for &part in &near[index] {
            let window = feature.bounds().grown(band.reach());
            outline.get(part as usize).each_edge_in(window, |_, side| sides.push(side));
        }
        let rails = sides.iter().filter_map(|&side| Some((side, rail(feature, side, band)?)));
        let (crossed, rails): (Vec<Edge>, Vec<Rect>) = rails.unzip();
        sides.retain(|side| !crossed.contains(side));
        // A rail runs up to the two sides at its ends. Its stubs may not.
        let (ends, others): (Vec<Edge>, Vec<Edge>) = sides
            .into_iter()
            .partition(|side| crossed.iter().any(|it| it.to == side.from || it.from == side.to));
        let mut found = Vec::from_iter(narrowest(feature, &others, band));
        if !ends.is_empty() {
            let stubs = Region::of([feature]).not(&Region::from_rects(rails));
            found.extend(stubs.placed().filter_map(|stub| narrowest(stub, &ends, band)));
        }
        found
    };
    threads::flat_each(features.len(), of_feature)
}

/// If the feature crosses all of an upright or level side: the strip that it fills along it,
/// carried on outwards and at both ends until it is clear of the band.
fn rail(feature: Placed, side: Edge, band: Length) -> Option<Rect> {
    let span = side.bounds();
    (side.is_axis_parallel() && feature.bounds().covers(span) && feature.contains(span.centre()))
        .then_some(())?;
    let (along, inwards) = (side.step(), left_of(side.step()));
    let range = |edge: Edge, axis: Point| {
        let [a, b] = [edge.from, edge.to].map(|end| axis.dot(end - side.from) as i64);
        (a.min(b), a.max(b))
    };
    let depths = feature.edges().filter_map(|edge| {
        let ((first, last), (low, high)) = (range(edge, along), range(edge, inwards));
        (last > 0 && first < range(side, along).1 && high >= 0).then_some(low)
    });
    let depth = depths.min().filter(|&depth| depth > 0)?;
    Some(Rect::spanning(
        side.from - (along + inwards) * band.ceil(),
        side.to + along * band.ceil() + inwards * depth,
    ))
}

/// A shape is exempt from a side that it crosses, except where it faces that side from within.
fn narrowest(shape: Placed, sides: &[Edge], band: Length) -> Option<Gap> {
    let mut gaps = Vec::new();
    for &side in sides {
        let (direction, is_crossed) = (side.vector(), crosses(shape, side));
        shape.each_edge_near(side, band.reach(), |_, edge| {
            let faces = direction.cross(edge.vector()) == 0
                && direction.dot(edge.vector()) > 0
                && side.side_of(edge.from) > 0;
            let distance = edge.distance_to(side);
            if distance.is_below(band) && (faces || !is_crossed) {
                gaps.push(Gap { distance, at: edge.nearest_place(side) });
            }
        });
    }
    gaps.into_iter().min_by_key(|gap| gap.rank())
}

fn crosses(shape: Placed, side: Edge) -> bool {
    let inwards = left_of(side.step());
    [inwards, -inwards].into_iter().all(|by| {
        let strip = Shape::from_ring(&[side.from, side.to, side.to + by, side.from + by]);
        strip.iter().any(|strip| strip.placed().overlaps(shape))
    })
}

fn left_of(direction: Point) -> Point {
    Point::new(-direction.y, direction.x)
}
