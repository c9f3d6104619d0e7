//! A notch, and those of one shape.

use crate::checks::Facing;
use crate::db::Unit;
use crate::deck::Spanned;
use crate::findings::{Code, Finding, Violation, Violations};
use crate::geometry::{Features, Length, Point, Rect, Shape, near_pairs};

/// Pairs of edges whose boxes touch are one notch.
#[derive(Clone, Debug)]
pub(crate) struct Notch {
    pub pairs: Vec<Facing>,
    /// The narrowest.
    pub gap: f64,
    pub at: Rect,
}

impl Notch {
    fn of(pairs: Vec<Facing>) -> Self {
        let at = pairs.iter().map(|pair| pair.at).reduce(Rect::hull).unwrap_or_default();
        Self {
            gap: pairs.iter().map(|pair| pair.distance).fold(f64::INFINITY, f64::min),
            at,
            pairs,
        }
    }

    pub fn moved(&self, by: Point) -> Self {
        Self::of(self.pairs.iter().map(|pair| pair.moved(by)).collect())
    }

    pub fn violation(&self, unit: Unit, limit: Spanned<Length>) -> Violation {
        Violation::narrow((self.at, self.gap), unit, limit, Finding::self_conflict)
    }
}

/// Those that stand outside a graph's cost.
pub(crate) fn self_conflicts<'a>(
    notches: Vec<(u32, Notch)>,
    unit: Unit,
    limit: Spanned<Length>,
) -> Violations<'a> {
    let code = Code::SelfConflict { is_weighed: false };
    Violations::of(code, notches, |it| it.1.at, move |it, _| it.1.violation(unit, limit))
}

pub(crate) fn notches_of(shape: &Shape, limit: Length) -> Vec<Notch> {
    grouped(Facing::notches(shape, limit))
}

pub(super) fn grouped(pairs: Vec<Facing>) -> Vec<Notch> {
    if pairs.is_empty() {
        return Vec::new();
    }
    let touching = near_pairs(pairs.len(), |it| pairs[it].at, 0, |a, b| Some((a, b)));
    let notch = |members: &[u32]| Notch::of(members.iter().map(|&it| pairs[it as usize]).collect());
    let mut notches: Vec<Notch> =
        Features::new(pairs.len(), touching).members().iter().map(notch).collect();
    notches.sort_unstable_by_key(|notch| notch.at);
    notches
}
