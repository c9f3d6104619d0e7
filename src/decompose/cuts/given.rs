//! Features that the anchors have already shared out between the masks, which are only checked.

use super::{Joint, Knife, Plan, boxes};
use crate::geometry::{Length, Placed, Rect, Region, Shape, near_pairs_between};

pub(super) struct Given {
    /// By piece: its colour, and the first piece of its polygon on that mask.
    pub pieces: Vec<(bool, u32)>,
    /// By joint, in database units.
    pub overlaps: Vec<f64>,
    /// Where a mask is narrower than the feature.
    pub narrow: Vec<Rect>,
}

/// Whether the anchors give each piece of the plan one colour.
pub(super) fn is_followed(plan: &Plan, anchors: &[(bool, Placed)]) -> bool {
    let mut claims = vec![[false; 2]; plan.pieces.len()];
    let pieces: Vec<Placed> = plan.pieces.iter().map(Shape::placed).collect();
    let shapes: Vec<Placed> = anchors.iter().map(|anchor| anchor.1).collect();
    for (piece, anchor) in pairs(&pieces, &shapes, |a, b| a.overlaps(b)) {
        claims[piece][usize::from(anchors[anchor].0)] = true;
    }
    claims.iter().all(|claims| claims[0] != claims[1])
}

/// The anchors cover the feature. Their polygons are cut again as in its `own` plan.
pub(super) fn plan(
    knife: &Knife,
    feature: Placed,
    anchors: &[(bool, Placed)],
    own: Option<Plan>,
) -> Option<Plan> {
    let whole = Region::of([feature]);
    let masks = [false, true].map(|colour| {
        let mask = anchors.iter().filter(|anchor| anchor.0 == colour).map(|anchor| anchor.1);
        Region::clipped(mask, feature.bounds()).and(&whole)
    });
    let alone = [masks[0].not(&masks[1]), masks[1].not(&masks[0])];
    if alone.iter().any(Region::is_empty) {
        return None;
    }
    let own = own.map_or_else(|| vec![feature.to_shape()], |plan| plan.pieces);
    let own: Vec<Placed> = own.iter().map(Shape::placed).collect();
    let (mut pieces, mut dictated) = (Vec::new(), Vec::new());
    for (mask, colour) in masks.iter().zip([false, true]) {
        let polygons: Vec<Placed> = mask.placed().collect();
        for shared in pairs(&polygons, &own, |a, b| a.overlaps(b)).chunk_by(|a, b| a.0 == b.0) {
            let (first, polygon) = (pieces.len() as u32, polygons[shared[0].0]);
            for &(_, piece) in shared {
                let near = Region::clipped([polygon], own[piece].bounds().grown(1));
                pieces.extend(near.and(&Region::of([own[piece]])).into_shapes());
            }
            dictated.resize(pieces.len(), (colour, first));
        }
    }

    let bands = bands(&masks, &alone);
    let (placed_bands, placed): (Vec<Placed>, Vec<Placed>) =
        (bands.iter().map(Shape::placed).collect(), pieces.iter().map(Shape::placed).collect());
    let mut sides = vec![[0; 2]; bands.len()];
    for (band, piece) in pairs(&placed_bands, &placed, |a, b| a.touches(b)) {
        sides[band][usize::from(dictated[piece].0)] = piece as u32;
    }
    let mut ends = vec![[Vec::new(), Vec::new()]; bands.len()];
    for (colour, alone) in alone.iter().enumerate() {
        let alone: Vec<Placed> = alone.placed().collect();
        for (band, part) in pairs(&placed_bands, &alone, |a, b| a.touches(b)) {
            ends[band][colour].push(alone[part]);
        }
    }
    let overlaps = ends.iter().zip(&bands).map(|(ends, band)| overlap(ends, band.bounds()));
    let given = Given {
        pieces: dictated,
        overlaps: overlaps.collect(),
        narrow: narrow(knife, feature, &masks),
    };
    let joints = bands.into_iter().zip(sides).map(|(band, sides)| Joint::new(band, sides));
    Some(Plan { pieces, joints: joints.collect(), rivals: Vec::new(), given: Some(given) })
}

/// Where the masks overlap, and a sliver round each place where they only abut.
fn bands(masks: &[Region; 2], alone: &[Region; 2]) -> Vec<Shape> {
    let [first, second] = alone.each_ref().map(|alone| alone.placed().collect::<Vec<_>>());
    let mut seams = Vec::new();
    for (a, b) in pairs(&first, &second, |a, b| a.touches(b)) {
        first[a].each_edge_pair(second[b], 0, |e, f| {
            seams.extend(e.distance_to(f).is_zero().then(|| e.nearest_place(f).grown(1)));
        });
    }
    masks[0].and(&masks[1]).or(&Region::from_rects(seams)).into_shapes()
}

/// How far apart the parts that lie on one mask only are, across the band. Zero if one has none.
pub(super) fn overlap([first, second]: &[Vec<Placed>; 2], band: Rect) -> f64 {
    let limit = Length::whole(band.width() + band.height() + 1);
    let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
    let least = pairs.filter_map(|(a, b)| a.distance_below(*b, limit)).min();
    least.map_or(0.0, |least| least.approximate())
}

fn narrow(knife: &Knife, feature: Placed, masks: &[Region; 2]) -> Vec<Rect> {
    let places = |shape: &Shape| {
        let places = boxes::narrow_places(shape, knife.width).into_iter();
        let places = places.filter(|&[e, f]| boxes::is_filled_between(shape.placed(), e, f));
        places.map(|[e, f]| e.nearest_place(f)).collect::<Vec<_>>()
    };
    let drawn = places(&feature.to_shape());
    let mut found: Vec<Rect> = masks.iter().flat_map(Region::shapes).flat_map(places).collect();
    let mut is_drawn = vec![false; found.len()];
    let (new, old) = ((found.len(), |n: usize| found[n]), (drawn.len(), |n: usize| drawn[n]));
    near_pairs_between(new, old, 0, |new, _| Some(new))
        .into_iter()
        .for_each(|n| is_drawn[n as usize] = true);
    let mut is_drawn = is_drawn.into_iter();
    found.retain(|_| is_drawn.next() == Some(false));
    found
}

/// In order.
fn pairs(
    first: &[Placed],
    second: &[Placed],
    related: fn(Placed, Placed) -> bool,
) -> Vec<(usize, usize)> {
    let mut found = near_pairs_between(
        (first.len(), |a| first[a].bounds()),
        (second.len(), |b| second[b].bounds()),
        0,
        |a, b| related(first[a as usize], second[b as usize]).then_some((a as usize, b as usize)),
    );
    found.sort_unstable();
    found
}
