//! Cuts that go round a group of zones: at a corner or junction, or inside a wide shape.
//!
//! One side is all that can be drawn wide enough without the group. The other is what that leaves,
//! grown by the length of a cut and then to the least width (Moon, Shin and Shin, "Automatic Layout
//! Decomposition for DPT"). A cut is kept only if the two sides, as drawn, pass every check.

use std::sync::Arc;

use super::boxes::{
    self, any_nearer, are_nearer, has_room, less, narrow_places, rooms_in, rooms_without,
    shapes_meeting,
};
use super::notch_zones::is_notched;
use super::plan::{Candidate, Plan};
use super::pose::Standard;
use super::rules::StitchRules;
use crate::geometry::{Features, Rect, Region, Shape};
use crate::memo::Memo;

/// The search is quadratic and more, so a piece with more corners and zones is searched part by part.
const SEARCHED_AT_ONCE: usize = 512;
/// How often a neck of the remainder is given to the group before giving up.
const NECKS_MENDED: usize = 3;

/// The pieces that one cut makes, and the bands that they share.
type Cut = (Vec<Shape>, Vec<Shape>);

/// By a piece in its standard pose, with its zones and the tiles of its bands.
pub(super) type KnownCuts =
    Memo<(StitchRules, Shape, (Vec<Rect>, Vec<Vec<Rect>>)), Option<Arc<Cut>>>;

/// What must lie wholly on one side of any further cut.
#[derive(Default)]
struct Group {
    rects: Vec<Rect>,
    /// False if it holds only the bands of earlier cuts.
    has_zone: bool,
}

struct Piece<'a> {
    rules: &'a StitchRules,
    tiles: &'a [Rect],
    rooms: Vec<Rect>,
}

/// Cuts the pieces further, as long as one holds zones that can be parted. Returns the pieces that
/// were parted only to be searched, and must be joined again.
pub(super) fn cut(
    rules: &StitchRules,
    plan: &mut Plan,
    zones_of: Vec<Vec<Rect>>,
    known: &KnownCuts,
) -> Vec<[u32; 2]> {
    let (candidates_of, mut seams) = (plan.candidates_of(), Vec::new());
    let pieces = zones_of.into_iter().zip(candidates_of.iter()).zip(0..);
    let mut waiting: Vec<(u32, Vec<Rect>, Vec<u32>)> =
        pieces.map(|((zones, old), piece)| (piece, zones, old.to_vec())).collect();
    while let Some((piece, mut zones, mut old)) = waiting.pop() {
        zones.retain(|&zone| has_room(zone, 1));
        boxes::tidy(&mut zones);
        if are_one_group(&zones, rules.length) {
            continue;
        }
        let mut bands: Vec<Shape> =
            old.iter().map(|&it| plan.candidates[it as usize].band.clone()).collect();
        let shape = &plan.pieces[piece as usize];
        let is_large = shape.points().len() + zones.len() > SEARCHED_AT_ONCE;
        let Some((sides, new)) =
            cut_in_standard_pose(rules, shape, &zones, &bands, (!is_large).then_some(known))
        else {
            continue;
        };
        let first_new = plan.pieces.len() as u32 - 1;
        let number = |side: u32| if side == 0 { piece } else { first_new + side };
        let mut mine = vec![(Vec::new(), Vec::new()); sides.len()];
        bands.extend(new);
        let holders = shapes_meeting(&bands, &sides, |a, b| a.overlaps(b));
        for (index, (band, holders)) in bands.into_iter().zip(holders.iter()).enumerate() {
            if let Some(&candidate) = old.get(index) {
                let ends = &mut plan.candidates[candidate as usize].sides;
                ends[usize::from(ends[1] == piece)] = number(holders[0]);
            } else {
                old.push(plan.candidates.len() as u32);
                seams.extend(is_large.then_some(plan.candidates.len()));
                plan.candidates.push(Candidate::new(band, [holders[0], holders[1]].map(number)));
            }
            holders.iter().for_each(|&side| mine[side as usize].1.push(old[index]));
        }
        let held = |side: &Shape, &zone: &Rect| side.placed().overlaps_rect(zone);
        for (side, zone) in boxes::pairs((&sides, Shape::bounds), (&zones, |&it| it), held) {
            mine[side as usize].0.push(zones[zone as usize]);
        }
        waiting.extend(
            mine.into_iter().zip(0..).map(|((zones, old), side)| (number(side), zones, old)),
        );
        plan.pieces.extend(sides);
        plan.pieces.swap(piece as usize, first_new as usize + 1);
        plan.pieces.remove(first_new as usize + 1);
    }
    seams.into_iter().map(|seam| plan.candidates[seam].sides).collect()
}

/// A quick way to see that nothing can be parted: each zone is near one of the few before it.
fn are_one_group(zones: &[Rect], limit: i64) -> bool {
    (1..zones.len()).all(|it| any_nearer(&zones[it..=it], &zones[it.saturating_sub(8)..it], limit))
}

/// Without `known`, the piece is too large to search and is parted at seams.
fn cut_in_standard_pose(
    rules: &StitchRules,
    shape: &Shape,
    zones: &[Rect],
    bands: &[Shape],
    known: Option<&KnownCuts>,
) -> Option<Cut> {
    let standard = Standard::new(rules, shape);
    let (inside, pose) = standard.least(|pose| {
        let mut zones = zones.iter().map(|&zone| pose.rect(zone)).collect();
        boxes::tidy(&mut zones);
        let band = |band: &Shape| match band.is_rectangle() {
            true => vec![pose.rect(band.bounds())],
            false => tiles(&pose.shape(band)).to_vec(),
        };
        let mut bands: Vec<Vec<Rect>> = bands.iter().map(band).collect();
        bands.sort_unstable();
        (zones, bands)
    });
    let key = (*rules, standard.shape, inside);
    let (_, shape, (zones, bands)) = &key;
    let cut = match known {
        Some(known) => known.get(&key, || cut_once(rules, shape, zones, bands).map(Arc::new))?,
        None => Arc::new(part_at_seams(rules, shape, zones, &bands.concat())?),
    };
    let back = |shapes: &[Shape]| shapes.iter().map(|it| pose.inverse().shape(it)).collect();
    Some((back(&cut.0), back(&cut.1)))
}

/// No cut is lost at a seam in a zone that spans the wire. Failing those, there is one near the middle.
fn part_at_seams(
    rules: &StitchRules,
    shape: &Shape,
    zones: &[Rect],
    bands: &[Rect],
) -> Option<Cut> {
    let seam = |room: Rect, at: i64| {
        let (first, last) = (room.left + rules.width, room.right - rules.width - rules.length);
        let left = rules.down(at.min(last).max(first));
        (first <= last).then_some(Rect { left, right: left + rules.length, ..room })
    };
    let spanning = boxes::meeting(tiles(shape), zones, |tile, zone| {
        tile.overlaps(zone) && zone.bottom <= tile.bottom && tile.top <= zone.top
    });
    let in_zones = tiles(shape).iter().zip(spanning.iter()).filter_map(|(&tile, zones)| {
        zones.iter().find_map(|&zone| seam(tile.between(zone), tile.between(zone).centre().x))
    });
    let part = |seams: Vec<Rect>| {
        let seams = Region::from_rects(seams);
        let cores = Region::from(shape.clone()).not(&seams).into_shapes();
        let mut seams = seams.into_shapes();
        let beside = shapes_meeting(&cores, &seams, |a, b| a.touches(b));
        let mut holders = vec![0; seams.len()];
        let side = |(core, beside): (&Shape, &[u32])| {
            beside.iter().for_each(|&seam| holders[seam as usize] += 1);
            let beside = beside.iter().map(|&seam| seams[seam as usize].placed());
            Region::of(beside.chain([core.placed()])).into_shapes().pop()
        };
        let sides: Vec<Shape> = cores.iter().zip(beside.iter()).map(side).collect::<Option<_>>()?;
        let mut holders = holders.into_iter();
        seams.retain(|_| holders.next() == Some(2));
        (sides.len() > 1).then_some((sides, seams))
    };
    part(in_zones.collect()).or_else(|| {
        let middle = shape.bounds().centre().x;
        let seams = tiles(shape).iter().filter_map(|&tile| seam(tile, middle));
        let mut seams: Vec<Rect> = seams.collect();
        seams.sort_by_key(|seam| (seam.left - middle).abs());
        part(vec![seams.into_iter().find(|&seam| !any_nearer(&[seam], bands, rules.width))?])
    })
}

/// Whether some choice of cuts puts two colours nearer than a cut is long.
fn changes_across_a_notch(rules: &StitchRules, (sides, new): &Cut, old: &[Vec<Rect>]) -> bool {
    let bands: Vec<&[Rect]> = new.iter().map(tiles).chain(old.iter().map(Vec::as_slice)).collect();
    let holders = |band: &[Rect]| {
        (0..sides.len()).filter(|&side| any_overlap(tiles(&sides[side]), band[0])).collect()
    };
    let shared = bands.concat();
    let cores = sides.iter().enumerate().map(|(n, side)| (less(tiles(side), &shared), vec![n]));
    let areas: Vec<(Vec<Rect>, Vec<usize>)> =
        cores.chain(bands.iter().map(|band| (band.to_vec(), holders(band)))).collect();
    areas.iter().enumerate().any(|(index, (rects, holders))| {
        let mut apart =
            areas[..index].iter().filter(|other| !other.1.iter().any(|it| holders.contains(it)));
        apart.any(|other| any_nearer(rects, &other.0, rules.length))
    })
}

fn tiles(shape: &Shape) -> &[Rect] {
    shape.rects().unwrap_or_default()
}

fn cut_once(
    rules: &StitchRules,
    shape: &Shape,
    zones: &[Rect],
    bands: &[Vec<Rect>],
) -> Option<Cut> {
    // Partial shifters of two splits must not meet.
    let apart = if rules.is_split { rules.grid } else { 0 };
    let zone_groups = zones.iter().map(|&zone| Group { rects: vec![zone], has_zone: true });
    let band_groups = bands.iter().map(|band| Group {
        rects: band.iter().map(|tile| tile.grown(apart)).collect(),
        has_zone: false,
    });
    let mut groups: Vec<Group> = zone_groups.chain(band_groups).collect();
    merge_near(&mut groups, rules.length)?;
    let piece = Piece { rules, tiles: tiles(shape), rooms: rooms_in(tiles(shape), rules.width) };
    // A zone takes with it the slivers that it would leave, and those may bring it near another.
    loop {
        groups.iter_mut().for_each(|group| group.rects = piece.lost_with(&group.rects));
        if !merge_near(&mut groups, rules.length)? {
            break;
        }
    }
    let mut order: Vec<usize> = (0..groups.len()).filter(|&group| groups[group].has_zone).collect();
    order.sort_by_key(|&group| groups[group].rects.iter().map(|rect| rect.area()).sum::<i128>());
    order.into_iter().find_map(|chosen| {
        let others = groups.iter().enumerate().filter(|other| other.0 != chosen);
        let others: Vec<Rect> = others.flat_map(|other| other.1.rects.iter().copied()).collect();
        let cut = piece.cut_round(&groups[chosen].rects, &others, &bands.concat())?;
        (!changes_across_a_notch(rules, &cut, bands) && !leaves_a_notch(rules, shape, &cut))
            .then_some(cut)
    })
}

/// A phase lacks the bands of a split, and a band may lie in a bay of it.
fn leaves_a_notch(rules: &StitchRules, shape: &Shape, (sides, bands): &Cut) -> bool {
    let phases = || {
        let bands: Vec<Rect> = bands.iter().flat_map(tiles).copied().collect();
        let phase = |side| Region::from_rects(less(tiles(side), &bands)).into_shapes();
        Vec::from_iter(sides.iter().flat_map(phase))
    };
    is_notched(shape, sides, rules.notch)
        || rules.is_split && is_notched(shape, &phases(), rules.notch)
}

/// Says whether any were merged. `None` if no two groups with zones are left.
fn merge_near(groups: &mut Vec<Group>, limit: i64) -> Option<bool> {
    let count = groups.len();
    let pairs = (0..count as u32).flat_map(|b| (0..b).map(move |a| (a, b)));
    let rects = |group: u32| &groups[group as usize].rects;
    let merged =
        Features::new(count, pairs.filter(|&(a, b)| any_nearer(rects(a), rects(b), limit)));
    let mut united: Vec<Group> = (0..merged.count).map(|_| Group::default()).collect();
    for (group, number) in groups.drain(..).zip(merged.of_part) {
        united[number as usize].rects.extend(group.rects);
        united[number as usize].has_zone |= group.has_zone;
    }
    *groups = united;
    (groups.iter().filter(|group| group.has_zone).count() > 1).then_some(merged.count < count)
}

impl Piece<'_> {
    fn without(&self, obstacles: &[Rect]) -> Vec<Rect> {
        rooms_without(&self.rooms, obstacles, self.rules.width)
    }

    /// What a mask cannot hold if it must miss the obstacles.
    fn lost_with(&self, obstacles: &[Rect]) -> Vec<Rect> {
        less(self.tiles, &self.without(obstacles))
    }

    fn cut_round(&self, group: &[Rect], others: &[Rect], old_bands: &[Rect]) -> Option<Cut> {
        let rules = self.rules;
        let allowed = self.without(others);
        let forbidden = less(self.tiles, &allowed);
        let mut group = group.to_vec();
        for _ in 0..=NECKS_MENDED {
            let rooms = self.without(&group);
            if any_nearer(&less(self.tiles, &rooms), &forbidden, rules.length) {
                return None;
            }
            let mut rest = Region::from_rects(rooms).into_shapes();
            // A dead end beyond the group goes with it.
            rest.retain(|shape| others.iter().any(|&other| any_overlap(tiles(shape), other)));
            let necks = rest.iter().flat_map(|shape| narrow_places(shape, rules.width));
            let necks: Vec<Rect> = necks
                .map(|[e, f]| rules.outward(e.bounds().between(f.bounds()).grown(1)))
                .collect();
            if necks.is_empty() {
                return self.complete(rest, &allowed, old_bands);
            }
            group.extend(necks);
        }
        None
    }

    /// Finds the other side of a cut that leaves `rest`: the smallest of a few that will do.
    fn complete(&self, rest: Vec<Shape>, allowed: &[Rect], old_bands: &[Rect]) -> Option<Cut> {
        let rules = self.rules;
        let rest_tiles: Vec<Rect> = rest.iter().flat_map(tiles).copied().collect();
        let own = less(self.tiles, &rest_tiles);
        let hull = own.iter().copied().reduce(Rect::hull)?;
        let within = |margin: i64| {
            let window = rules.outward(hull.grown(margin));
            let clipped = allowed.iter().filter_map(|room| room.intersection(window));
            clipped.filter(|&rect| has_room(rect, rules.width)).collect()
        };
        let covers: [&dyn Fn() -> Vec<Rect>; 3] =
            [&|| self.least_cover(&own, allowed), &|| within(rules.length + rules.width), &|| {
                allowed.to_vec()
            }];
        covers.into_iter().find_map(|cover| {
            let cover = cover();
            if any_nearer(&own, &less(self.tiles, &cover), rules.length) {
                return None;
            }
            let mut sides = Region::from_rects(cover).into_shapes();
            sides.retain(|side| own.iter().any(|&rect| any_overlap(tiles(side), rect)));
            let cover: Vec<Rect> = sides.iter().flat_map(tiles).copied().collect();
            let is_sound = !any_nearer(&own, &less(self.tiles, &cover), rules.length)
                && rest.iter().all(|shape| !less(tiles(shape), &cover).is_empty())
                && sides.iter().all(|side| narrow_places(side, rules.width).is_empty());
            let bands = is_sound.then(|| Region::from_rects(less(&cover, &own)).into_shapes())?;
            sides.extend(rest.iter().cloned());
            let all_bands = || bands.iter().flat_map(tiles).chain(old_bands);
            let stays_whole = |side: &Shape| {
                let core = less(tiles(side), &all_bands().copied().collect::<Vec<_>>());
                Region::from_rects(core).shapes().len() == 1
            };
            let is_between_two = |band: &Shape| {
                sides.iter().filter(|side| side.placed().overlaps(band.placed())).count() == 2
            };
            (bands.iter().all(is_between_two) && (!rules.is_split || sides.iter().all(stays_whole)))
                .then_some((sides, bands))
        })
    }

    /// Rectangles of the allowed rooms, each wide enough, that cover `own` and a cut's length round it.
    fn least_cover(&self, own: &[Rect], allowed: &[Rect]) -> Vec<Rect> {
        let rules = self.rules;
        let mut wanted: Vec<(Rect, Rect)> = Vec::new();
        for &rect in own {
            let around = rules.outward(rect.grown(rules.length));
            let rooms = allowed.iter().filter(|&&room| are_nearer(room, rect, rules.length));
            wanted.extend(rooms.map(|&room| (room.between(around), room)));
        }
        wanted.sort_by_key(|(rect, _)| -rect.area());
        let mut cover = Vec::new();
        for (rect, room) in wanted {
            if !less(&[rect], &cover).is_empty() {
                let wide = self.widened(rect, room);
                cover.push(self.widened(wide.transposed(), room.transposed()).transposed());
            }
        }
        cover
    }

    /// Stretched left and right to the least width, without leaving the room.
    fn widened(&self, rect: Rect, room: Rect) -> Rect {
        let (rules, width) = (self.rules, self.rules.width);
        if rect.width() >= width {
            return rect;
        }
        let centred = rules.down(rect.left - (width - rect.width()) / 2).max(room.left);
        let right = rules.up(centred + width).max(rect.right).min(room.right);
        Rect { left: centred.min(rules.down(right - width)).max(room.left), right, ..rect }
    }
}

fn any_overlap(rects: &[Rect], other: Rect) -> bool {
    rects.iter().any(|rect| rect.overlaps(other))
}
