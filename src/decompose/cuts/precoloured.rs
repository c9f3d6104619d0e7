//! Features that the anchors have already shared out between the masks, which are only checked.

use super::boxes::{self, pairs, shapes_meeting};
use super::plan::{Candidate, Plan, Precoloured};
use super::rules::StitchRules;
use crate::geometry::{Length, Placed, Rect, Region, Shape};

/// Whether the anchors give each piece of the plan one colour.
pub(super) fn is_followed(plan: &Plan, anchors: &[(usize, Placed)]) -> bool {
    let mut claims = vec![0u8; plan.pieces.len()];
    let overlap = |piece: &Shape, anchor: &(usize, Placed)| piece.placed().overlaps(anchor.1);
    for (piece, anchor) in
        pairs((&plan.pieces, Shape::bounds), (anchors, |it| it.1.bounds()), overlap)
    {
        claims[piece as usize] |= 1 << anchors[anchor as usize].0;
    }
    claims.iter().all(|claims| claims.is_power_of_two())
}

/// The anchors cover the feature, and their polygons are its pieces.
pub(super) fn plan(
    rules: &StitchRules,
    feature: Placed,
    anchors: &[(usize, Placed)],
) -> Option<Plan> {
    let whole = Region::of([feature]);
    let masks = [0, 1, 2, 3].map(|mask| {
        let mask = anchors.iter().filter(|anchor| anchor.0 == mask).map(|anchor| anchor.1);
        Region::clipped(mask, feature.bounds()).and(&whole)
    });
    let used = Vec::from_iter((0..masks.len()).filter(|&mask| !masks[mask].is_empty()));
    let mask_of = Vec::from_iter(used.iter().flat_map(|&it| vec![it; masks[it].shapes().len()]));
    let (mut candidates, mut overlaps) = (Vec::new(), Vec::new());
    for pair in
        used.iter().flat_map(|&b| used.iter().filter(move |&&a| a < b).map(move |&a| [a, b]))
    {
        let two = pair.map(|mask| &masks[mask]);
        let alone = [two[0].not(two[1]), two[1].not(two[0])];
        if alone.iter().any(Region::is_empty) {
            return None;
        }
        let bands = bands(two, &alone);
        let beside = |region: &Region| shapes_meeting(&bands, region.shapes(), |a, b| a.touches(b));
        let (holders, ends) = (two.map(beside), alone.each_ref().map(beside));
        for (index, band) in bands.into_iter().enumerate() {
            let end = |side: usize| {
                ends[side][index]
                    .iter()
                    .map(|&it| alone[side].shapes()[it as usize].placed())
                    .collect()
            };
            overlaps.push(overlap(&[0, 1].map(end), band.bounds()));
            let piece = |side: usize| {
                mask_of.partition_point(|&it| it < pair[side]) as u32
                    + holders[side][index].last().unwrap_or(&0)
            };
            candidates.push(Candidate::new(band, [0, 1].map(piece)));
        }
    }
    let pieces = masks.iter().flat_map(Region::shapes).cloned().collect();
    let precoloured =
        Precoloured { masks: mask_of, overlaps, narrow: narrow(rules, feature, &masks) };
    Some(Plan { pieces, candidates, exclusions: Vec::new(), precoloured: Some(precoloured) })
}

/// Where the masks overlap, and a sliver round each place where they only abut.
fn bands(masks: [&Region; 2], alone: &[Region; 2]) -> Vec<Shape> {
    let ([first, second], mut seams) = (alone.each_ref().map(Region::shapes), Vec::new());
    for (a, b) in pairs((first, Shape::bounds), (second, Shape::bounds), |_, _| true) {
        first[a as usize].placed().each_edge_pair(second[b as usize].placed(), 0, |e, f| {
            seams.extend(e.distance_to(f).is_zero().then(|| e.nearest_place(f).grown(1)));
        });
    }
    masks[0].and(masks[1]).or(&Region::from_rects(seams)).into_shapes()
}

/// How far apart the parts that lie on one mask only are, across the band. Zero if one has none.
pub(super) fn overlap([first, second]: &[Vec<Placed>; 2], band: Rect) -> f64 {
    let limit = Length::whole(band.width() + band.height() + 1);
    let pairs = first.iter().flat_map(|a| second.iter().map(move |b| (a, b)));
    let least = pairs.filter_map(|(a, b)| a.distance_below(*b, limit)).min();
    least.map_or(0.0, |least| least.approximate())
}

fn narrow(rules: &StitchRules, feature: Placed, masks: &[Region]) -> Vec<Rect> {
    let places = |shape: &Shape| {
        let places = boxes::narrow_places(shape, rules.width).into_iter();
        let places = places.filter(|&[e, f]| boxes::is_filled_between(shape.placed(), e, f));
        places.map(|[e, f]| e.nearest_place(f)).collect::<Vec<_>>()
    };
    let drawn = places(&feature.to_shape());
    let found: Vec<Rect> = masks.iter().flat_map(Region::shapes).flat_map(places).collect();
    let drawn = boxes::meeting(&found, &drawn, Rect::touches);
    found.into_iter().zip(drawn.iter()).filter(|it| it.1.is_empty()).map(|it| it.0).collect()
}
