//! The places where one polygon faces itself across the outside.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::facing;
use crate::checks::Facing;
use crate::db::Unit;
use crate::deck::Spanned;
use crate::findings::{Code, Finding, Violation, Violations};
use crate::geometry::{
    Features, Groups, Layer, Length, Point, Rect, Region, Shape, near_pairs, near_pairs_between,
};
use crate::memo::Memo;
use crate::threads;

/// Pairs of edges whose boxes touch are one notch.
#[derive(Clone, Debug)]
pub(crate) struct Notch {
    pub pairs: Vec<Facing>,
    /// The narrowest.
    pub gap: f64,
    pub at: Rect,
}

impl Notch {
    fn of(pairs: Vec<Facing>) -> Self {
        let at = pairs.iter().map(|pair| pair.at).reduce(Rect::hull).unwrap_or_default();
        Self {
            gap: pairs.iter().map(|pair| pair.distance).fold(f64::INFINITY, f64::min),
            at,
            pairs,
        }
    }

    pub fn moved(&self, by: Point) -> Self {
        Self::of(self.pairs.iter().map(|pair| pair.moved(by)).collect())
    }

    pub fn violation(&self, unit: Unit, limit: Spanned<Length>) -> Violation {
        Violation::narrow((self.at, self.gap), unit, limit, Finding::self_conflict)
    }
}

/// Those that stand outside a graph's cost.
pub(crate) fn self_conflicts<'a>(
    notches: Vec<(u32, Notch)>,
    unit: Unit,
    limit: Spanned<Length>,
) -> Violations<'a> {
    let code = Code::SelfConflict { is_weighed: false };
    Violations::of(code, notches, |it| it.1.at, move |it, _| it.1.violation(unit, limit))
}

pub(crate) fn notches_of(shape: &Shape, limit: Length) -> Vec<Notch> {
    grouped(Facing::notches(shape, limit))
}

fn grouped(pairs: Vec<Facing>) -> Vec<Notch> {
    if pairs.is_empty() {
        return Vec::new();
    }
    let touching = near_pairs(pairs.len(), |it| pairs[it].at, 0, |a, b| Some((a, b)));
    let notch = |members: &[u32]| Notch::of(members.iter().map(|&it| pairs[it as usize]).collect());
    let mut notches: Vec<Notch> =
        Features::new(pairs.len(), touching).members().iter().map(notch).collect();
    notches.sort_unstable_by_key(|notch| notch.at);
    notches
}

/// Each with its feature, in their order. `near` holds the pairs of parts of one feature that are
/// nearer than the limit. Merging every rail would take as long as the rest of a run, so
/// parts are merged only round the places where they do.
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
    let mut sizes = vec![0u32; features.count];
    features.of_part.iter().for_each(|&feature| sizes[feature as usize] += 1);
    let mut suspects = threads::in_stretches(near.len(), &|pairs| {
        let mut suspects = Vec::new();
        for parts in &near[pairs] {
            let feature = features.of_part[parts[0] as usize];
            let parts = parts.map(|part| layer.get(part as usize));
            facing::each_place(parts, limit, |at| suspects.push((feature, at)));
        }
        suspects
    });
    let mut found = Vec::new();
    for (part, &feature) in layer.parts().iter().zip(&features.of_part) {
        for notch in &own[part.shape as usize] {
            match sizes[feature as usize] {
                1 => found.push((feature, notch.moved(part.at))),
                _ => suspects.push((feature, notch.at.moved(part.at))),
            }
        }
    }
    if !suspects.is_empty() {
        let (suspects, members) =
            (Groups::new(features.count, suspects.into_iter()), features.members());
        let known = Memo::default();
        found.extend(threads::flat_each(features.count, |feature| {
            let own = at_suspects(layer, &members[feature], &suspects[feature], limit, &known);
            own.into_iter().map(move |notch| (feature as u32, notch))
        }));
    }
    found.sort_by_key(|(feature, notch)| (*feature, notch.at));
    found
}

/// Those of the feature that has these parts. Each of them touches one of the suspect places.
fn at_suspects(
    layer: &Layer,
    parts: &[u32],
    suspects: &[Rect],
    limit: Length,
    known: &KnownSites,
) -> Vec<Notch> {
    if suspects.is_empty() {
        return Vec::new();
    }
    let mut suspects = suspects.to_vec();
    suspects.sort_unstable();
    suspects.dedup();
    // A pair of edges that touches a place rests on nothing further away, unless it runs on to another place.
    let (margin, count) = (2 * limit.ceil() + 2, suspects.len());
    let around = near_pairs_between(
        (count, |it| suspects[it]),
        (parts.len(), |it| layer.get(parts[it] as usize).bounds()),
        margin,
        |suspect, part| Some((suspect, parts[part as usize])),
    );
    let mut links = near_pairs(count, |it| suspects[it], margin, |a, b| Some((a, b)));
    // A slanted part cannot be cut short, and may be huge. It is merged once.
    let mut first_at = FxHashMap::default();
    let slanted = around.iter().filter(|it| !layer.get(it.1 as usize).shape.is_rectilinear());
    links.extend(
        slanted.map(|&(suspect, part)| (*first_at.entry(part).or_insert(suspect), suspect)),
    );

    let (sites, around) =
        (Features::new(count, links).members(), Groups::new(count, around.into_iter()));
    let notches = |site: &[u32]| {
        let members = site.iter().map(|&it| (suspects[it as usize], &around[it as usize]));
        at_site(layer, members, (limit, margin), known)
    };
    sites.iter().flat_map(notches).collect()
}

/// By rectangles and places, seen from the lower left of the first.
type KnownSites = Memo<[Vec<Rect>; 2], Arc<[Notch]>>;

/// At some places that lie together, each given with the parts around it.
fn at_site<'s>(
    layer: &Layer,
    members: impl Iterator<Item = (Rect, &'s [u32])> + Clone,
    (limit, margin): (Length, i64),
    known: &KnownSites,
) -> Vec<Notch> {
    let mut places = Vec::from_iter(members.clone().map(|it| it.0));
    let part = |&part: &u32| layer.get(part as usize);
    if !members.clone().flat_map(|it| it.1).all(|it| part(it).shape.is_rectilinear()) {
        let parts = BTreeSet::from_iter(members.flat_map(|it| it.1));
        return touching(&Region::of(parts.into_iter().map(part)), &places, limit);
    }
    let window = places.iter().copied().reduce(Rect::hull).unwrap_or_default().grown(margin);
    let mut rects = Vec::new();
    for (place, parts) in members {
        let mut add =
            |rect: Rect| rects.extend(rect.overlaps(window).then(|| rect.between(window)));
        parts.iter().for_each(|it| part(it).each_rect_in(place.grown(margin), &mut add));
    }
    for list in [&mut rects, &mut places] {
        list.iter_mut().for_each(|rect| *rect = rect.moved(-window.low()));
        list.sort_unstable();
        list.dedup();
    }
    let key = [rects, places];
    let notches = known
        .get(&key, || touching(&Region::from_rects(key[0].iter().copied()), &key[1], limit).into());
    notches.iter().map(|notch| notch.moved(window.low())).collect()
}

/// Away from the places, a gap may be one that a part which was left out fills.
fn touching(region: &Region, places: &[Rect], limit: Length) -> Vec<Notch> {
    let pairs = region.outline().map(|it| Facing::notches(&it, limit)).unwrap_or_default();
    let (gaps, places) =
        ((pairs.len(), |it: usize| pairs[it].at), (places.len(), |it: usize| places[it]));
    let mut real = near_pairs_between(gaps, places, 0, |pair, _| Some(pair));
    real.sort_unstable();
    real.dedup();
    grouped(real.iter().map(|&it| pairs[it as usize]).collect())
}

#[test]
fn the_notches_of_parts_are_those_of_their_merged_features() {
    let seeds = std::env::var("PSMDRC_SEEDS").map_or(3, |it| it.parse().unwrap());
    for seed in 0..50 * seeds {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let (field, limit) = (rng.i64(20..150), Length::whole(rng.i64(1..8)));
        let layer = crate::geometry::tests::random_parts(rng, 30, field);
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
