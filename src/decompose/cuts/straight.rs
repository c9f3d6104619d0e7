//! Cuts straight across the wires of a rectilinear feature, in time nearly linear in its size.

use std::cmp::Reverse;

use super::plan::{Candidate, Plan};
use super::prune::{Contact, prune};
use super::rules::StitchRules;
use super::zones::Zones;
use super::{bent, boxes, zones};
use crate::geometry::{Distance, Groups, Orientation, Rect, Region, Shape, near_pairs};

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

    /// A band in the middle of each stretch that is clear of closed zones and parts the reaches, with that stretch's length.
    fn bands(&self, rules: &StitchRules, zones: &Zones, mut found: impl FnMut(Rect, i64)) {
        let width = rules.straight_width();
        // A line along the wire is in no band's way.
        let blocking = boxes::meeting(&self.tiles, &zones.closed, |tile, zone| {
            tile.overlaps(zone) && zone.height() > 0
        });
        let (reached, neighbours) = zones.reached();
        let reaching =
            boxes::pairs((&self.tiles, |&it| it), (&reached, |&it| it), |a, b| a.overlaps(*b));
        let reaching = Groups::new(
            self.tiles.len(),
            reaching.iter().map(|&(tile, zone)| {
                (
                    tile,
                    (
                        neighbours[zone as usize],
                        [reached[zone as usize].left, reached[zone as usize].right],
                    ),
                )
            }),
        );
        for ((&tile, blocking), reaching) in
            self.tiles.iter().zip(blocking.iter()).zip(reaching.iter())
        {
            if tile.height() < width || tile.width() < rules.length {
                continue;
            }
            let [left, right] =
                [-furthest(&self.mirrored, mirror(tile)), furthest(&self.tiles, tile)];
            if right - left < tile.height() {
                continue;
            }
            // Each piece runs on for its least width behind its cut end.
            let behind = (rules.straight_length() - rules.length).max(1);
            let ends = [tile.left.max(left + behind), tile.right.min(right - behind)];
            let mut blocked: Vec<[i64; 2]> =
                blocking.iter().map(|zone| [zone.left, zone.right]).collect();
            blocked.sort_unstable();
            let mut reaching = reaching.to_vec();
            reaching.sort_unstable();
            let free = zones::free_stretches(ends, blocked);
            for [low, high] in
                free.flat_map(|it| zones::parting_stretches(it, rules.length, &reaching))
            {
                let (low, high) = (rules.up(low), rules.down(high));
                if high - low >= rules.length {
                    let left = rules.down((low + high - rules.length) >> 1);
                    found(Rect { left, right: left + rules.length, ..tile }, high - low);
                }
            }
        }
    }
}

fn mirror(rect: Rect) -> Rect {
    Rect { left: -rect.right, right: -rect.left, ..rect }
}

/// How far right the tile's whole height stays inside the feature. Beyond a square of it, that is of no account.
fn furthest(sorted: &[Rect], tile: Rect) -> i64 {
    let mut right = tile.right;
    while right < tile.right + tile.height() {
        let after = sorted.partition_point(|next| (next.left, next.bottom) <= (right, tile.bottom));
        match sorted[..after].last() {
            Some(next) if next.left == right && next.top >= tile.top => right = next.right,
            _ => break,
        }
    }
    right
}

/// Those with more room come first.
fn candidate_bands(rules: &StitchRules, feature: &Shape, zones: &Zones) -> Option<Vec<Rect>> {
    let mut bands = Vec::new();
    Lanes::new(feature.rects()?.to_vec())
        .bands(rules, zones, |band, room| bands.push((Reverse(room), band)));
    let transposed = Orientation { mirrored: true, quarter_turns: 1 }.apply_to_shape(feature);
    let zones = zones.transposed();
    Lanes::new(transposed.rects()?.to_vec())
        .bands(rules, &zones, |band, room| bands.push((Reverse(room), band.transposed())));
    bands.sort_unstable();
    Some(bands.into_iter().map(|band| band.1).collect())
}

/// Every candidate cut of a rectilinear feature: straight ones, and then bent ones in their pieces.
pub(super) fn plan(
    rules: &StitchRules,
    feature: &Shape,
    zones: &Zones,
    known: &bent::KnownCuts,
) -> Option<Plan> {
    let (tiles, bands) = (feature.rects()?, candidate_bands(rules, feature, zones)?);
    let holes = boxes::meeting(tiles, &bands, Rect::overlaps);
    let fragments =
        tiles.iter().zip(holes.iter()).flat_map(|(&tile, holes)| boxes::less(&[tile], holes));
    let mut items: Vec<Rect> = fragments.collect();
    let (reached, neighbours) = zones.reached();
    let all = [&zones.closed[..], &reached].concat();
    let met = boxes::meeting(&items, &all, Rect::touches);
    let zoned: Vec<bool> = met.iter().map(|zones| !zones.is_empty()).collect();
    items.extend(&bands);
    let reaching = rules.enters_reach.then(|| {
        let closed = zones.closed.len() as u32;
        let pairs = boxes::pairs((&items, |&it| it), (&all, |&it| it), |_, _| true);
        let owner = |&(item, zone): &(u32, u32)| match zone.checked_sub(closed) {
            Some(zone) => items[item as usize]
                .overlaps(reached[zone as usize])
                .then_some((item, neighbours[zone as usize])),
            // No band has this neighbour.
            None => ((item as usize) < zoned.len()).then_some((item, u32::MAX)),
        };
        Groups::new(items.len(), pairs.iter().filter_map(owner))
    });
    let range = Contact::range(rules);
    let contact = |a: u32, b: u32| {
        let distance = Distance::of(items[a as usize].gaps(items[b as usize]));
        distance.is_below(range).then(|| Contact::new(rules, [a, b], distance))
    };
    let contacts = near_pairs(items.len(), |item| items[item], range.reach(), contact);
    let (mut plan, mut zones_of, mut ties) = (Plan::default(), Vec::new(), Vec::new());
    if let Some(pruned) = prune(&zoned, reaching.as_ref(), bands.len(), &contacts) {
        for members in pruned.members().iter() {
            let members = members.iter().map(|&item| item as usize);
            plan.pieces.push(united(&members.clone().map(|item| items[item]).collect::<Vec<_>>()));
            zones_of.push(
                members.filter(|&item| item < met.len()).flat_map(|it| &met[it]).copied().collect(),
            );
        }
        let kept = items.iter().zip(&pruned.holders).filter(|(_, sides)| sides[0] != sides[1]);
        plan.candidates.extend(
            kept.filter_map(|(&band, &sides)| Some(Candidate::new(Shape::rectangle(band)?, sides))),
        );
        ties = pruned.ties;
        // A tie holds for the whole of both pieces, so they are cut no further.
        ties.iter().flatten().for_each(|&piece| zones_of[piece as usize] = Vec::new());
    } else {
        (plan.pieces, zones_of) = (vec![feature.clone()], vec![all]);
    }
    ties.extend(bent::cut(rules, &mut plan, zones_of, known));
    plan.finished(rules, &ties)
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
