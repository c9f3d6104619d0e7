use std::sync::Arc;

use serde::Serialize;

use crate::db::Unit;
use crate::deck::Span;
use crate::geometry::Rect;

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
    pub code: &'static str,
    pub severity: Severity,
    pub len: usize,
    /// Cheap, unlike `word`, and equal to its `at`.
    pub place: Arc<dyn Fn(usize) -> Rect + Send + Sync + 'a>,
    pub word: Arc<dyn Fn(usize) -> Violation + Send + Sync + 'a>,
}

impl<'a> Violations<'a> {
    /// One violation for each item. `word` is given the item and its place.
    pub fn of<T: Send + Sync + 'a>(
        code: &'static str,
        severity: Severity,
        items: Vec<T>,
        place: impl Fn(&T) -> Rect + Send + Sync + 'a,
        word: impl Fn(&T, Rect) -> Violation + Send + Sync + 'a,
    ) -> Self {
        let len = items.len();
        let shared = Arc::new((items, place));
        let again = shared.clone();
        Self {
            code,
            severity,
            len,
            place: Arc::new(move |index| shared.1(&shared.0[index])),
            word: Arc::new(move |index| word(&again.0[index], again.1(&again.0[index]))),
        }
    }

    /// Waived violations are kept in groups of their own.
    pub fn is_waived(&self) -> bool {
        self.severity == Severity::Note && self.len > 0 && (self.word)(0).waived.is_some()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Violation {
    pub at: Rect,
    /// One line, without the cell's name or the place.
    pub message: String,
    /// The deck text that is broken.
    pub span: Span,
    /// What that text demands, to be shown under it.
    pub demand: String,
    /// A shortest odd cycle, beginning at the violation.
    pub cycle: Vec<Step>,
    pub fix: Option<Remedy>,
    pub measurement: Option<Measurement>,
    /// Further lines of explanation.
    pub notes: Vec<String>,
    /// Why it was waived.
    pub waived: Option<String>,
}

impl Violation {
    pub fn new(
        at: Rect,
        message: impl Into<String>,
        span: Span,
        demand: impl Into<String>,
    ) -> Self {
        Self { at, message: message.into(), span, demand: demand.into(), ..Self::default() }
    }
}

/// From one feature of a cycle across a gap, a joint or an anchor to the next.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// The feature's label, or else where it is.
    pub from: String,
    /// Such as `70nm`, `stitch` or `anchor`.
    pub across: String,
    pub at: Rect,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Remedy {
    /// The word after `fix` in the deck.
    pub kind: &'static str,
    pub cost: f64,
    pub detail: String,
    /// For a stitch, in nanometres.
    pub overlap: Option<f64>,
    /// Other gaps, any one of which could be opened instead.
    pub alternatives: Vec<Rect>,
    /// Why the fix may not be enough.
    pub warning: Option<String>,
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
