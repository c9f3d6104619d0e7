//! The light that a search reckons with: all metal is taken for long wires on the nearest tracks.

use super::grid::{Grid, Level, Place};
use super::nets::{NOBODY, OBSTACLE, Owner};
use super::problem::RouteError;
use super::table::Table;
use crate::geometry::{Point, Rect};

/// In tracks.
const MAX_REACH: i64 = 64;
/// A track that casts less than this share of the brightest one's light is left out.
const FAINT: f32 = 1e-3;
const FULL: i64 = 256;

#[derive(Clone, Copy)]
struct Lane {
    /// The first to come, where nets lie on each other.
    owner: Owner,
    /// How much of the site's share of its track has metal, out of `FULL`.
    cover: u32,
}

/// What long wires on the tracks around cost a unit length of wire. Light adds before it is squared,
/// so the cost is a quadratic form in the tracks.
#[derive(Default)]
struct Coupling {
    reach: usize,
    /// By two tracks, counted from the furthest below.
    form: Vec<f32>,
}

impl Coupling {
    fn new(table: &Table, level: &Level) -> Result<Self, RouteError> {
        let most = (table.range + 2 * level.half_width) / level.pitch;
        if most > MAX_REACH {
            return Err(RouteError::TablesTooLarge(most));
        }
        let own = Rect::new(0, -level.half_width, 1, level.half_width);
        let long = Rect { left: -table.range, right: table.range, ..own };
        let cost = |tracks: &[i64]| {
            let wires = tracks.iter().map(|track| long.moved(Point::new(0, track * level.pitch)));
            table.cost_to(level.turned(own), wires.map(|wire| level.turned(wire)))
        };
        let brightest = (1..=most).map(|track| cost(&[track])).fold(0.0, f32::max);
        let reach = (1..=most).rfind(|&track| cost(&[track]) > FAINT * brightest).unwrap_or(0);
        let pairs = (-reach..=reach).flat_map(|a| (-reach..=reach).map(move |b| (a, b)));
        let form = pairs.map(|(a, b)| match a == b {
            _ if a == 0 || b == 0 => 0.0,
            true => cost(&[a]),
            false if table.amplitudes => (cost(&[a, b]) - cost(&[a]) - cost(&[b])) / 2.0,
            false => 0.0,
        });
        Ok(Self { reach: reach as usize, form: form.collect() })
    }
}

pub(super) struct Lanes {
    /// By site.
    lanes: Vec<Lane>,
    /// By level.
    couplings: Vec<Coupling>,
}

impl Lanes {
    pub fn new(grid: &Grid, table: &Table) -> Result<Self, RouteError> {
        let coupling = |level: &Level| match level.stops.is_empty() {
            true => Ok(Coupling::default()),
            false => Coupling::new(table, level),
        };
        let couplings = grid.levels.iter().map(coupling).collect::<Result<_, _>>()?;
        Ok(Self { lanes: vec![Lane { owner: NOBODY, cover: 0 }; grid.sites], couplings })
    }

    /// Adds metal with a `sign` of 1, and takes it away with -1.
    pub fn change(&mut self, level: &Level, rect: Rect, owner: Owner, sign: i32) {
        let (rect, stops) = (level.turned(rect), &level.stops);
        let nearest = level.nearest_track(rect.centre().y);
        let tracks = match level.tracks_in(rect) {
            none if none.is_empty() && (0..level.tracks as i64).contains(&nearest) => {
                nearest as usize..nearest as usize + 1
            }
            tracks => tracks,
        };
        let thickness = rect.height().min(2 * level.half_width);
        for stop in level.stops_around(rect) {
            let half_way = |other: Option<&i64>, or: i64| {
                other.map_or(stops[stop] + or, |it| it.midpoint(stops[stop]))
            };
            let low = half_way(stops.get(stop.wrapping_sub(1)), -level.half_width);
            let high = half_way(stops.get(stop + 1), level.half_width);
            let along =
                FULL * (high.min(rect.right) - low.max(rect.left)).max(0) / (high - low).max(1);
            let cover = (along * thickness / (2 * level.half_width)) as i32;
            for lane in
                &mut self.lanes[level.site(tracks.start, stop)..level.site(tracks.end, stop)]
            {
                let holder = if lane.cover == 0 { owner } else { lane.owner };
                *lane =
                    Lane { owner: holder, cover: lane.cover.saturating_add_signed(sign * cover) };
            }
        }
    }

    /// What a unit length of the net's wire pays there: for the light that it takes, and for what it
    /// adds to other nets' costs. `price` is by net.
    pub fn toll(&self, grid: &Grid, place: Place, net: Owner, price: impl Fn(Owner) -> f32) -> f32 {
        let (level, Coupling { reach, form }) =
            (&grid.levels[place.level], &self.couplings[place.level]);
        let lanes = &self.lanes[level.site(0, place.stop)..][..level.tracks];
        let side = 2 * reach + 1;
        // The tracks around one that hold others' metal: as the form counts them, the owner, and how much.
        let around = |track: usize, also_not: Owner| {
            (0..side).filter_map(move |index| {
                let lane = lanes.get((track + index).wrapping_sub(*reach))?;
                let shines = lane.cover > 0
                    && index != *reach
                    && lane.owner != net
                    && lane.owner != also_not;
                shines.then(|| (index, lane.owner, (lane.cover as f32 / FULL as f32).min(1.0)))
            })
        };
        let with = |a: usize, track: usize, also_not: Owner| {
            around(track, also_not).map(|(b, _, cover)| cover * form[a * side + b]).sum::<f32>()
        };
        let (mut taken, mut given) = (0.0, 0.0);
        for (index, owner, cover) in around(place.track, net) {
            let alone = form[index * side + index];
            taken += cover * with(index, place.track, net);
            if owner != OBSTACLE {
                let others = with(side - 1 - index, place.track + index - reach, owner);
                given += price(owner) * cover * (alone + 2.0 * others).max(0.0);
            }
        }
        if taken > 0.0 { given + price(net) * taken } else { given }
    }
}
