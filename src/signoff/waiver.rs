//! One entry of a waiver file.

use serde::{Deserialize, Deserializer, Serialize};

use crate::db::Unit;
use crate::findings::{Code, Pair, Side};
use crate::geometry::Rect;

/// Places are left, bottom, right and top in micrometres.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields, expecting = "a waiver with `cell`, `rule`, `place` and `reason`")]
pub(crate) struct Waiver {
    pub cell: Box<str>,
    pub rule: Box<str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<Box<str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub beside: Option<Box<str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub side: Option<Side>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mirrored: Option<[bool; 2]>,
    #[serde(alias = "at", skip_serializing_if = "Option::is_none")]
    pub place: Option<[f64; 4]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<[f64; 4]>,
    /// The gaps between the features of the odd cycle through `place`.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    pub cycle: Box<[[f64; 4]]>,
    #[serde(deserialize_with = "empty_if_null")]
    pub reason: Box<str>,
}

/// Read as text, YAML's `~` and `null` would pass for a reason.
fn empty_if_null<'de, D: Deserializer<'de>>(value: D) -> Result<Box<str>, D::Error> {
    Option::deserialize(value).map(Option::unwrap_or_default)
}

fn in_units(place: [f64; 4], unit: Unit) -> Rect {
    let whole = |side: f64| (side / unit.to_micrometres(1)).round().clamp(-1e12, 1e12) as i64;
    let [left, bottom, right, top] = place.map(whole);
    Rect::new(left, bottom, right, top)
}

impl Waiver {
    pub fn fault(&self) -> Option<&'static str> {
        let is_box = |[left, bottom, right, top]: [f64; 4]| {
            left <= right && bottom <= top && (right - left + top - bottom).is_finite()
        };
        let boxes = usize::from(self.place.is_some()) + usize::from(self.within.is_some());
        let arranged = [self.side.is_some(), self.mirrored.is_some()];
        if boxes > 1 || (boxes == 0 && self.beside.is_none()) {
            Some("needs exactly one of `place` and `within`, or a cell that it is `beside`")
        } else if self.beside.is_none() && arranged.contains(&true) {
            Some("has `side` or `mirrored`, but no cell that it is `beside`")
        } else if self.beside.is_some() && boxes > 0 && arranged.contains(&false) {
            Some("needs `side` and `mirrored` to say in which abutment its box lies")
        } else if !self.cycle.is_empty() && self.place.is_none() {
            Some("has a `cycle`, but no `place`")
        } else if !self.place.or(self.within).iter().chain(&self.cycle).copied().all(is_box) {
            Some("needs a box of [left, bottom, right, top], in micrometres")
        } else {
            self.reason.trim().is_empty().then_some("needs a reason")
        }
    }

    /// Its `place` or `within`, in database units.
    pub fn bounds(&self, unit: Unit) -> Option<Rect> {
        self.place.or(self.within).map(|place| in_units(place, unit))
    }

    /// If it may be for such a violation: its `place`, and the gaps of its `cycle`.
    pub fn gaps(&self, code: Code, unit: Unit) -> impl Iterator<Item = Rect> {
        let gaps = self.place.iter().chain(&self.cycle).filter(move |_| self.is_for(code));
        gaps.map(move |&gap| in_units(gap, unit))
    }

    /// What `check` reports as an odd cycle, `verify` finds as a conflict on the masks.
    fn is_for(&self, code: Code) -> bool {
        let is_twin = |wanted| code == Code::ColourConflict && wanted == Code::OddCycle.name();
        self.code.as_deref().is_none_or(|wanted| wanted == code.name() || is_twin(wanted))
    }

    /// Whether it is for such a violation of its rule, in its cell.
    pub fn fits(&self, code: Code, at: Rect, unit: Unit) -> bool {
        let fits =
            |bounds: Rect| if self.within.is_some() { bounds.covers(at) } else { bounds == at };
        self.is_for(code) && self.bounds(unit).is_none_or(fits)
    }

    /// Whether it is for this arrangement of its two cells.
    pub fn fits_arrangement(&self, pair: Pair) -> bool {
        self.side.is_none_or(|side| side == pair.side)
            && self.mirrored.is_none_or(|mirrored| mirrored == pair.mirrored)
    }
}
