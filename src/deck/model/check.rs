//! `check` statements.

use super::{Comparison, Exact, Measure, Signature};
use crate::deck::{Span, Spanned};

#[derive(Clone, Debug)]
pub(crate) struct Check {
    pub signature: &'static Signature,
    pub measure: Measure,
    pub measure_span: Span,
    pub comparison: Comparison,
    /// In the measure's unit. The span covers the comparison too.
    pub limit: Spanned<Exact>,
    /// `severity = warning`.
    pub warns_only: bool,
    pub note: Option<String>,
}
