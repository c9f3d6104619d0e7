//! Cuts straight across the wires of a rectilinear feature, in time nearly linear in its size.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::rails::RAIL_REACHES;
use super::sift::{Contact, sift};
use super::{Knife, Plan, bent, boxes, plan::Joint, zones};
use crate::geometry::{
    Distance, Groups, Orientation, Rect, Region, Shape, near_pairs, near_pairs_between,
};

/// How many tiles a wire is followed through, past the end of its lane.
const TILES_FOLLOWED: usize = 256;

/// Rectangles that tile a feature, each with its top and bottom on the outline, so that a cut
/// across one is a cut across the feature.
struct Lanes {
    /// By their left sides.
    tiles: Vec<Rect>,
    /// Mirrored left to right.
    mirrored: Vec<Rect>,
}

impl Lanes {
    fn new(mut tiles: Vec<Rect>) -> Self {
        let mut mirrored: Vec<Rect> = tiles.iter().copied().map(mirror).collect();
        tiles.sort_unstable();
        mirrored.sort_unstable();
        Self { tiles, mirrored }
    }

    /// A band in the middle of each stretch that is clear of zones, with that stretch's length.
    fn bands(
        &self,
        knife: &Knife,
        zones: &[Rect],
        may_be_rail: bool,
        mut found: impl FnMut(Rect, i64),
    ) {
        let width = knife.straight_width();
        let hit = |tile: u32, zone: u32| {
            let zone = zones[zone as usize];
            self.tiles[tile as usize].overlaps(zone).then_some((tile, [zone.left, zone.right]))
        };
        let tiles = (self.tiles.len(), |tile| self.tiles[tile]);
        let mut hits = near_pairs_between(tiles, (zones.len(), |zone| zones[zone]), 0, hit);
        hits.sort_unstable();
        let mut rest = hits.as_slice();
        // By cross-section, how far the last wire that has it runs.
        let mut runs = FxHashMap::default();
        for (&tile, index) in self.tiles.iter().zip(0..) {
            let blocked;
            (blocked, rest) = rest.split_at(rest.iter().take_while(|hit| hit.0 == index).count());
            if tile.height() < width || tile.width() < knife.joint {
                continue;
            }
            let run = runs.entry([tile.bottom, tile.top]).or_insert([i64::MIN; 2]);
            if run[1] < tile.right {
                *run = [-furthest(&self.mirrored, mirror(tile)), furthest(&self.tiles, tile)];
            }
            let [left, right] = *run;
            let is_rail = may_be_rail && right - left >= RAIL_REACHES * knife.reach.ceil();
            if right - left < tile.height() || is_rail {
                continue;
            }
            // Each piece runs on for its least width behind its cut end.
            let behind = (width - knife.joint).max(1);
            let ends = [tile.left.max(left + behind), tile.right.min(right - behind)];
            for [low, high] in zones::free_stretches(ends, blocked.iter().map(|hit| hit.1)) {
                let (low, high) = (knife.up(low), knife.down(high));
                if high - low >= knife.joint {
                    let left = knife.down((low + high - knife.joint) >> 1);
                    found(Rect { left, right: left + knife.joint, ..tile }, high - low);
                }
            }
        }
    }
}

fn mirror(rect: Rect) -> Rect {
    Rect { left: -rect.right, right: -rect.left, ..rect }
}

/// How far right the tile's whole height stays inside the feature.
fn furthest(sorted: &[Rect], tile: Rect) -> i64 {
    let mut right = tile.right;
    for _ in 0..TILES_FOLLOWED {
        let after = sorted.partition_point(|next| (next.left, next.bottom) <= (right, tile.bottom));
        match sorted[..after].last() {
            Some(next) if next.left == right && next.top >= tile.top => right = next.right,
            _ => break,
        }
    }
    right
}

fn candidate_bands(
    knife: &Knife,
    feature: &Shape,
    tiles: &[Rect],
    zones: &[Rect],
    may_be_rail: bool,
) -> Vec<Rect> {
    let mut bands = Vec::new();
    Lanes::new(tiles.to_vec())
        .bands(knife, zones, may_be_rail, |band, room| bands.push((Reverse(room), band)));
    let transposed = Orientation { mirrored: true, quarter_turns: 1 }.apply_to_shape(feature);
    let zones: Vec<Rect> = zones.iter().map(|zone| zone.transposed()).collect();
    Lanes::new(transposed.rects().unwrap_or_default().to_vec()).bands(
        knife,
        &zones,
        may_be_rail,
        |band, room| bands.push((Reverse(room), band.transposed())),
    );
    bands.sort_unstable();
    bands.into_iter().map(|band| band.1).collect()
}

/// The tiles less the bands.
fn fragments(tiles: &[Rect], bands: &[Rect]) -> Vec<Rect> {
    let hit = |tile: u32, band: u32| {
        let band = bands[band as usize];
        tiles[tile as usize].overlaps(band).then_some((tile, band))
    };
    let mut hits = near_pairs_between(
        (tiles.len(), |tile| tiles[tile]),
        (bands.len(), |band| bands[band]),
        0,
        hit,
    );
    hits.sort_unstable();
    let (mut left, holes) = (Vec::new(), Groups::new(tiles.len(), hits.iter().copied()));
    for (&tile, holes) in tiles.iter().zip(holes.iter()) {
        left.extend(boxes::less(&[tile], holes));
    }
    left
}

/// Every candidate cut of a rectilinear feature: straight ones, and then bent ones in their pieces.
pub(super) fn plan(
    knife: &Knife,
    feature: &Shape,
    zones: &[Rect],
    may_be_rail: bool,
) -> Option<Plan> {
    let tiles = feature.rects()?;
    let bands = candidate_bands(knife, feature, tiles, zones, may_be_rail);
    let mut items = fragments(tiles, &bands);
    let met = |fragment: u32, zone: u32| Some((fragment as usize, zone));
    let met = near_pairs_between(
        (items.len(), |fragment| items[fragment]),
        (zones.len(), |zone| zones[zone]),
        0,
        met,
    );
    let mut zoned = vec![false; items.len()];
    met.iter().for_each(|&(fragment, _)| zoned[fragment] = true);
    items.extend(&bands);
    let range = Contact::range(knife);
    let contact = |a: u32, b: u32| {
        let distance = Distance::of(items[a as usize].gaps(items[b as usize]));
        distance.is_below(range).then(|| Contact::new(knife, [a, b], distance))
    };
    let contacts = near_pairs(items.len(), |item| items[item], range.reach(), contact);
    let may_bend = !may_be_rail && bent::is_small(feature);
    let Some(sifted) = sift(&zoned, bands.len(), &contacts) else {
        let mut pieces = vec![may_bend.then(|| feature.clone())?];
        let mut joints = Vec::new();
        bent::cut(knife, &mut pieces, &mut joints, vec![zones.to_vec()]);
        return Plan::new(knife, pieces, joints, &[]);
    };

    let held = items.iter().zip(&sifted.holders).flat_map(|(&item, &[a, b])| {
        std::iter::once((a, item)).chain((a != b).then_some((b, item)))
    });
    let mut pieces: Vec<Shape> = Groups::new(sifted.pieces, held).iter().map(united).collect();
    let kept = items.iter().zip(&sifted.holders).filter(|(_, sides)| sides[0] != sides[1]);
    let mut joints: Vec<Joint> = kept
        .filter_map(|(&band, &sides)| Some(Joint::new(Shape::rectangle(band)?, sides)))
        .collect();
    if may_bend && sifted.ties.is_empty() {
        let mut zones_of = vec![Vec::new(); pieces.len()];
        for (fragment, zone) in met {
            zones_of[sifted.holders[fragment][0] as usize].push(zones[zone as usize]);
        }
        bent::cut(knife, &mut pieces, &mut joints, zones_of);
    }
    Plan::new(knife, pieces, joints, &sifted.ties)
}

/// The one shape that rectangles make, which all hang together.
fn united(rects: &[Rect]) -> Shape {
    let hull = rects.iter().copied().reduce(Rect::hull).unwrap_or_default();
    let fills_hull = rects.iter().all(|rect| rect.width() == hull.width())
        || rects.iter().all(|rect| rect.height() == hull.height());
    let shape = match fills_hull {
        true => Shape::rectangle(hull),
        false => Region::from_rects(rects.iter().copied()).into_shapes().pop(),
    };
    shape.expect("a piece has area")
}
