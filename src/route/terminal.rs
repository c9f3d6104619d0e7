//! How a wire gets from the grid into a pin.

use smallvec::SmallVec;

use super::grid::{ABOVE, Grid, Place};
use crate::geometry::{Point, Rect};

/// A via by the level below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Via {
    pub level: usize,
    pub at: Point,
    /// The pad below, about the origin. On a level without tracks it may lie either way.
    pub pad: Rect,
}

/// A site, and the wire from there along its track that reaches a pin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terminal {
    pub place: Place,
    /// Where that wire's centre line ends.
    pub end: Point,
    pub entry: Entry,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Entry {
    /// The wire runs into the pin.
    Stub,
    /// The same, from a node so near that it would otherwise leave a slit.
    ForcedStub,
    /// A via comes down on the pin. It may lie beside the track, and its pad may stick out of the pin.
    Landing { via: Via, sticks_out: bool },
}

impl Terminal {
    /// The metal around a landing's via on the level above, which takes in the end of the wire.
    pub fn upper_pad(&self, grid: &Grid, via: Via) -> Rect {
        let pad = grid.stack.cuts[via.level].pads[ABOVE];
        pad.moved(via.at).hull(pad.moved(self.end))
    }

    /// All that it adds, by layer.
    pub fn shapes(&self, grid: &Grid) -> SmallVec<[(usize, Rect); 4]> {
        let level = self.place.level;
        let mut shapes = SmallVec::new();
        shapes.push((2 * level, grid.wire(level, grid.centre(self.place), self.end)));
        if let Entry::Landing { via, sticks_out } = self.entry {
            shapes.push((2 * level, self.upper_pad(grid, via)));
            shapes.push((2 * level - 1, grid.stack.cuts[via.level].square.moved(via.at)));
            shapes.extend(sticks_out.then_some((2 * via.level, via.pad.moved(via.at))));
        }
        shapes
    }
}
