use std::sync::Arc;

use num_traits::ToPrimitive;
use serde::Serialize;

use super::{Action, Code, Finding, Name};
use crate::db::Unit;
use crate::deck::{Fix, Span, Spanned};
use crate::geometry::{Gap, Length, Rect};

/// How much a finding matters. Only errors fail a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The layout cannot be printed as it is.
    Error,
    /// Worth a look.
    Warning,
    /// Something that psmdrc did on the masks, or a waived error.
    Note,
}

impl Severity {
    pub(crate) const ALL: [Self; 3] = [Self::Error, Self::Warning, Self::Note];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// Violations of one kind, numbered from 0 to `len`.
#[derive(Clone)]
pub(crate) struct Violations<'a> {
    pub code: Code,
    pub severity: Severity,
    pub len: usize,
    /// Waived violations are notes, in groups of their own.
    pub is_waived: bool,
    /// Cheap, unlike `get`, and equal to its `at`.
    pub place: Arc<dyn Fn(usize) -> Rect + Send + Sync + 'a>,
    pub get: Arc<dyn Fn(usize) -> Violation + Send + Sync + 'a>,
}

impl<'a> Violations<'a> {
    /// Errors. `get` is given an index and its place.
    pub fn new(
        code: Code,
        len: usize,
        place: impl Fn(usize) -> Rect + Send + Sync + 'a,
        get: impl Fn(usize, Rect) -> Violation + Send + Sync + 'a,
    ) -> Self {
        let place: Arc<dyn Fn(usize) -> Rect + Send + Sync> = Arc::new(place);
        let at = place.clone();
        let get = Arc::new(move |index| get(index, at(index)));
        Self { code, severity: Severity::Error, len, is_waived: false, place, get }
    }

    /// An error for each item.
    pub fn of<T: Send + Sync + 'a>(
        code: Code,
        items: Vec<T>,
        place: impl Fn(&T) -> Rect + Send + Sync + 'a,
        get: impl Fn(&T, Rect) -> Violation + Send + Sync + 'a,
    ) -> Self {
        let items = Arc::new(items);
        let again = items.clone();
        Self::new(code, items.len(), move |it| place(&items[it]), move |it, at| get(&again[it], at))
    }

    /// The same error at each place.
    pub fn at(code: Code, places: Vec<Rect>, finding: Finding, span: Span) -> Self {
        Self::of(code, places, |&at| at, move |_, at| Violation::new(at, finding.clone(), span))
    }

    /// Gaps that are narrower than a limit. `finding` is given each width, and the limit.
    pub fn narrow(
        code: Code,
        gaps: Vec<Gap>,
        unit: Unit,
        limit: Spanned<Length>,
        finding: fn(f64, f64) -> Finding,
    ) -> Self {
        let violation = move |gap: &Gap, at| {
            Violation::narrow((at, gap.distance.approximate()), unit, limit, finding)
        };
        Self::of(code, gaps, |gap| gap.at, violation)
    }

    pub fn listed(code: Code, violations: Vec<Violation>) -> Self {
        Self::of(code, violations, |it| it.at, |it, _| it.clone())
    }

    pub fn places(&self) -> impl Iterator<Item = Rect> {
        (0..self.len).map(|index| (self.place)(index))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Violation {
    pub at: Rect,
    pub finding: Finding,
    /// The deck text that is broken.
    pub span: Span,
    /// A shortest odd cycle or, with more masks, a small subgraph. It begins at the violation.
    pub cycle: Vec<Step>,
    pub fix: Option<Remedy>,
    pub measurement: Option<Measurement>,
    /// Why it was waived.
    pub waived: Option<Arc<str>>,
}

impl Violation {
    pub fn new(at: Rect, finding: Finding, span: Span) -> Self {
        Self { at, finding, span, cycle: Vec::new(), fix: None, measurement: None, waived: None }
    }

    /// A gap, by its place and its width, that is narrower than a limit.
    pub fn narrow(
        (at, gap): (Rect, f64),
        unit: Unit,
        limit: Spanned<Length>,
        finding: fn(f64, f64) -> Finding,
    ) -> Self {
        let least = limit.approximate();
        let measurement = Some(Measurement::of_lengths(unit, gap, least));
        Self { measurement, ..Self::new(at, finding(gap, least), limit.span) }
    }
}

/// From one feature of a cycle to the next.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub from: Name,
    /// In a subgraph, whose steps do not follow each other.
    pub to: Option<Name>,
    pub across: Crossing,
    pub at: Rect,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Crossing {
    Gap(f64),
    /// A stitch or a split.
    Cut,
    /// To the anchors of this colour.
    Anchor(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Remedy {
    /// The word after `fix` in the deck.
    pub kind: &'static str,
    pub cost: f64,
    pub action: Action,
    /// Other gaps, any one of which could be opened instead.
    pub alternatives: Vec<Rect>,
}

impl Remedy {
    pub fn new(fix: &Fix, action: Action) -> Self {
        let cost = fix.cost.to_f64().unwrap_or_default();
        Self { kind: fix.kind.keyword(), cost, action, alternatives: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Measurement {
    pub measured: f64,
    pub required: f64,
    /// `nm`, `nm2`, `%` or `deg`.
    pub unit: &'static str,
}

impl Measurement {
    /// From lengths in database units.
    pub fn of_lengths(unit: Unit, measured: f64, required: f64) -> Self {
        let [measured, required] = [measured, required].map(|units| unit.to_nanometres(units));
        Self { measured, required, unit: "nm" }
    }
}
