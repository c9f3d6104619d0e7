//! Where a via can come down on a pin of the level that has no tracks.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::fixed::{Fixed, Piece};
use super::grid::{BELOW, Grid, Place};
use super::rects::{are_joined, uncovered};
use super::terminal::{Entry, Terminal, Via};
use crate::geometry::{Point, Rect};

pub(super) struct Landings<'a> {
    pub grid: &'a Grid,
    /// The level of the pins.
    pub fixed: &'a Fixed,
}

impl Landings<'_> {
    /// Vias on the tracks, with their pads inside the pin. If those give no choice of track, vias
    /// beside the tracks too; and failing all, pads that stick out. `is_free` judges the other layers.
    pub fn on(&self, pin: &[Piece], is_free: impl Fn(&Terminal) -> bool) -> Vec<Terminal> {
        let level = &self.grid.levels[1];
        let is_on_track = |at: Point| {
            let at = level.turned_point(at);
            !level.tracks_in(Rect::spanning(at, at)).is_empty()
        };
        let vias = self.candidates(pin);
        let mut terminals: Vec<Terminal> = Vec::new();
        for (sticks_out, on_track) in [(false, true), (false, false), (true, true), (true, false)] {
            let has_choice = terminals.iter().any(|it| it.place.track != terminals[0].place.track);
            if has_choice || sticks_out && !terminals.is_empty() {
                break;
            }
            for (&at, pads) in vias.iter().filter(|(at, _)| is_on_track(**at) == on_track) {
                let fits = |pad: &&Rect| self.fits(pad.moved(at), pin[0], sticks_out);
                let Some(&pad) = pads.iter().find(fits) else { continue };
                let entry = Entry::Landing { via: Via { level: 0, at, pad }, sticks_out };
                terminals.extend(self.ways_to(at, entry).filter(&is_free));
            }
        }
        terminals
    }

    /// By place, the pads to try: on the grid, in the middle of a piece, and flush with its edges.
    fn candidates(&self, pin: &[Piece]) -> BTreeMap<Point, [Rect; 2]> {
        let (level, step) = (&self.grid.levels[1], self.grid.stack.step);
        let pad = self.grid.stack.cuts[0].pads[BELOW];
        let mut vias = BTreeMap::new();
        for rect in pin.iter().map(|piece| level.turned(piece.rect)) {
            let snug = |low: i64, high: i64| {
                let flush = [pad.right, pad.top].map(|half| {
                    [
                        Integer::next_multiple_of(&(low + half), &step),
                        (high - half).prev_multiple_of(&step),
                    ]
                });
                let all =
                    flush.into_iter().flatten().chain([low.midpoint(high).prev_multiple_of(&step)]);
                all.filter(move |at| (low..=high).contains(at))
            };
            for along in
                level.stops[level.stops_in(rect)].iter().copied().chain(snug(rect.left, rect.right))
            {
                let tracks = level.tracks_in(rect).map(|track| level.across(track));
                for across in tracks.chain(snug(rect.bottom, rect.top)) {
                    vias.insert(
                        level.turned_point(Point::new(along, across)),
                        [pad, pad.transposed()],
                    );
                }
            }
        }
        vias
    }

    /// A pad that sticks out must have a firm hold of the pin, and keep its space.
    fn fits(&self, pad: Rect, pin: Piece, may_stick_out: bool) -> bool {
        let metal = self.grid.stack.metals[0];
        let near = Vec::from_iter(
            self.fixed.nearer_than(pad, if may_stick_out { metal.space } else { 0 }),
        );
        let rects = || near.iter().map(|piece| piece.rect);
        if !may_stick_out {
            return near.iter().all(|it| it.part == pin.part) && uncovered(pad, rects()).is_empty();
        }
        let holds = |piece: Rect| {
            let shared = pad.between(piece);
            pad.overlaps(piece)
                && shared.width() >= metal.width.min(piece.width())
                && shared.height() >= metal.width.min(piece.height())
        };
        rects().any(holds)
            && near.iter().all(|it| it.part == pin.part && are_joined(it.rect, pad, rects()))
    }

    /// From the stop at the via, or else from the one on each side, on the nearest track.
    fn ways_to(&self, via: Point, entry: Entry) -> impl Iterator<Item = Terminal> {
        let level = &self.grid.levels[1];
        let at = level.turned_point(via);
        let track = level.nearest_track(at.y).clamp(0, level.tracks.max(1) as i64 - 1) as usize;
        let end = level.turned_point(Point::new(at.x, level.across(track)));
        let there = Rect::spanning(at, at);
        let stops = Some(level.stops_in(there))
            .filter(|it| !it.is_empty())
            .unwrap_or(level.stops_around(there));
        let is_within = level.tracks > 0 && (level.across(track) - at.y).abs() < level.pitch;
        stops.filter(move |_| is_within).map(move |stop| Terminal {
            place: Place { level: 1, track, stop },
            end,
            entry,
        })
    }
}
