//! The routing grid. A track has a *stop* wherever one of the level below or above crosses it. A
//! *site* is one stop on one track, and its *node* the square of wire there. Each site has two
//! *elements*: the step to the next stop, and the via up.

use std::ops::Range;

use super::problem::{MAX_CROSSINGS, RouteError, Stack, Tracks};
use super::rects::is_nearer;
use crate::geometry::{Point, Rect};

pub(super) type Site = usize;
/// A site, and `STEP` or `VIA`.
pub(super) type Element = (Site, usize);
pub(super) const STEP: usize = 0;
pub(super) const VIA: usize = 1;
pub(super) const BELOW: usize = 0;
pub(super) const ABOVE: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub level: usize,
    pub track: usize,
    pub stop: usize,
}

/// In a level's *frame*, its tracks run along x. One that only holds pins has no sites.
#[derive(Default)]
pub(super) struct Level {
    is_vertical: bool,
    pub half_width: i64,
    pub pitch: i64,
    /// Where track 0 lies.
    origin: i64,
    pub tracks: usize,
    pub stops: Vec<i64>,
    first_site: Site,
    /// For the levels below and above: by stop their track there, and by track their stop on it.
    crossing: [Vec<Option<u32>>; 2],
    stop_on: [Vec<u32>; 2],
}

impl Level {
    /// Into the frame, or out of it.
    pub fn turned(&self, rect: Rect) -> Rect {
        if self.is_vertical { rect.transposed() } else { rect }
    }

    pub fn turned_point(&self, point: Point) -> Point {
        if self.is_vertical { point.transposed() } else { point }
    }

    pub fn across(&self, track: usize) -> i64 {
        self.origin + track as i64 * self.pitch
    }

    /// It may lie outside the outline.
    pub fn nearest_track(&self, across: i64) -> i64 {
        (across - self.origin + self.pitch / 2).div_euclid(self.pitch)
    }

    /// Those that run through a rectangle of the frame.
    pub fn tracks_in(&self, rect: Rect) -> Range<usize> {
        let first = -(self.origin - rect.bottom).div_euclid(self.pitch);
        let end = (rect.top - self.origin).div_euclid(self.pitch) + 1;
        let [first, end] = [first, end].map(|track| track.clamp(0, self.tracks as i64) as usize);
        first..end
    }

    pub fn stops_in(&self, rect: Rect) -> Range<usize> {
        self.stops.partition_point(|&at| at < rect.left)
            ..self.stops.partition_point(|&at| at <= rect.right)
    }

    /// With one more on each side.
    pub fn stops_around(&self, rect: Rect) -> Range<usize> {
        let stops = self.stops_in(rect);
        stops.start.saturating_sub(1)..self.stops.len().min(stops.end + 1)
    }

    /// Those of one stop are consecutive.
    pub fn site(&self, track: usize, stop: usize) -> Site {
        self.first_site + stop * self.tracks + track
    }
}

pub(super) struct Grid {
    pub stack: Stack,
    pub levels: Vec<Level>,
    pub sites: usize,
    /// The finest pitch, in which prices are stated, and the coarsest.
    pub unit: f32,
    pub coarsest: i64,
}

impl Grid {
    pub fn new(outline: Rect, stack: Stack) -> Result<Self, RouteError> {
        let mut levels = Vec::new();
        for metal in &stack.metals {
            let mut level = Level { half_width: metal.width / 2, pitch: 1, ..Level::default() };
            if let Some(Tracks { are_vertical, pitch, offset }) = metal.tracks {
                (level.is_vertical, level.pitch) = (are_vertical, pitch);
                let within = level.turned(outline);
                level.origin = within.bottom + (offset - within.bottom).rem_euclid(pitch);
                level.tracks = ((within.top - level.origin).div_euclid(pitch) + 1) as usize;
            }
            levels.push(level);
        }
        let count = levels.len();
        let beside =
            |index: usize| [index.checked_sub(1), Some(index + 1).filter(|&it| it < count)];
        let refuse_past_limit = |sites: usize| match i64::try_from(sites).unwrap_or(i64::MAX) {
            sites if sites > MAX_CROSSINGS => Err(RouteError::TooManyTracks(sites)),
            _ => Ok(()),
        };
        for pair in levels.windows(2) {
            let crossings = pair[0].tracks.max(1).saturating_mul(pair[1].tracks.max(1));
            refuse_past_limit(crossings.saturating_mul(2))?;
        }
        let mut sites = 0;
        for index in (0..count).filter(|&index| stack.metals[index].tracks.is_some()) {
            let lines = beside(index).map(|other| {
                let other = other.map(|other| &levels[other]).into_iter();
                Vec::from_iter(other.flat_map(|it| (0..it.tracks).map(|track| it.across(track))))
            });
            let mut stops = lines.concat();
            stops.sort_unstable();
            stops.dedup();
            let number = |among: &[i64], at: &i64| among.binary_search(at).ok().map(|it| it as u32);
            for (side, other) in beside(index).into_iter().enumerate() {
                levels[index].crossing[side] =
                    stops.iter().map(|at| number(&lines[side], at)).collect();
                if let Some(other) = other {
                    levels[other].stop_on[1 - side] =
                        lines[side].iter().filter_map(|at| number(&stops, at)).collect();
                }
            }
            let level = &mut levels[index];
            (level.first_site, level.stops) = (sites, stops);
            sites += level.tracks * level.stops.len();
            refuse_past_limit(sites)?;
        }
        let (unit, coarsest) =
            (stack.pitches().min().unwrap_or(1) as f32, stack.pitches().max().unwrap_or(1));
        Ok(Self { stack, levels, sites, unit, coarsest })
    }

    pub fn layers(&self) -> usize {
        2 * self.levels.len() - 1
    }

    /// Those with tracks.
    pub fn wired_levels(&self) -> Range<usize> {
        usize::from(self.stack.metals[0].tracks.is_none())..self.levels.len()
    }

    pub fn site(&self, place: Place) -> Site {
        self.levels[place.level].site(place.track, place.stop)
    }

    pub fn place(&self, site: Site) -> Place {
        let level = self.levels.iter().rposition(|level| level.first_site <= site).unwrap_or(0);
        let (index, tracks) =
            ((site - self.levels[level].first_site) as u32, self.levels[level].tracks as u32);
        Place { level, track: (index % tracks) as usize, stop: (index / tracks) as usize }
    }

    pub fn centre(&self, place: Place) -> Point {
        let level = &self.levels[place.level];
        level.turned_point(Point::new(level.stops[place.stop], level.across(place.track)))
    }

    /// The wire between two points of a level.
    pub fn wire(&self, level: usize, from: Point, to: Point) -> Rect {
        Rect::spanning(from, to).grown(self.levels[level].half_width)
    }

    pub fn node(&self, place: Place) -> Rect {
        self.wire(place.level, self.centre(place), self.centre(place))
    }

    /// The next stop on the track.
    pub fn ahead(&self, place: Place) -> Option<Place> {
        Some(Place { stop: place.stop + 1, ..place })
            .filter(|it| it.stop < self.levels[it.level].stops.len())
    }

    /// Where a via to that side leads.
    pub fn beyond(&self, place: Place, side: usize) -> Option<Place> {
        let level = &self.levels[place.level];
        let track = level.crossing[side][place.stop]? as usize;
        Some(Place {
            level: place.level + 2 * side - 1,
            track,
            stop: level.stop_on[side][place.track] as usize,
        })
    }

    /// The places whose node, or whose step, may come this near to the rectangle.
    pub fn places_near(
        &self,
        level: usize,
        rect: Rect,
        reach: i64,
    ) -> impl Iterator<Item = Place> + use<> {
        let grid = &self.levels[level];
        let window = grid.turned(rect).grown(reach + grid.half_width);
        let stops = grid.stops_around(window);
        grid.tracks_in(window)
            .flat_map(move |track| stops.clone().map(move |stop| Place { level, track, stop }))
    }

    /// Visits each via whose pad or cut on the layer is nearer to the rectangle than the limit:
    /// its lower site, its place on the layer's level, and that shape.
    pub fn each_via_near(
        &self,
        layer: usize,
        rect: Rect,
        limit: i64,
        mut visit: impl FnMut(Site, Place, Rect),
    ) {
        let (level, cuts) = (layer / 2, &self.stack.cuts);
        let shapes = match layer % 2 {
            0 => [
                level.checked_sub(1).map(|it| cuts[it].pads[ABOVE]),
                cuts.get(level).map(|it| it.pads[BELOW]),
            ],
            _ => [None, Some(cuts[level].square)],
        };
        for (side, shape) in shapes.into_iter().enumerate() {
            let Some(shape) = shape else { continue };
            let reach = rect.grown(limit - 1);
            let centres = self.levels[level]
                .turned(Rect::spanning(reach.low() - shape.high(), reach.high() - shape.low()));
            let stops = self.levels[level].stops_in(centres);
            for track in self.levels[level].tracks_in(centres) {
                for place in stops.clone().map(|stop| Place { level, track, stop }) {
                    let shape = shape.moved(self.centre(place));
                    if let Some(other) =
                        self.beyond(place, side).filter(|_| is_nearer(shape, rect, limit))
                    {
                        visit(self.site(if side == ABOVE { place } else { other }), place, shape);
                    }
                }
            }
        }
    }

    /// Visits the elements whose shape on the layer is nearer to the rectangle than the limit, each
    /// with its place on the layer's level.
    pub fn each_near(
        &self,
        layer: usize,
        rect: Rect,
        limit: i64,
        mut visit: impl FnMut(Element, Place),
    ) {
        self.each_via_near(layer, rect, limit, |site, place, _| visit((site, VIA), place));
        if layer % 2 == 1 {
            return;
        }
        for place in self.places_near(layer / 2, rect, limit - 1) {
            let step = |next| self.wire(place.level, self.centre(place), self.centre(next));
            if self.ahead(place).is_some_and(|next| is_nearer(step(next), rect, limit)) {
                visit((self.site(place), STEP), place);
            }
        }
    }
}
