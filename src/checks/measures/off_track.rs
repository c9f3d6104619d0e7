//! `off-track`: features or edges whose centres lie on no track.

use super::pitch::twice_centre;
use crate::checks::hits::{Flaw, Hit, Hits};
use crate::deck::{Axis, Exact};
use crate::geometry::Rect;

/// In database units.
pub(crate) fn find(places: Vec<Rect>, axis: Axis, [pitch, offset]: [Exact; 2]) -> Hits {
    let is_off = |&at: &Rect| {
        !((Exact::new(twice_centre(at, axis).into(), 2) - offset) / pitch).is_integer()
    };
    Hits::of(places.into_iter().filter(is_off).map(|at| Hit { at, flaw: Flaw::Present }))
}
