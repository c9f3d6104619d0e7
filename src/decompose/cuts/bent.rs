//! Cuts that go round a group of zones: at a corner or junction, or inside a wide shape.
//!
//! One side is all that can be drawn wide enough without the group. The other is what that leaves,
//! grown by the joint and then to the least width (Moon, Shin and Shin, "Automatic Layout
//! Decomposition for DPT"). A cut is kept only if the two sides, as drawn, pass every check.

use super::boxes::{
    any_nearer, are_nearer, has_room, less, narrow_places, rooms_in, rooms_without,
};
use super::{Knife, boxes, plan::Joint};
use crate::geometry::{Features, Rect, Region, Shape};

/// The search is quadratic and more, so larger features get straight cuts only.
const MOST_CORNERS: usize = 256;
const MOST_ZONES: usize = 256;
/// How often a neck of the remainder is given to the group before giving up.
const NECKS_MENDED: usize = 3;

pub(super) fn is_small(feature: &Shape) -> bool {
    feature.points().len() <= MOST_CORNERS
}

/// What must lie wholly on one side of any further cut.
#[derive(Default)]
struct Group {
    rects: Vec<Rect>,
    /// False if it holds only the bands of earlier cuts.
    has_zone: bool,
}

struct Piece<'a> {
    knife: &'a Knife,
    tiles: &'a [Rect],
    rooms: Vec<Rect>,
}

/// Cuts the pieces further, as long as one holds zones that can be parted.
pub(super) fn cut(
    knife: &Knife,
    pieces: &mut Vec<Shape>,
    joints: &mut Vec<Joint>,
    mut zones_of: Vec<Vec<Rect>>,
) {
    let mut waiting: Vec<usize> = (0..pieces.len()).collect();
    while let Some(piece) = waiting.pop() {
        let mut zones = std::mem::take(&mut zones_of[piece]);
        zones.retain(|&zone| has_room(zone, 1));
        boxes::tidy(&mut zones);
        if !(2..=MOST_ZONES).contains(&zones.len()) {
            continue;
        }
        let old: Vec<usize> =
            (0..joints.len()).filter(|&j| joints[j].sides.contains(&(piece as u32))).collect();
        let bands: Vec<&Shape> = old.iter().map(|&joint| &joints[joint].band).collect();
        let Some((sides, new_bands)) = cut_once(knife, &pieces[piece], &zones, &bands) else {
            continue;
        };
        let numbers: Vec<usize> =
            std::iter::once(piece).chain(pieces.len()..).take(sides.len()).collect();
        let holders = |band: &Shape| {
            let holds = |side: &usize| sides[*side].placed().overlaps(band.placed());
            (0..sides.len()).filter(holds).map(|side| numbers[side] as u32).collect::<Vec<_>>()
        };
        let mut ends: Vec<[u32; 2]> = joints.iter().map(|joint| joint.sides).collect();
        for joint in old {
            let side = usize::from(ends[joint][1] == piece as u32);
            ends[joint][side] = holders(&joints[joint].band)[0];
        }
        ends.extend(new_bands.iter().map(holders).map(|holders| [holders[0], holders[1]]));
        let mut all: Vec<&Shape> = pieces.iter().chain(&sides[1..]).collect();
        all[piece] = &sides[0];
        let bands = joints.iter().map(|joint| &joint.band).chain(&new_bands);
        if changes_across_a_notch(knife, &all, &bands.zip(ends.iter().copied()).collect::<Vec<_>>())
        {
            continue;
        }
        joints.extend(new_bands.into_iter().map(|band| Joint::new(band, [0; 2])));
        joints.iter_mut().zip(ends).for_each(|(joint, ends)| joint.sides = ends);
        for (side, number) in sides.into_iter().zip(numbers) {
            let is_mine = |zone: &Rect| tiles(&side).iter().any(|tile| tile.overlaps(*zone));
            let mine = zones.iter().copied().filter(is_mine).collect();
            if number == piece {
                (pieces[piece], zones_of[piece]) = (side, mine);
            } else {
                pieces.push(side);
                zones_of.push(mine);
            }
            waiting.push(number);
        }
    }
}

/// Whether some choice of joints puts two colours nearer than a joint is long. Each band comes with its two pieces.
fn changes_across_a_notch(knife: &Knife, pieces: &[&Shape], bands: &[(&Shape, [u32; 2])]) -> bool {
    let shared: Vec<Rect> = bands.iter().flat_map(|band| tiles(band.0)).copied().collect();
    let cores = pieces.iter().zip(0..).map(|(piece, n)| (less(tiles(piece), &shared), [n; 2]));
    let bands = bands.iter().map(|&(band, holders)| (tiles(band).to_vec(), holders));
    let areas: Vec<(Vec<Rect>, [u32; 2])> = cores.chain(bands).collect();
    areas.iter().enumerate().any(|(index, (rects, holders))| {
        let mut apart =
            areas[..index].iter().filter(|other| !other.1.iter().any(|it| holders.contains(it)));
        apart.any(|other| any_nearer(rects, &other.0, knife.joint))
    })
}

fn tiles(shape: &Shape) -> &[Rect] {
    shape.rects().unwrap_or_default()
}

/// The pieces that one cut makes, and the bands that they share.
fn cut_once(
    knife: &Knife,
    shape: &Shape,
    zones: &[Rect],
    bands: &[&Shape],
) -> Option<(Vec<Shape>, Vec<Shape>)> {
    // Partial shifters of two splits must not meet.
    let apart = if knife.is_split { knife.grid } else { 0 };
    let zone_groups = zones.iter().map(|&zone| Group { rects: vec![zone], has_zone: true });
    let band_groups = bands.iter().map(|band| Group {
        rects: tiles(band).iter().map(|tile| tile.grown(apart)).collect(),
        has_zone: false,
    });
    let mut groups: Vec<Group> = zone_groups.chain(band_groups).collect();
    merge_near(&mut groups, knife.joint)?;
    let piece = Piece { knife, tiles: tiles(shape), rooms: rooms_in(tiles(shape), knife.width) };
    // A zone takes with it the slivers that it would leave, and those may bring it near another.
    loop {
        groups.iter_mut().for_each(|group| group.rects = piece.lost_with(&group.rects));
        if !merge_near(&mut groups, knife.joint)? {
            break;
        }
    }
    let mut order: Vec<usize> = (0..groups.len()).filter(|&group| groups[group].has_zone).collect();
    order.sort_by_key(|&group| groups[group].rects.iter().map(|rect| rect.area()).sum::<i128>());
    order.into_iter().find_map(|chosen| {
        let others = groups.iter().enumerate().filter(|other| other.0 != chosen);
        let others: Vec<Rect> = others.flat_map(|other| other.1.rects.iter().copied()).collect();
        piece.cut_round(&groups[chosen].rects, &others, bands)
    })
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
        rooms_without(&self.rooms, obstacles, self.knife.width)
    }

    /// What a mask cannot hold if it must miss the obstacles.
    fn lost_with(&self, obstacles: &[Rect]) -> Vec<Rect> {
        less(self.tiles, &self.without(obstacles))
    }

    fn cut_round(
        &self,
        group: &[Rect],
        others: &[Rect],
        old_bands: &[&Shape],
    ) -> Option<(Vec<Shape>, Vec<Shape>)> {
        let knife = self.knife;
        let allowed = self.without(others);
        let forbidden = less(self.tiles, &allowed);
        let mut group = group.to_vec();
        for _ in 0..=NECKS_MENDED {
            let rooms = self.without(&group);
            if any_nearer(&less(self.tiles, &rooms), &forbidden, knife.joint) {
                return None;
            }
            let mut rest = Region::from_rects(rooms).into_shapes();
            // A dead end beyond the group goes with it.
            rest.retain(|shape| others.iter().any(|&other| any_overlap(tiles(shape), other)));
            let necks = rest.iter().flat_map(|shape| narrow_places(shape, knife.width));
            let necks: Vec<Rect> = necks
                .map(|[e, f]| knife.outward(e.bounds().between(f.bounds()).grown(1)))
                .collect();
            if necks.is_empty() {
                return self.complete(rest, &allowed, old_bands);
            }
            group.extend(necks);
        }
        None
    }

    /// Finds the other side of a cut that leaves `rest`: the smallest of a few that will do.
    fn complete(
        &self,
        rest: Vec<Shape>,
        allowed: &[Rect],
        old_bands: &[&Shape],
    ) -> Option<(Vec<Shape>, Vec<Shape>)> {
        let knife = self.knife;
        let rest_tiles: Vec<Rect> = rest.iter().flat_map(tiles).copied().collect();
        let own = less(self.tiles, &rest_tiles);
        let hull = own.iter().copied().reduce(Rect::hull)?;
        let within = |margin: i64| {
            let window = knife.outward(hull.grown(margin));
            let clipped = allowed.iter().filter_map(|room| room.intersection(window));
            clipped.filter(|&rect| has_room(rect, knife.width)).collect()
        };
        let covers: [&dyn Fn() -> Vec<Rect>; 3] =
            [&|| self.least_cover(&own, allowed), &|| within(knife.joint + knife.width), &|| {
                allowed.to_vec()
            }];
        covers.into_iter().find_map(|cover| {
            let cover = cover();
            if any_nearer(&own, &less(self.tiles, &cover), knife.joint) {
                return None;
            }
            let mut sides = Region::from_rects(cover).into_shapes();
            sides.retain(|side| own.iter().any(|&rect| any_overlap(tiles(side), rect)));
            let cover: Vec<Rect> = sides.iter().flat_map(tiles).copied().collect();
            let is_sound = !any_nearer(&own, &less(self.tiles, &cover), knife.joint)
                && rest.iter().all(|shape| !less(tiles(shape), &cover).is_empty())
                && sides.iter().all(|side| narrow_places(side, knife.width).is_empty());
            let bands = is_sound.then(|| Region::from_rects(less(&cover, &own)).into_shapes())?;
            sides.extend(rest.iter().cloned());
            let all_bands = || bands.iter().chain(old_bands.iter().copied()).flat_map(tiles);
            let stays_whole = |side: &Shape| {
                let core = less(tiles(side), &all_bands().copied().collect::<Vec<_>>());
                Region::from_rects(core).shapes().len() == 1
            };
            let is_between_two = |band: &Shape| {
                sides.iter().filter(|side| side.placed().overlaps(band.placed())).count() == 2
            };
            (bands.iter().all(is_between_two) && (!knife.is_split || sides.iter().all(stays_whole)))
                .then_some((sides, bands))
        })
    }

    /// Rectangles of the allowed rooms, each wide enough, that cover `own` and a joint round it.
    fn least_cover(&self, own: &[Rect], allowed: &[Rect]) -> Vec<Rect> {
        let knife = self.knife;
        let mut wanted: Vec<(Rect, Rect)> = Vec::new();
        for &rect in own {
            let around = knife.outward(rect.grown(knife.joint));
            let rooms = allowed.iter().filter(|&&room| are_nearer(room, rect, knife.joint));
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
        let (knife, width) = (self.knife, self.knife.width);
        if rect.width() >= width {
            return rect;
        }
        let centred = knife.down(rect.left - (width - rect.width()) / 2).max(room.left);
        let right = knife.up(centred + width).max(rect.right).min(room.right);
        Rect { left: centred.min(knife.down(right - width)).max(room.left), right, ..rect }
    }
}

fn any_overlap(rects: &[Rect], other: Rect) -> bool {
    rects.iter().any(|rect| rect.overlaps(other))
}
