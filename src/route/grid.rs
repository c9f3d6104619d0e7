//! The routing grid. A *site* is a crossing of two tracks on one level. Its *node* is the square
//! of wire there, and its *link* the wire from there to the next node along the track. Both are
//! *cells*, and every wire is a row of cells.

use super::problem::{MAX_CROSSINGS, RouteError};
use crate::geometry::{Point, Rect};

pub(super) type Site = usize;
pub(super) const NODE: usize = 0;
pub(super) const LINK: usize = 1;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub width: i64,
    pub pitch: i64,
    /// The numbers of the tracks within the outline. Track `n` lies at `n * pitch`.
    pub tracks: Rect,
    /// With a border of blocked sites, so that looking around a site needs no test for the edge.
    padded: Rect,
    columns: usize,
    /// The number of sites on each level.
    plane: usize,
}

impl Grid {
    pub fn new(outline: Rect, width: i64, pitch: i64, border: i64) -> Result<Self, RouteError> {
        let [left, bottom] = [outline.left, outline.bottom].map(|at| -(-at).div_euclid(pitch));
        let [right, top] = [outline.right, outline.top].map(|at| at.div_euclid(pitch));
        let tracks = Rect { left, bottom, right, top };
        let padded = tracks.grown(border);
        let (columns, rows) = (padded.width() + 1, padded.height() + 1);
        if columns.saturating_mul(rows) > MAX_CROSSINGS {
            return Err(RouteError::TooManyTracks(right - left + 1, top - bottom + 1));
        }
        let (columns, plane) = (columns as usize, (columns * rows) as usize);
        Ok(Self { width, pitch, tracks, padded, columns, plane })
    }

    pub fn sites(&self) -> usize {
        2 * self.plane
    }

    pub fn space(&self) -> i64 {
        self.pitch - self.width
    }

    pub fn level(&self, site: Site) -> usize {
        usize::from(site >= self.plane)
    }

    /// The same crossing on the other level.
    pub fn via(&self, site: Site) -> Site {
        if site < self.plane { site + self.plane } else { site - self.plane }
    }

    /// What to add to a site for a step along its track, and for one across.
    pub fn steps(&self, level: usize) -> (usize, usize) {
        if level == 0 { (1, self.columns) } else { (self.columns, 1) }
    }

    /// The site this far along and across from another.
    pub fn beside(&self, site: Site, offset: Point) -> Site {
        let (along, across) = self.steps(self.level(site));
        (site as i64 + offset.x * along as i64 + offset.y * across as i64) as Site
    }

    /// The sites up to `reach` steps along and across from one, each with its offset.
    pub fn around(self, site: Site, reach: i64) -> impl Iterator<Item = (Point, Site)> {
        points(Rect::default().grown(reach)).map(move |offset| (offset, self.beside(site, offset)))
    }

    /// The numbers of the two tracks that cross there.
    pub fn crossing(&self, site: Site) -> Point {
        let index = (site - self.level(site) * self.plane) as u32;
        let columns = self.columns as u32;
        self.padded.low() + Point::new((index % columns).into(), (index / columns).into())
    }

    pub fn site(&self, level: usize, crossing: Point) -> Site {
        let Point { x, y } = crossing - self.padded.low();
        level * self.plane + y as usize * self.columns + x as usize
    }

    pub fn centre(&self, site: Site) -> Point {
        self.crossing(site) * self.pitch
    }

    /// The sites of a level, among the `crossings`, whose tiles overlap the rectangle.
    pub fn sites_under(
        self,
        level: usize,
        rect: Rect,
        crossings: Rect,
    ) -> impl Iterator<Item = Site> {
        let track = |at: i64| (at + self.width / 2).div_euclid(self.pitch);
        let under = Rect {
            left: track(rect.left).max(crossings.left),
            bottom: track(rect.bottom).max(crossings.bottom),
            right: track(rect.right - 1).min(crossings.right),
            top: track(rect.top - 1).min(crossings.top),
        };
        points(under).map(move |crossing| self.site(level, crossing))
    }

    /// A site's share of the plane, in its own frame: its node, its link, and the strip between
    /// them and the next track.
    pub fn tile(&self) -> [Rect; 3] {
        let (half, end) = (self.width / 2, self.pitch - self.width / 2);
        [
            Rect::new(-half, -half, half, half),
            Rect::new(half, -half, end, half),
            Rect::new(-half, half, end, end),
        ]
    }

    /// In a site's frame its centre is the origin and its track runs along x.
    pub fn to_frame(self, site: Site, rect: Rect) -> Rect {
        let rect = rect.moved(-self.centre(site));
        if self.level(site) == 0 { rect } else { rect.transposed() }
    }

    pub fn out_of_frame(&self, site: Site, rect: Rect) -> Rect {
        if self.level(site) == 0 { rect } else { rect.transposed() }.moved(self.centre(site))
    }
}

pub(super) fn points(rect: Rect) -> impl Iterator<Item = Point> {
    (rect.bottom..=rect.top)
        .flat_map(move |y| (rect.left..=rect.right).map(move |x| Point::new(x, y)))
}

pub(super) fn manhattan(a: Rect, b: Rect) -> i64 {
    let gaps = a.gaps(b);
    gaps.x + gaps.y
}
