//! Gaps in a bright-field mask that are too narrow to be made.

use super::fix_costs::meets;
use crate::checks::Facing;
use crate::db::Unit;
use crate::deck::Spanned;
use crate::findings::{Code, Finding, Violation, Violations};
use crate::geometry::{Boolean, Layer, Length, Shape};
use crate::threads;

pub(crate) struct Slit {
    pub shape: Shape,
    pub width: f64,
}

fn slits(mask: &Layer, space: Length, counts: &(dyn Fn(&Shape) -> bool + Sync)) -> Vec<Slit> {
    let pairs = Facing::slits(mask, space);
    threads::flat_each(pairs.len(), |pair| {
        let Facing { parts: [a, b], distance: width, .. } = pairs[pair];
        let shapes = Shape::from_ring(&[a.from, a.to, b.from, b.to]).into_iter();
        shapes
            .filter(|shape| !shape.is_crumb() && counts(shape))
            .map(move |shape| Slit { shape, width })
    })
}

/// Those of a merged phase mask in which nothing of the layer lies.
pub(crate) fn phase_slits(mask: &Layer, drawn: &Layer, space: Length) -> Vec<Slit> {
    slits(mask, space, &|slit| !meets(drawn, slit.placed()))
}

/// Those of a merged trim mask that lie inside the shifters.
pub(crate) fn trim_slits(trim: &Layer, phases: [&Layer; 2], space: Length) -> Vec<Slit> {
    slits(trim, space, &|slit| {
        let around =
            phases.iter().flat_map(|it| it.parts_touching(slit.placed()).map(|part| it.get(part)));
        slit.placed().clipped(Boolean::Not, around).iter().all(Shape::is_crumb)
    })
}

pub(crate) fn slit_errors<'a>(
    slits: Vec<Slit>,
    unit: Unit,
    space: Spanned<Length>,
) -> Violations<'a> {
    let violation = move |slit: &Slit, at| {
        Violation::narrow((at, slit.width), unit, space, |gap, least| Finding::Slit { gap, least })
    };
    Violations::of(Code::Slit, slits, |slit| slit.shape.bounds(), violation)
}
