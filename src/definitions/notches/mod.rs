//! The places where one polygon faces itself across the outside.

mod facing;
mod notch;
mod sites;

use std::sync::Arc;

pub(crate) use notch::{Notch, notches_of, self_conflicts};
use sites::Sites;

use crate::geometry::{Features, Groups, Layer, Length, Shape};
use crate::threads;

/// Each with its feature, in their order. `near` holds the pairs of parts of one feature that are
/// nearer than the limit. Merging every rail would take as long as the rest of a run, so
/// rectilinear parts are merged only round the places where they face each other.
pub(crate) fn notches(
    layer: &Layer,
    features: &Features,
    near: &[[u32; 2]],
    limit: Length,
) -> Vec<(u32, Notch)> {
    if limit.ceil() == 0 {
        return Vec::new();
    }
    let own = threads::map(layer.shapes(), |shape| match facing::may_face_itself(shape, limit) {
        true => notches_of(shape, limit),
        false => Vec::new(),
    });
    let feature = |part: u32| features.of_part[part as usize];
    let (mut has_several, mut is_slanted) =
        (vec![false; features.count], vec![false; features.count]);
    near.iter().for_each(|parts| has_several[feature(parts[0]) as usize] = true);
    if !layer.is_rectilinear() {
        for (part, &feature) in layer.iter().zip(&features.of_part) {
            is_slanted[feature as usize] |=
                has_several[feature as usize] && !part.shape.is_rectilinear();
        }
    }
    let mut suspects = threads::in_stretches(near.len(), &|pairs| {
        let mut suspects = Vec::new();
        for parts in near[pairs].iter().filter(|it| !is_slanted[feature(it[0]) as usize]) {
            let placed = parts.map(|part| layer.get(part as usize));
            facing::each_place(placed, limit, |at| suspects.push((feature(parts[0]), at)));
        }
        suspects
    });
    let mut found = Vec::new();
    for (part, &feature) in layer.parts().iter().zip(&features.of_part) {
        for notch in own[part.shape as usize].iter().filter(|_| !is_slanted[feature as usize]) {
            match has_several[feature as usize] {
                true => suspects.push((feature, notch.at.moved(part.at))),
                false => found.push((feature, notch.moved(part.at))),
            }
        }
    }

    let slanted = Vec::from_iter((0..features.count).filter(|&it| is_slanted[it]));
    if suspects.len() + slanted.len() > 0 {
        let (suspects, members) =
            (Groups::new(features.count, suspects.into_iter()), features.members());
        let sites = Sites::new(layer, limit);
        found.extend(threads::flat_each(features.count, |feature| {
            let own = sites.notches(&members[feature], &suspects[feature]);
            own.into_iter().map(move |notch| (feature as u32, notch))
        }));
        // Where a slanted edge is crossed, rounding bends all of it. So these are merged whole.
        let search = |shapes: Vec<Arc<Shape>>| {
            Vec::from_iter(shapes.iter().flat_map(|it| notches_of(it, limit)))
        };
        let (each, places) = layer.per_union(slanted.iter().map(|&it| &members[it]), &search);
        for (&feature, (kind, at)) in slanted.iter().zip(places) {
            found.extend(each[kind as usize].iter().map(|it| (feature as u32, it.moved(at))));
        }
    }
    found.sort_by_key(|(feature, notch)| (*feature, notch.at));
    found
}

#[test]
fn the_notches_of_parts_are_those_of_their_merged_features() {
    let seeds = std::env::var("PSMDRC_SEEDS").map_or(3, |it| it.parse().unwrap());
    for seed in 0..50 * seeds {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (field, limit) = (rng.i64(20..150), Length::whole(rng.i64(1..8)));
        let count = if seed % 10 == 0 { 250 } else { 30 };
        let layer = crate::geometry::tests::random_parts(rng, count, field);
        let (features, merged) = (layer.features(), layer.merged());
        let within = layer.near_pairs(limit.reach(), |a, b| {
            (features.of_part[a as usize] == features.of_part[b as usize]).then_some([a, b])
        });
        let figures = |it: &Notch| (it.at, it.gap, it.pairs.len());
        let whole = merged.iter().zip(0..).flat_map(|(it, feature)| {
            notches_of(&it.to_shape(), limit).into_iter().map(move |it| (feature, figures(&it)))
        });
        let found = notches(&layer, &features, &within, limit);
        let found = Vec::from_iter(found.iter().map(|it| (it.0, figures(&it.1))));
        assert_eq!(found, Vec::from_iter(whole), "seed {seed}");
    }
}
